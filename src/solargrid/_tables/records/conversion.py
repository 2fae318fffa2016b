"""Bring columns to the library's units, and refuse those whose unit is unstated or cannot be right."""

from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import column_option, quoted
from solargrid._tables.words.units import AMOUNTS, CUSTOMARY, FACTORS, POWERS, RADIATION, ZEROS, unit_label

# No real value lies outside these, in the library's units, so a column that does has the wrong unit.
RANGES = {
    "ghi": (0, 13), "dhi": (0, 13), "dni": (0, 25), "sunshine": (0, 24), "cloud": (0, 1),
    "temp": (-80, 55), "tmax": (-80, 60), "tmin": (-90, 50), "dewpoint": (-90, 40), "rh": (1.01, 105),
    "pressure": (400, 1100), "pressure_msl": (920, 1100), "wind": (0, 75), "wind_dir": (0, 360),
    "elevation": (-500, 9000),
}  # fmt: skip
_SAMPLE = 50_000


def sample(values: np.ndarray) -> np.ndarray:
    """Positions of enough known values, evenly spread, to judge a column by."""
    known = np.flatnonzero(~np.isnan(values))
    return known[:: max(1, len(known) // _SAMPLE) | 1].copy()


def scaled(values: Any, found: Meaning) -> Any:
    factor, zero = FACTORS[found.variable][found.unit], ZEROS.get(found.unit, 0)
    return values if (found.scale, factor, zero) == (1, 1, 0) else (values * found.scale - zero) * factor


def alternatives(variable: str, *, hourly: bool = False) -> list[Meaning]:
    """The units worth suggesting, commonest first."""
    if variable in RADIATION and not hourly:
        per_day = [Meaning(variable, unit, "day") for unit in ("kwh_m2", "mj_m2", "wh_m2", "j_cm2")]
        per_month = [Meaning(variable, unit, "month") for unit in ("kwh_m2", "mj_m2")]
        return [*per_day[:2], Meaning(variable, "w_m2"), *per_day[2:], *per_month]
    if variable in RADIATION:
        return [Meaning(variable, unit) for unit in ("w_m2", "kw_m2", "wh_m2", "j_cm2", "mj_m2")]
    if variable == "sunshine" and not hourly:
        return [
            Meaning(variable, "h", "day"),
            Meaning(variable, "h", "month"),
            Meaning(variable, "min", "day"),
        ]
    tenths = [Meaning(variable, "c", scale=0.1)] if "c" in FACTORS[variable] else []
    return [Meaning(variable, unit) for unit in FACTORS[variable]] + tenths


def offer(header: str, choices: list[Meaning]) -> str:
    first, *others = choices
    option = f"{column_option(header, first.name)} for {unit_label(first.unit, first.period)}"
    return option + "".join(f", or ={c.name} for {unit_label(c.unit, c.period)}" for c in others)


def with_unit(part: Part, found: Meaning, context: Context, *, hourly: bool = False) -> Meaning:
    header = part.headers[found]
    if found.unit:
        return found
    if found.variable in CUSTOMARY:
        found = found._replace(unit=CUSTOMARY[found.variable])
        context.note(f"Column {quoted(header)} states no unit, and is read in {unit_label(found.unit)}.")
        return found
    lacking = "scale" if found.variable == "cloud" else "unit"
    raise InputError(
        f"{part.label}: column {quoted(header)} does not state its {lacking}, and solargrid does not guess. "
        f"Put it in the header, or add {offer(header, alternatives(found.variable, hourly=hourly))}."
    )


def with_period(
    part: Part, found: Meaning, values: np.ndarray, step: str, context: Context, header: str
) -> Meaning:
    """Tell daily means from monthly or annual totals, which are at least thirty times as large."""
    if found.variable not in AMOUNTS or found.unit in POWERS:
        return found
    if found.period:
        if ("day", "month", "year").index(found.period) > ("day", "month", "year").index(step):
            raise InputError(
                f"{part.label}: column {quoted(header)} is a total for a {found.period}, but each row is a "
                f"{step}. Check the dates, or add {column_option(header, found._replace(period='day').name)}."
            )
        return found
    if step == "day":
        return found._replace(period="day")
    ceiling = RANGES[found.variable][1]
    amounts = scaled(values, found)
    peaks = _station_peaks(part, amounts)
    if (peaks <= ceiling).all() or (np.mean(amounts[~np.isnan(amounts)] > ceiling) < 0.05):
        period = "day"
    elif (peaks > (ceiling if step == "month" else 10 * ceiling)).all() and (
        step == "month" or peaks.max() > 31 * ceiling
    ):
        period = step
    else:
        choices = [found._replace(period=period) for period in ("day", step)]
        raise InputError(
            f"{part.label}: column {quoted(header)} does not say whether it holds daily means or totals for "
            f"a {step}, and seems to hold both. Make it one or the other, then add {offer(header, choices)}."
        )
    context.note(
        f"Column {quoted(header)} is read as {unit_label(found.unit, period)}: no other period fits its "
        "values."
    )
    return found._replace(period=period)


def _station_peaks(part: Part, amounts: np.ndarray) -> np.ndarray:
    stations = part.keys["station"].index if "station" in part.keys else np.zeros(len(amounts), int)
    peaks = np.full(int(stations.max()) + 1, np.nan)
    np.fmax.at(peaks, stations, amounts)
    return peaks[~np.isnan(peaks)]


def per_day(values: Any, found: Meaning, days: Any) -> Any:
    values = scaled(values, found)
    if found.period in ("month", "year"):
        # Annual rows may give the mean monthly total.
        return values / (days / 12 if found.period == "month" and np.max(days) > 31 else days)
    return values


def check_range(
    part: Part, found: Meaning, header: str, raw: np.ndarray, days: Any, context: Context
) -> None:
    """Refuse a column that is impossible as a whole. Single impossible values are for quality control."""
    rows = sample(raw)
    raw, days = raw[rows], days[rows] if np.ndim(days) else days
    low, high = RANGES[found.variable]
    values = per_day(raw, found, days)
    beyond = (values > high * (1.126 if found.unit == "okta" and np.all(days == 1) else 1.0001)) | (
        (values < low) & (low != 0)
    )
    if beyond.sum() <= len(raw) / 3 or (beyond.sum() == 1 and len(raw) > 1):
        return
    fits = [
        c
        for c in alternatives(found.variable)
        if _typical(c, np.median(per_day(raw, c, 30.4 if np.all(days == 1) else days)))
    ]
    if found.variable in AMOUNTS and np.min(days) > 31:
        fits = [c._replace(period="year") if c.period == "month" else c for c in fits] or [
            found._replace(period="year")
        ]
    if found.variable == "pressure_msl":
        fits.append(Meaning("pressure", "hpa"))
    remedy = f"Is it in another unit? Add {offer(header, fits)}." if fits else "Check its unit."
    raise context.error(
        part.origins[rows[beyond.argmax()]],
        header,
        f"{raw[beyond.argmax()]:g} {unit_label(found.unit, found.period)} is impossible, as is much of the "
        "column. "
        f'{remedy} If it marks a missing value, add --missing "{raw[beyond.argmax()]:g}".',
    )


def _typical(found: Meaning, median: float) -> bool:
    usual = {"ghi": (1.5, 9), "dhi": (0.5, 4), "dni": (1, 11), "sunshine": (1.5, 14), "cloud": (0.05, 1)}
    low, high = usual.get(found.variable, RANGES[found.variable])
    return bool(low <= median <= high)


def combine(
    part: Part,
    columns: dict[str, np.ndarray],
    variable: str,
    header: str,
    values: np.ndarray,
    context: Context,
) -> None:
    """Add a column to the result. Where two give the same variable in a row, they must agree."""
    if variable in columns:
        earlier = columns[variable]
        if (apart := np.abs(values - earlier) > 0.02 * np.abs(earlier) + 0.06).any():
            raise context.error(
                part.origins[apart.argmax()],
                header,
                f"it disagrees with another column of {variable}. Drop one, as with "
                f"{column_option(header, 'ignore')}.",
            )
        values = np.where(np.isnan(earlier), values, earlier)
    columns[variable] = values
