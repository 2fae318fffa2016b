"""The 365-day year that every year of a record is laid on."""

import numpy as np

from solargrid._units import DAYS_IN_MONTH, MONTH_NAMES, is_leap

HOUR = 3600  # seconds
DAY = 24 * HOUR
HOURS = 8760
NOMINAL_YEAR = 2001  # dates the typical year: no leap day, and it starts on a Monday

_FIRST_DAYS = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH
MONTH_DAYS = [slice(first, first + n) for first, n in zip(_FIRST_DAYS, DAYS_IN_MONTH, strict=True)]
MONTH_HOURS = [slice(days.start * 24, days.stop * 24) for days in MONTH_DAYS]
MONTH_OF_HOUR = np.repeat(np.arange(12), DAYS_IN_MONTH * 24)
_LEAP_DAY = 59 * DAY


def place_in_year(seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For seconds since 1970: the year, seconds into a 365-day year, and whether it is 29 February."""
    first, last = np.array([seconds.min(), seconds.max()], "datetime64[s]").astype("datetime64[Y]")
    years = np.arange(first, last + np.timedelta64(1, "Y"))
    starts, numbers = years.astype("datetime64[s]").astype("int64"), years.astype("int64") + 1970
    which = np.searchsorted(starts, seconds, side="right") - 1
    into = seconds - starts[which]
    after = is_leap(numbers)[which] & (into >= _LEAP_DAY)
    return numbers[which], into - DAY * after, after & (into < _LEAP_DAY + DAY)


def hour_label(hour: int) -> str:
    """An hour of the year in words.

    >>> hour_label(31 * 24 + 13)
    '1 February 13:00-14:00'
    """
    month = MONTH_OF_HOUR[hour]
    day = hour // 24 - _FIRST_DAYS[month] + 1
    return f"{day} {MONTH_NAMES[month]} {hour % 24:02d}:00-{hour % 24 + 1:02d}:00"
