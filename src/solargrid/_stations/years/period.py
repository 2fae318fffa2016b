"""A span of years: the one that the user asks for, or the one that a network covers well."""

import re
from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple, TypeAlias

import numpy as np

from solargrid._errors import InputError
from solargrid._stations.records.by_year import ByYear

# One year, the first and the last, or text such as "1991-2020".
PeriodSource: TypeAlias = int | str | Sequence[int]

NORMAL_YEARS = 30  # the length of a climate normal
# Shares of the stations that the best year has: for a year to be covered well, and to be within reach.
_WELL, _THINLY = 1 / 2, 1 / 5
_SOURCES = ("ghi", "sunshine", "cloud", "tmax")


class Period(NamedTuple):
    first: int
    last: int

    @classmethod
    def parse(cls, given: PeriodSource) -> "Period":
        """
        >>> Period.parse("1991-2020"), Period.parse(2019).length
        (Period(first=1991, last=2020), 1)
        """
        parts = (
            re.split(r"\s*(?:[-–—−:/,]|\.\.|to|\s)\s*", given.strip()) if isinstance(given, str) else given
        )
        years = [
            int(part) if isinstance(part, Integral) or (isinstance(part, str) and part.isdecimal()) else 0
            for part in (parts if isinstance(parts, Sequence | np.ndarray) else [parts])
        ]
        if len(years) not in (1, 2) or not 1000 <= years[0] <= years[-1] <= 9999:
            raise InputError(
                f"The period cannot be {given!r}. Give one year, such as 2019, or the first and the last, "
                "such as 1991-2020."
            )
        return cls(years[0], years[-1])

    @property
    def length(self) -> int:
        return self.last - self.first + 1

    def holds(self, years: np.ndarray) -> np.ndarray:
        return (years >= self.first) & (years <= self.last)

    def __str__(self) -> str:
        return f"{self.first}-{self.last}" if self.length > 1 else str(self.first)


def months_known(record: ByYear) -> np.ndarray:
    """By (station, year): the share of months with a value from which radiation can be had."""
    known = [np.isfinite(record.values[name]) for name in _SOURCES if name in record.values]
    return np.any(known, axis=0).mean(axis=2) if known else np.zeros((0, len(record.years)))


def covered_well(record: ByYear) -> Period | None:
    """From the first to the last year that has half of the stations of the best year.

    A span shorter than a climate normal grows toward that length over the years that have a fifth of them,
    the better covered first: a few long records can tell how unusual the years of many short ones were.
    """
    count = dict(zip(record.years.tolist(), months_known(record).sum(axis=0), strict=True))
    if not (most := max(count.values(), default=0)):
        return None
    core = [year for year, stations in count.items() if stations >= _WELL * most]
    period = Period(core[0], core[-1])
    thin = [year for year, stations in count.items() if stations >= _THINLY * most - 1e-9]
    while True:
        before, after = (
            [year for year in thin if year < period.first],
            [year for year in thin if year > period.last],
        )
        wider = [(count[year], Period(period.first, year)) for year in after[:1]]
        wider += [(count[year], Period(year, period.last)) for year in before[-1:]]
        wider = [each for each in wider if each[1].length <= NORMAL_YEARS]
        if not wider:
            return period
        period = max(wider)[1]
