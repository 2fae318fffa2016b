"""Time as the CF conventions write it, for rasters and station files alike.

>>> steps = decode([31, 59], "days since 2001-01-01 00:00 +03:30", bounds=[[0, 31], [31, 59]])
>>> steps.months.tolist(), steps.utc_offset
([1, 2], 3.5)
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from solargrid._errors import InputError

if TYPE_CHECKING:
    import xarray as xr

_SINCE = re.compile(
    r"(?P<unit>[a-z_]+) +(?:since|after|from) +(?P<year>-?\d{1,4})"
    r"(?:[-/]?(?P<month>\d\d?)(?:[-/]?(?P<day>\d\d?))?)?"
    r"(?:[t_ ]+(?P<hour>\d\d?)(?::?(?P<minute>\d\d?)(?::?(?P<second>\d\d?(?:\.\d*)?))?)?)?"
    r" *(?P<utc>z|utc|gmt)? *(?:(?P<sign>[-+ ])(?P<zone>\d\d?)(?::?(?P<zone_minute>\d\d))?)? *(?:utc)?"
)
_ABSOLUTE = re.compile(r"(day|month|year) as %y(%m)?(%d)?(\.%f)?")  # as cdo writes for GRIB
_SECONDS = {
    r"weeks?": 604800,
    r"d(ays?)?": 86400,
    r"h(rs?|ours?)?": 3600,
    r"min(ute)?s?": 60,
    r"s(ec(ond)?s?)?": 1,
    r"ms|millisec(ond)?s?": 1e-3,
    r"us|microsec(ond)?s?": 1e-6,
    r"ns|nanosec(ond)?s?": 1e-9,
}
_MONTHS = {r"(calendar_)?mon(th)?s?": 1, r"(calendar_|common_)?y(ea)?rs?": 12}
_DAY = np.timedelta64(86400, "s")


@dataclass(frozen=True, eq=False)
class Steps:
    """Times as datetime64[s], on the clock that the units name. A missing one is NaT.

    Days that only a model's calendar has, such as 30 February, become the last of their month.
    """

    stamps: np.ndarray  # as written
    # The interval that each value stands for, if the file has bounds. For normals, that of the first year.
    starts: np.ndarray | None = None
    ends: np.ndarray | None = None
    utc_offset: float | None = None  # hours, if the units state a zone; CF takes none to mean UTC
    climatology: bool = False  # means over many years, so that the year of a date says nothing

    @property
    def middles(self) -> np.ndarray:
        """A moment in the hour, day or month that each value belongs to, wherever it was stamped."""
        if self.starts is None or self.ends is None:
            return self.stamps
        return self.starts + (self.ends - self.starts) // 2

    @property
    def months(self) -> np.ndarray:
        """From 1 to 12."""
        return self.middles.astype("M8[M]").astype(int) % 12 + 1

    @property
    def days(self) -> np.ndarray | None:
        """The length of each interval."""
        return None if self.starts is None or self.ends is None else (self.ends - self.starts) / _DAY


def is_time(variable: xr.DataArray) -> bool:
    """Whether a variable holds dates, decoded or not."""
    if variable.dtype.kind == "O":
        return bool(variable.size) and hasattr(variable.values.flat[0], "month")
    units = str(variable.attrs.get("units", "")).lower()
    return variable.dtype.kind == "M" or bool(re.search(r" (since|after|from) +-?\d| as %y", units))


def steps_of(dataset: xr.Dataset, name: str, label: str) -> Steps:
    """A time variable with its bounds. Open the file with ``decode_times=False``, or its zone is lost."""
    time = dataset[name]
    stated = {**time.encoding, **time.attrs}
    units, calendar = str(stated.get("units", "")), str(stated.get("calendar", "standard"))
    key = next((stated[k] for k in ("climatology", "bounds") if stated.get(k) in dataset.variables), None)
    bounds = None
    try:
        if key is not None and (edges := dataset[key]).size == 2 * time.size:
            own = str(edges.attrs.get("units", ""))
            values = edges.transpose(*(dim for dim in time.dims if dim in edges.dims), ...).values
            bounds = _dates(values.reshape(*time.shape, 2), own if is_time(edges) else units, calendar)
        return decode(time.values, units, calendar, bounds, climatology="climatology" in stated)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def decode(
    values: ArrayLike,
    units: str = "",
    calendar: str = "standard",
    bounds: ArrayLike | None = None,
    *,
    climatology: bool = False,
) -> Steps:
    """Numbers in CF units, or dates. ``bounds`` has a last axis of two."""
    given = np.atleast_1d(values)
    stamps = _dates(given, units, calendar)
    known = ~np.isnat(stamps)
    # COARDS puts normals in the year 0, and NOAA in the year 1.
    climatology |= bool(known.any() and (stamps[known] < np.datetime64("0002")).all())
    zone = _zone(units) if given.dtype.kind not in "MO" else None
    edges = None if bounds is None else _dates(np.reshape(bounds, (*stamps.shape, 2)), units, calendar)
    if edges is None or np.isnat(edges[known]).any():
        return Steps(stamps, utc_offset=zone, climatology=climatology)
    starts, ends = edges.min(axis=-1), edges.max(axis=-1)
    folded = _first_year(stamps, starts, ends)
    return Steps(stamps, starts, folded, zone, climatology or bool((folded != ends)[known].any()))


def _first_year(stamps: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The ends, less whole years: January's normal has bounds from 1 January 1991 to 1 February 2020."""
    first, last = starts.astype("M8[M]"), ends.astype("M8[M]")
    years = np.where(np.isnat(starts), 0, (last - first).astype(int) // 12)
    if not years.any():
        return ends
    rest = ends - last
    years = years - ((last - 12 * years + rest < starts) & (years > 0))
    folded = last - 12 * years + rest
    # Bounds whole years apart are a mean of those years, or else the first and last stamp of one month.
    month = first.astype(int) % 12
    of_a_month = (len(np.unique(month)) > 1) | (((stamps == starts) | (stamps == ends)) & (month > 0))
    return np.where((folded == starts) & (years > 0) & ~of_a_month, last - 12 * (years - 1) + rest, folded)


def _dates(values: np.ndarray, units: str, calendar: str) -> np.ndarray:
    if values.dtype.kind == "M":
        return values.astype("M8[s]")
    if values.dtype.kind == "O":
        parts = [(d.year, d.month, d.day, d.hour * 3600 + d.minute * 60 + d.second) for d in values.flat]
        return _assembled(*np.array(parts, int).reshape(-1, 4).T).reshape(values.shape)
    numbers = values.astype(float)
    known = np.abs(numbers) < 9e18  # fill values are larger
    dates = np.full(values.shape, "NaT", "M8[s]")
    dates[known] = _counted(numbers[known], units, calendar.strip().lower())
    return dates


def _counted(numbers: np.ndarray, units: str, calendar: str) -> np.ndarray:
    if absolute := _ABSOLUTE.fullmatch(units.strip().lower()):
        scale, first = {"day": (1, 0), "month": (100, 1), "year": (10000, 101)}[absolute[1]]
        digits = np.floor(numbers).astype(int) * scale + first
        seconds = np.rint(numbers % 1 * 86400) * (scale == 1)
        return _assembled(digits // 10000, digits // 100 % 100, digits % 100, seconds)
    since = _since(units)
    year, month, day = int(since["year"]), int(since["month"] or 1), int(since["day"] or 1)
    second = sum(
        float(since[key] or 0) * size for key, size in (("hour", 3600), ("minute", 60), ("second", 1))
    )
    if months := _size(since["unit"], _MONTHS):
        # Files mean calendar months by this, and not the twelfth of a year that UDUNITS defines.
        whole = np.floor(numbers * months + 0.01)
        days = np.floor(np.maximum(numbers * months - whole, 0) * 30).astype(int)
        return _assembled(year, month + whole.astype(int), day + days, second)
    if not (size := _size(since["unit"], _SECONDS)):
        raise _unknown(units)
    elapsed = np.rint(numbers * size + second)
    real = calendar in ("standard", "gregorian", "none", "") and (year > 1582 or year <= 0)
    if real or calendar == "proleptic_gregorian":
        return _assembled(year, month, day, elapsed)
    import cftime

    try:
        dates = cftime.num2date(elapsed, f"seconds since {year:04}-{month}-{day}", calendar)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"Times in {units!r} cannot be placed in the calendar {calendar!r}. Correct the file."
        ) from error
    return _dates(np.asarray(dates, object), "", calendar)


def _assembled(year: ArrayLike, month: ArrayLike, day: ArrayLike, second: ArrayLike) -> np.ndarray:
    first = ((np.asarray(year) - 1970) * 12 + np.asarray(month) - 1).astype("M8[M]")
    length = ((first + np.timedelta64(1, "M")).astype("M8[D]") - first).astype(int)
    return first + (np.clip(np.asarray(day), 1, length) - 1) * _DAY + np.asarray(second).astype("m8[s]")


def _zone(units: str) -> float | None:
    since = _SINCE.fullmatch(units.strip().lower())
    if since is None or since["zone"] is None:
        return 0.0 if since and since["utc"] else None
    hours = int(since["zone"]) + int(since["zone_minute"] or 0) / 60
    return -hours if since["sign"] == "-" else hours


def _since(units: str) -> re.Match[str]:
    since = _SINCE.fullmatch(units.strip().lower())
    if since is None or int(since["month"] or 1) > 12 or int(since["day"] or 1) > 31:
        raise _unknown(units)
    return since


def _size(unit: str, sizes: dict[str, float] | dict[str, int]) -> float:
    return next((size for pattern, size in sizes.items() if re.fullmatch(pattern, unit)), 0)


def _unknown(units: str) -> InputError:
    return InputError(
        f"The time unit {units!r} is not understood. Write it as in 'hours since 2001-01-01 00:00 +03:00'."
    )
