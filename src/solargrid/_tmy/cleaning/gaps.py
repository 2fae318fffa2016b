"""Count what a record lacks, and fill what can be filled from the same year."""

import numpy as np

from solargrid._tmy.hours.calendar import MONTH_HOURS
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import DEPENDENT, SOLAR, Flag

LONGEST_GAP = 3  # hours; a straight line across more would cut off a day's peak
_NIGHT = 0.005  # mean cos z: under 7 W/m² above the air, which a station reads as nothing


def zero_nights(record: Hours, sun: Sun) -> None:
    for name in SOLAR:
        if name in record.values:
            record.fill(name, np.where(sun.height < _NIGHT, 0.0, np.nan), Flag.NIGHT)


def missing_hours(record: Hours) -> np.ndarray:
    """Hours without GHI or without temperature, as (year, month)."""
    missing = np.isnan(record.values["ghi"] + record.values["temp"])
    return np.stack([missing[:, hours].sum(axis=1) for hours in MONTH_HOURS], axis=1)


def interpolate_gaps(record: Hours, sun: Sun) -> None:
    for name, values in record.values.items():
        if name in DEPENDENT:
            continue
        if name in SOLAR:
            filled = _bridge_daylight(values, sun.height if name == "ghi" else sun.up, sun)
        elif name == "wind_dir":
            east, north = (_bridge(part(np.radians(values))) for part in (np.sin, np.cos))
            filled = np.degrees(np.arctan2(east, north)) % 360
        else:
            filled = _bridge(values)
        record.fill(name, filled, Flag.INTERPOLATED)


def _bridge_daylight(values: np.ndarray, shape: np.ndarray, sun: Sun) -> np.ndarray:
    """Interpolate the sky's clearness, not the light, so that the day keeps its shape."""
    # With the sun on the horizon the ratio is noise, so such hours lend nothing to their neighbours.
    ratio = np.divide(values, shape, out=np.full(values.shape, np.nan), where=sun.height > 0.05)
    before, after, span = _neighbours(values)
    ends = ratio.ravel()[before], ratio.ravel()[after]
    # A gap at dawn or dusk has one daylight neighbour, whose clearness it keeps.
    first, last = (np.where(np.isnan(a), b, a) for a, b in (ends, ends[::-1]))
    bridged = (first + (last - first) * span).reshape(values.shape) * shape
    dim = (sun.height <= 0.05) & np.isnan(bridged)  # a polar noon may have no brighter neighbour
    return np.where(dim, _bridge(values), bridged)


def _bridge(values: np.ndarray) -> np.ndarray:
    before, after, span = _neighbours(values)
    first, last = values.ravel()[before], values.ravel()[after]
    return (first + (last - first) * span).reshape(values.shape)


def _neighbours(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Flat index of the value before and after each hour, and how far between them it lies.

    The last is NaN in a long gap. A short gap at either end of the record takes its one neighbour.
    """
    here, present = np.arange(values.size), ~np.isnan(values.ravel())
    before = np.maximum.accumulate(np.where(present, here, -1))
    after = np.minimum.accumulate(np.where(present, here, values.size)[::-1])[::-1]
    span = np.where(
        after - before - 1 <= LONGEST_GAP, (here - before) / np.maximum(after - before, 1), np.nan
    )
    before, after = np.where(before < 0, after, before), np.where(after == values.size, before, after)
    return before % values.size, after % values.size, span
