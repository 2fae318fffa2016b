"""Tell which calendar a table uses, and turn its years, months and days into dates."""

import datetime
from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import phrase, serious
from solargrid._tables.common.context import Context
from solargrid._tables.values import hijri
from solargrid._units import DAYS_IN_MONTH, is_leap

GREGORIAN, SOLAR_HIJRI = "gregorian", "solar-hijri"
FIRST_YEAR, LAST_YEAR = 1700, 2200
HIJRI_YEARS = (1250, 1500)


def is_year(year: np.ndarray) -> np.ndarray:
    return ((year >= FIRST_YEAR) & (year <= LAST_YEAR)) | (
        (year >= HIJRI_YEARS[0]) & (year <= HIJRI_YEARS[1])
    )


def which_calendar(sheet_label: str, years: np.ndarray | None, named: set[str], context: Context) -> str:
    """From the years, the calendars of any month names, and the user's option, which must all agree."""
    signs = named - {""}
    if years is not None and len(years):
        signs |= {GREGORIAN if year >= FIRST_YEAR else SOLAR_HIJRI for year in (years.min(), years.max())}
    asked = context.options.calendar
    # The lunar year runs some forty ahead of the solar one, so a year still to come gives it away.
    ahead = years is not None and signs == {SOLAR_HIJRI} and years.max() > datetime.date.today().year - 620
    if "lunar-hijri" in signs or (ahead and not asked and SOLAR_HIJRI not in named):
        raise InputError(
            f"{sheet_label} seems to use the lunar Hijri calendar, whose months move through the seasons. "
            "Give Gregorian dates. If it is Solar Hijri after all, add --calendar solar-hijri."
        )
    if len(signs) > 1:
        raise InputError(
            f"{sheet_label} mixes Gregorian and Solar Hijri years or month names. Correct the stray ones, "
            "or put each calendar in a file of its own."
        )
    # With several files the option speaks for those that do not speak for themselves.
    calendar = signs.pop() if signs else asked or GREGORIAN
    if asked == GREGORIAN and calendar != asked:
        raise InputError(
            f"{sheet_label} has Solar Hijri years or month names. Leave out --calendar gregorian."
        )
    if calendar == SOLAR_HIJRI:
        said = phrase(
            "{table} uses the Solar Hijri calendar, and was converted to the Gregorian one.",
            table=sheet_label,
        )
        context.warn(serious("solar-hijri", said), quietly=bool(asked) or SOLAR_HIJRI in named)
    return calendar


def month_length(year: Any, month: np.ndarray, calendar: str) -> np.ndarray:
    """Days in each month; without a year, the long-term mean."""
    if calendar == SOLAR_HIJRI:
        return hijri.month_length(year, month)
    leap = 0.25 if year is None else is_leap(year)
    return DAYS_IN_MONTH[month - 1] + (month == 2) * leap


def exists(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Whether each is a real day in the calendar that its year points to."""
    known = np.clip(month, 1, 12)
    length = np.where(
        year < FIRST_YEAR, month_length(year, known, SOLAR_HIJRI), month_length(year, known, GREGORIAN)
    )
    return is_year(year) & (month == known) & (day >= 1) & (day <= length)


def to_date(year: np.ndarray, month: np.ndarray, day: np.ndarray, calendar: str) -> np.ndarray:
    if calendar == SOLAR_HIJRI:
        return hijri.to_date(year, month, day)
    return ((year - 1970) * 12 + month - 1).astype("datetime64[M]").astype("datetime64[D]") + (day - 1)


def from_date(dates: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    months = dates.astype("datetime64[M]")
    count = months.astype(np.int64)
    return count // 12 + 1970, count % 12 + 1, (dates.astype("datetime64[D]") - months).astype(np.int64) + 1
