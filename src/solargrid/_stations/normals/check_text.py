"""The text of ``solargrid check``: how a table was understood, and what is wrong with it."""

import json
import textwrap
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from solargrid._messages import COMMAND_LINE
from solargrid._stations.normals.coverage import NOTHING, coverage
from solargrid._stations.normals.dataset import observations, observed, sites_of
from solargrid._stations.quality.summary import SEE_CHECK
from solargrid._stations.records.rows import station_label
from solargrid._stations.records.variables import VARIABLES
from solargrid._stations.wording import notes_of, some
from solargrid._units import MONTH_NAMES

MOST_STATIONS, MOST_PERIODS, MOST_IGNORED = 8, 3, 20
_HEADINGS = {"impossible": "Impossible, left out", "suspect": "Suspect", "note": "Notes"}
_ORIGINS = {"satellite": "from a satellite", "reanalysis": "from a reanalysis", "computed": "computed"}
_WIDTH = 100
_MOST_ROWS, _MOST_YEARS = 30, 60  # of the drawing
# For each of coverage's kinds, for nothing, and for under half of a year. Any console can show them.
_MARKS = np.array(list("#=-.:"))


def describe(stations: xr.Dataset, found: pd.DataFrame, *, everything: bool = False) -> str:
    if not stations.sizes["station"]:
        return "There are no stations to check."
    reading = json.loads(stations.attrs.get("reading", "{}"))
    sections = [
        _overview(stations, reading),
        _columns(reading, everything),
        _values(stations),
        _years(stations, everything),
    ]
    sections += [_findings(stations, group, everything) for _, group in found.groupby("severity", sort=False)]
    sections.append(_verdict(stations, found))
    return "\n\n".join(filter(None, ("\n".join(map(_printable, lines)) for lines in sections)))


def _some(names: Sequence[str], most: int = 3) -> str:
    return COMMAND_LINE.say(some(names, most))


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _printable(line: str) -> str:
    """A name must not move the cursor or break a line."""
    return "".join(" " if unicodedata.category(char) == "Cc" else char for char in line)


def _wrapped(text: str, indent: str = "  ") -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=indent, subsequent_indent=f"{indent}  ", break_on_hyphens=False
    )


