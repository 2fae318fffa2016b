"""The Solar Hijri calendar of Iran and Afghanistan, whose year starts about 21 March."""

from typing import Any

import numpy as np
import pandas as pd

from solargrid._units import DAYS_IN_MONTH

_LENGTHS = np.array([31] * 6 + [30] * 5 + [29])
_BEFORE = np.cumsum(_LENGTHS) - _LENGTHS
# The Gregorian day on which each month ends in most years: the first on 20 April, the second on 21 May.
_LAST_DAY = np.array([20, 21, 21, 22, 22, 22, 22, 21, 21, 20, 19, 20])


def _new_year(year: Any) -> Any:
    """Days from an arbitrary origin, with 8 leap years in 33, which matches the astronomical rule today."""
    return 365 * (year - 1) + (8 * year + 21) // 33


def month_length(year: Any, month: Any) -> np.ndarray:
    leap = 0.25 if year is None else _new_year(year + 1) - _new_year(year) - 365
    return _LENGTHS[month - 1] + (month == 12) * leap


def to_date(year: Any, month: Any, day: Any) -> np.ndarray:
    """
    >>> str(to_date(1389, 1, 1))
    '2010-03-21'
    """
    return np.datetime64("2010-03-21") + (_new_year(year) - _new_year(1389) + _BEFORE[month - 1] + day - 1)


def to_gregorian_months(columns: dict[str, Any], measures: list[str]) -> dict[str, Any]:
    """Monthly means for Gregorian months, each weighted from the two Solar Hijri months that it overlaps.

    Each row becomes the month that holds most of its days. Where the next month is missing, the station's
    mean for that month stands in, and failing that the row's own value.
    """
    month = columns["month"].astype(np.int64)
    year = columns["year"].astype(np.int64) if "year" in columns else None
    station = columns["station"].index.astype(np.int64) if "station" in columns else np.zeros_like(month)
    following = month % 12 + 1
    new_month = (month + 2) % 12 + 1
    weight = _LAST_DAY[month - 1] / DAYS_IN_MONTH[new_month - 1]
    result = columns | {"month": new_month}
    for name in measures:
        values = columns[name]
        after = _lookup(station * 12 + month, values, station * 12 + following)
        if year is not None:
            count = station * 10**6 + year * 12 + month
            exact = _lookup(count, values, count + 1)
            after = np.where(np.isnan(exact), after, exact)
        result[name] = weight * values + (1 - weight) * np.where(np.isnan(after), values, after)
    if year is not None:
        result["year"] = year + 621 + (month >= 10)
    return result


def _lookup(keys: np.ndarray, values: np.ndarray, asked: np.ndarray) -> np.ndarray:
    return pd.Series(values).groupby(keys).mean().reindex(asked).to_numpy()
