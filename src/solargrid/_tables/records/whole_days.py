"""Daily values from hourly and logger records. The rule for a complete day is in `RULE`."""

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import advice, phrase, serious
from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.records import conversion
from solargrid._tables.records.clock import read_times, stamp_of
from solargrid._tables.records.periods import TIME_KEYS
from solargrid._tables.records.places import Places
from solargrid._tables.records.repeats import Columns
from solargrid._tables.records.short_steps import read_short_steps
from solargrid._tables.values.stamps import split_stamps
from solargrid._tables.words.meanings import scaled
from solargrid._tables.words.text import quoted
from solargrid._tables.words.units import AMOUNTS, POWERS, STATION_MEASURES
from solargrid.radiation._geometry import declination

HOUR, DAY = 3600, 86400
_NEEDED = {"cloud": 0.5}  # of the day, since many stations observe it only by daylight
_OF_THE_SUN, _OF_THE_DAY = 0.9, 0.8
_SOLAR = ("ghi", "sunshine", "cloud")
_SHORT = -np.inf  # stands for the value of a day with too few readings
RULE = (
    "Readings are averaged by the day. Radiation and sunshine need readings for 90 % of the day's "
    "extraterrestrial radiation, and are scaled to all of it; cloud needs half of the day, and the rest 80 %."
)


def has_short_steps(part: Part) -> bool:
    """Whether stations have four or more rows a day, at different times."""
    clock = next((key for key in ("hour", "time", "date") if key in part.keys), None)
    if clock is None or len(part.origins) < 4:
        return False
    rows = np.arange(min(len(part.origins), 50_000))
    keys = {
        key: cells.take(rows).coded() for key, cells in part.keys.items() if key in (*TIME_KEYS, "station")
    }
    days = {key: cells.index for key, cells in keys.items()}
    timed = clock == "hour"
    for key in keys.keys() & {"date", "time"}:
        stamps = split_stamps(keys[key].values)
        timed |= len(set(stamps.seconds[stamps.seconds >= 0])) > 3 or (key == "time" and "date" in keys)
        dated = np.isin(stamps.form, ["md", "either", "short", "serial"])
        fields = np.nan_to_num([stamps.year, stamps.first, stamps.second]).T @ [10**8, 100, 1]
        days[key] = keys[key].spread(np.where(dated, fields, 0))
    dated_by = days.keys() & {"date", "time", "day", "doy"}
    return bool(timed and dated_by) and len(rows) >= 3.5 * len(pd.DataFrame(days).drop_duplicates())


def read_intervals(part: Part, context: Context) -> Columns:
    """Each interval's middle and length in seconds, with radiation in W/m² and sunshine as a share."""
    time, offset = read_times(part, context)
    seconds = time.view(np.int64)
    length = _lengths(part.keys["station"].index, seconds)
    stamp = min(stamp_of(part, context), default="end")
    middle = seconds + length * {"start": 0.5, "middle": 0, "end": -0.5}[stamp]
    totals = _take_long_totals(part, length, context)
    measures = read_short_steps(part, length / HOUR, context)
    if "sunshine" in measures:
        measures["sunshine"] = measures["sunshine"] * HOUR / length
    return {"middle": middle, "length": length, "utc_offset": offset, **measures, **totals}


def _take_long_totals(part: Part, length: np.ndarray, context: Context) -> dict[str, np.ndarray]:
    """Synoptic reports give the day's total in one of their rows. Other totals over hours say too little."""
    totals = {}
    for found in [f for f in part.numbers if f.variable in AMOUNTS and f.unit and f.unit not in POWERS]:
        header, values = part.headers[found], part.numbers[found]
        if np.median(length) <= HOUR + 60 or np.isnan(values).all():
            continue
        del part.numbers[found]
        if (
            found.period == "day"
            and length[~np.isnan(values)].sum() < length.sum() * np.median(length) / DAY * 1.2
        ):
            conversion.check_range(part, found, header, values, 1, context)
            totals[f"{found.variable} of the day"] = scaled(values, found)
            continue
        said = phrase(
            "{table}: column {column} is left out. Its rows are hours apart, and it does not say over what "
            "time it was summed.",
            table=part.label,
            column=quoted(header),
        )
        context.warn(serious("long-steps", said, advice("Give hourly or daily values.")))
    return totals