def _aligned(rows: Sequence[Sequence[str]], indent: str = "  ") -> Iterator[str]:
    widths = [max(map(_columns_taken, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell + " " * (width - _columns_taken(cell)) for cell, width in zip(row, widths, strict=True))
        yield (indent + "  ".join(cells)).rstrip()


def _columns_taken(text: str) -> int:
    """On a terminal, where Korean and Chinese letters take two and Arabic vowel marks none."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c))


def _span(values: np.ndarray, form: str) -> str:
    low, high = format(np.nanmin(values), form), format(np.nanmax(values), form)
    return low if low == high else f"{low} to {high}"


def _overview(stations: xr.Dataset, reading: dict[str, Any]) -> Iterator[str]:
    yield _some([path.name for path in stations.encoding.get("paths", ())]) or "Stations"
    parts = [_counted(stations.sizes["station"], "station")]
    parts += [f"{_counted(count, 'row')} of {kind}" for kind, count in reading.get("rows", {}).items()]
    parts += [_span(np.array(reading["years"]), "d")] if reading.get("years") else []
    yield from _wrapped(", ".join(parts))
    lat, lon, elevation = (stations[name].values for name in ("lat", "lon", "elevation"))
    place = f"Latitude {_span(lat, '.2f')}, longitude {_span(lon, '.2f')}"
    yield f"  {place}, elevation {_span(elevation, ',.0f')} m"
    if reading.get("formats"):
        yield from _wrapped(f"Format: {', '.join(reading['formats'])}")
    if "ghi_origin" in stations.variables:
        for origin, count in zip(*np.unique(stations["ghi_origin"].values, return_counts=True), strict=True):
            if origin != "measured":
                yield from _wrapped(
                    f"Radiation at {_counted(count, 'station')} is {_ORIGINS[origin]}, not measured."
                )
    if "month" not in stations.dims:
        yield "  With annual means alone, only annual maps can be made."
    for note in reading.get("notes", []):
        yield from _wrapped(note)


def _columns(reading: dict[str, Any], everything: bool) -> Iterator[str]:
    columns, ignored = reading.get("columns", {}), reading.get("ignored", [])
    if columns or ignored:
        yield "Columns"
    if standard := [header for header, meaning in columns.items() if header == meaning]:
        yield from _wrapped(", ".join(standard))
    yield from _aligned([(header, f"read as {to}") for header, to in columns.items() if header != to])
    if ignored:
        yield from _wrapped(f"Ignored: {_some(ignored, len(ignored) if everything else MOST_IGNORED)}")
        yield "  To use one of them, add --column HEADER=MEANING."


def _values(stations: xr.Dataset) -> Iterator[str]:
    rows = []
    stations = observations(stations)
    for variable, name in observed(stations).items():
        values = stations[name].transpose("station", ...).values.reshape(stations.sizes["station"], -1)
        known = ~np.isnan(values)
        if not known.any():
            rows.append((variable, "no values", "", ""))
            continue
        years = stations.get(f"{name}_years")
        counts = np.array([]) if years is None else years.values[years.values > 0]
        period = f"{_span(counts, '.0f')} year{'s' if counts.max() > 1 else ''} each" if len(counts) else ""
        at = _counted(known.any(axis=1).sum(), "station")
        rows.append((variable, at, f"{_span(values, '.2f')} {VARIABLES[variable].unit}", period))
    yield f"Long-term {'monthly' if 'month' in stations.dims else 'annual'} means"
    yield from _aligned(rows)


def _years(stations: xr.Dataset, everything: bool) -> Iterator[str]:
    if (found := coverage(stations)) is None:
        return
    first, step = found.span.first, -(-found.span.length // _MOST_YEARS)
    marks = np.column_stack(
        [_mark(found.best[:, at : at + step]) for at in range(0, found.span.length, step)]
    )
    sites, rows = sites_of(stations), defaultdict(list)
    for site, row in enumerate(marks):
        rows["".join(row)].append(sites.label(site))
    ruler = ""
    for column in range(marks.shape[1]):
        if not column or ((first + column * step) % 10 < step and column > len(ruler)):
            ruler = ruler.ljust(column) + str(first + column * step)
    yield "Years" + (f", {step} to a mark" if step > 1 else "")
    yield f"  {ruler}"
    shown = list(rows.items())[: None if everything else _MOST_ROWS]
    yield from (f"  {row}  {_some(labels, len(labels) if everything else 2)}" for row, labels in shown)
    if rest := len(sites) - sum(len(labels) for _, labels in shown):
        yield f"  and {_counted(rest, 'more station')}; --all or --plot FILE shows them"
    yield "  # radiation   = sunshine   - cloud or temperature   : under half of the months   . nothing"
    yield (
        f"  The means are brought to {found.period}."
        if "period" in stations.attrs
        else f"  A map takes {found.period}, the years that are covered well, unless you add --period."
    )


def _mark(best: np.ndarray) -> np.ndarray:
    """By station: the best kind that half of these months have."""
    middle = np.quantile(best, 0.5, axis=(1, 2), method="lower").astype(int)
    return _MARKS[np.where((middle == NOTHING) & (best < NOTHING).any(axis=(1, 2)), NOTHING + 1, middle)]


def _findings(stations: xr.Dataset, found: pd.DataFrame, everything: bool) -> Iterator[str]:
    labels = dict(
        zip(stations["station"].values, stations.get("name", stations["station"]).values, strict=True)
    )
    yield _HEADINGS[found["severity"].iloc[0]]
    kind = found["check"].where(found["variable"] != "position", found["reason"])
    for (_, variable), group in found.groupby([kind, "variable"], sort=False):
        # A reason of the form "detail: cause" differs from station to station only in its detail.
        varies = group["check"].iloc[0] == "step"
        reason = group["reason"].iloc[0].partition(": ")[2] if varies else group["reason"].iloc[0]
        ranked = group["station"].value_counts(sort=False).sort_values(ascending=False, kind="stable").index
        total = f" ({len(group):,})" if len(group) > 1 else ""
        yield f"  {variable}: {reason}{total}" if variable else f"  {reason}{total}"
        shown = ranked if everything or len(ranked) <= MOST_STATIONS + 1 else ranked[:MOST_STATIONS]
        by_station = group[group["station"].isin(shown)].groupby("station")
        lines = [
            (station_label(station, labels[station]), line)
            for station in shown
            for line in _station_lines(by_station.get_group(station), varies, everything)
        ]
        yield from _aligned(lines, "    ")
        if rest := list(ranked[len(shown) :]):
            yield from _wrapped(f"and {len(rest):,} more stations: {_some(rest, 10)}", "    ")


def _station_lines(found: pd.DataFrame, varies: bool, everything: bool) -> Iterator[str]:
    if varies:
        for reason, part in found.groupby("reason", sort=False):
            yield f"{_periods(part, everything)}: {str(reason).partition(': ')[0]}"
        return
    value, limit, variable = found["value"], found["limit"], found["variable"].iloc[0]
    excess = (value - limit).abs().fillna(0).to_numpy()
    worst = found.iloc[excess.argmax()]
    if pd.isna(worst["value"]):
        yield _periods(found, everything)
        return
    unit = {"elevation": "m", "position": "km away"}.get(variable) or VARIABLES[variable].unit
    amount = f"{worst['value']:,.{2 if variable in VARIABLES else 0}f} {unit}"
    amount += "" if pd.isna(worst["limit"]) else f", limit {worst['limit']:,.2f}"
    amount = amount if len(found) == 1 else f"{'worst' if excess.any() else 'such as'} {amount}"
    yield ": ".join(filter(None, [_periods(found, everything), amount]))


def _periods(found: pd.DataFrame, everything: bool) -> str:
    """Dates with runs joined, such as "2016-09 to 2020-02, 2021-05"."""
    times = np.unique(found[["year", "month", "day"]].fillna(0).to_numpy(int), axis=0)
    year, month, day = times.T
    days = ((year - 1970) * 12 + month - 1).astype("datetime64[M]").astype("datetime64[D]").astype(int) + day
    serial = np.where(day > 0, days, np.where(month > 0, year * 12 + month, year))
    starts = np.append(0, np.flatnonzero(np.diff(serial) != 1) + 1)
    stops = np.append(starts[1:], len(times)) - 1
    shown = len(starts) if everything or len(starts) <= MOST_PERIODS + 1 else MOST_PERIODS
    runs = [
        _date(*times[start]) + (f" to {_date(*times[stop])}" if stop > start else "")
        for start, stop in zip(starts[:shown], stops[:shown], strict=True)
    ]
    return ", ".join(runs) + (f" and {len(times) - starts[shown]:,} more" if shown < len(starts) else "")


def _date(year: int, month: int, day: int) -> str:
    if not year:
        return MONTH_NAMES[month - 1][:3] if month else ""
    return "-".join(f"{part:02}" for part in (year, month, day) if part)


def _verdict(stations: xr.Dataset, found: pd.DataFrame) -> Iterator[str]:
    notes = notes_of(stations)
    if found.empty and not notes:
        yield "No problems found."
        return
    yield "In short"
    for note in notes:
        yield from _wrapped(note.worded().removesuffix(COMMAND_LINE.say(SEE_CHECK)))
    if (found["severity"] == "note").all():
        yield "  No value is impossible or suspect."