def _lengths(station: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """The time since the row before, but no more than the usual step of that station and month."""
    order = np.lexsort((seconds, station))
    gaps = np.diff(seconds[order], prepend=np.nan)
    gaps[(gaps <= 0) | (np.diff(station[order], prepend=-1) != 0)] = np.nan
    month = seconds[order] // (30 * DAY)
    step = pd.Series(gaps).groupby([station[order], month]).transform("median").ffill().bfill().fillna(HOUR)
    lengths = np.empty(len(seconds))
    lengths[order] = np.minimum(np.fmin(gaps, step.to_numpy()), 6 * HOUR)
    return lengths


def whole_days(columns: Columns, places: Places, context: Context) -> Columns:
    """One row for each station and local solar day, with NaN where the readings fall short."""
    frame = pd.DataFrame(columns | {"station": columns["station"].index})
    days = pd.concat(
        {
            code: _station_days(rows, places["lat"][code], places["lon"][code], context)
            for code, rows in frame.groupby("station")
        }
    )
    context.note(RULE)
    result: Columns = {
        "station": Cells(columns["station"].values, days.index.get_level_values(0).to_numpy()),
        "date": (days.index.get_level_values(1).to_numpy(np.int64) * DAY).view("datetime64[s]"),
    }
    for name in days:
        values = days[name].to_numpy(copy=True)
        if name in STATION_MEASURES:
            _report(name, int(np.sum(values == _SHORT)), int(np.sum(~np.isnan(values))), context)
            values[values == _SHORT] = np.nan
        result[name] = values
    return result


def _report(name: str, short: int, count: int, context: Context) -> None:
    said = phrase(
        "{short:,} of {count:,} days have too few readings of {variable}, and are left out.",
        short=short, count=count, variable=name,
    )  # fmt: skip
    if short:
        context.warn(serious("incomplete-days", said), quietly=short < count / 4 or name not in _SOLAR)


def _station_days(rows: pd.DataFrame, lat: float, lon: float, context: Context) -> pd.DataFrame:
    rows = rows.assign(solar=_solar_time(rows, lon))
    rows = rows.assign(day=rows["solar"] // DAY).sort_values("solar", kind="stable")
    days = {"origin": rows.groupby("day")["origin"].first()}
    for name in (name for name in STATION_MEASURES if name in rows):
        known = _once_each(rows[["solar", "day", "length", "origin", name]].dropna(), name, context)
        if len(known):
            days |= _amounts(known, name, lat) if name in AMOUNTS else _means(known, name)
    for name in (name for name in AMOUNTS if f"{name} of the day" in rows):
        totals = rows.groupby("day")[f"{name} of the day"].mean()
        days[name] = days.get(name, totals).combine_first(totals)
    if "ghi_origin" in rows:
        days["ghi_origin"] = rows.groupby("day")["ghi_origin"].max()
    return pd.DataFrame(days)


def _solar_time(rows: pd.DataFrame, lon: float) -> np.ndarray:
    """Mean solar time in seconds. Where the zone is not stated, the readings show when noon is."""
    middle, offset = rows["middle"].to_numpy(), rows["utc_offset"].to_numpy()
    shift = 0.0
    for name in ("sunshine", "ghi"):
        if name in rows and (light := rows[name].clip(lower=0).fillna(0) * rows["length"]).any():
            noon = np.angle(np.sum(light.to_numpy() * np.exp(2j * np.pi * (middle % DAY) / DAY)))
            shift = DAY / 2 - noon / (2 * np.pi) % 1 * DAY
    return middle + np.where(np.isnan(offset), shift, (lon / 15 - offset) * HOUR)


def _once_each(rows: pd.DataFrame, name: str, context: Context) -> pd.DataFrame:
    """Files overlap, and autumn repeats an hour. More disagreement than that is a second station."""
    again = rows["solar"].duplicated()
    differs = again & (rows[name].diff().abs() > 1e-6)
    if differs.sum() > 0.02 * len(rows) + 2:
        row = int(np.argmax(differs.to_numpy()))
        one, other = (context.where(rows["origin"].iloc[i]) for i in (row - 1, row))
        raise InputError(
            f"{differs.sum():,} times appear again with another value of {name}, first in {one} and {other}. "
            "If a column names the station or holds the minutes, add --column HEADER=station or =minute."
        )
    return rows[~again]


def _amounts(rows: pd.DataFrame, name: str, lat: float) -> dict[str, pd.Series]:
    """In kWh/m² or hours. Gaps at night cost nothing; those by day count as clear as the rest."""
    # No instrument reads more, so such a value is a gap. Just below zero is how pyranometers read at night.
    rows = rows[
        rows[name].between(*((0, 1.1) if name == "sunshine" else (-50, 2000))) & (rows["length"] <= 3 * HOUR)
    ]
    dates = (rows["day"].to_numpy(np.int64)).view("datetime64[D]")
    sun = declination((dates - dates.astype("datetime64[Y]")).astype(int) + 1)
    a, b = np.sin(np.radians(lat)) * np.sin(sun), np.cos(np.radians(lat)) * np.cos(sun)
    angle = (rows["solar"].to_numpy() % DAY / DAY - 0.5) * 2 * np.pi
    half = rows["length"].to_numpy() / DAY * np.pi
    whole = 2 * _sunlight(np.pi, a, b)
    with np.errstate(invalid="ignore", divide="ignore"):
        share = np.where(
            whole > 1e-3,
            (_sunlight(angle + half, a, b) - _sunlight(angle - half, a, b)) / whole,
            half / np.pi,
        )
    amount = rows[name].clip(lower=0) * rows["length"] / HOUR / (1 if name == "sunshine" else 1000)
    sums = pd.DataFrame({"amount": amount, "share": share}).groupby(rows["day"]).sum()
    return {name: (sums["amount"] / sums["share"].clip(upper=1)).where(sums["share"] >= _OF_THE_SUN, _SHORT)}


def _sunlight(angle: np.ndarray | float, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The integral from noon to an hour angle of the sine of the sun's height, a + b cos(angle), by day."""
    sunset = np.arccos(np.clip(-a / b, -1, 1))
    turns = np.round(angle / (2 * np.pi))
    within = np.clip(angle - 2 * np.pi * turns, -sunset, sunset)
    return a * within + b * np.sin(within) + 2 * turns * (a * sunset + b * np.sin(sunset))


def _means(rows: pd.DataFrame, name: str) -> dict[str, pd.Series]:
    # Some things are observed less often than the rows come, so their own times give their step.
    length = _lengths(np.zeros(len(rows), int), rows["solar"].to_numpy())
    by_day = rows.assign(length=length, weighted=rows[name] * length).groupby("day")
    covered = by_day["length"].sum()
    complete = covered >= _NEEDED.get(name, _OF_THE_DAY) * DAY
    if name in ("tmax", "tmin"):
        reported = by_day.size().median() <= 2  # for the whole day, and not for each interval
        return {name: by_day[name].agg(name[1:]).where(complete | reported, _SHORT)}
    means = {name: (by_day["weighted"].sum() / covered).where(complete, _SHORT)}
    if name == "temp" and np.median(length) <= HOUR + 60:  # a column of extremes, if any, replaces these
        means |= {f"t{end}": by_day[name].agg(end).where(complete, _SHORT) for end in ("max", "min")}
    return means
