"""From days to months and from years to long-term means, without letting gaps bias either."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solargrid._stations.records.rows import FIRST_DAY_SLOT, Rows
from solargrid._stations.records.sky import Sky
from solargrid._stations.records.variables import SOLAR
from solargrid._units import DAYS_IN_MONTH, is_leap

MOST_MISSING_DAYS = 10
# Months with little sun change fast: the days present must also hold this share of their daylight.
LEAST_DAYLIGHT = 0.5


def _keys(rows: Rows, part: slice) -> np.ndarray:
    site, year = rows.site[part].astype(np.int64), rows.year[part].astype(np.int32)
    return site << 20 | year << 5 | rows.month[part] << 1 | (rows.day[part] > 0)


class Months:
    """The rows grouped by station, year and month. A row that is not daily is a group of its own."""

    def __init__(self, rows: Rows, sky: Sky) -> None:
        self._rows, self._sky = rows, sky
        keys = np.unique(np.concatenate([pd.unique(_keys(rows, part)) for part in rows.parts()]))
        self.group = np.empty(len(rows), np.int32)
        for part in rows.parts():
            self.group[part] = np.searchsorted(keys, _keys(rows, part))
        self._site, self._year, self._month = keys >> 20, keys >> 5 & 0x7FFF, keys >> 1 & 0xF
        self._daily = (keys & 1).astype(bool)

    def rows(self, values: dict[str, np.ndarray]) -> Rows:
        return Rows(self._site, self._year, self._month, np.zeros_like(self._month), values)

    def mean(self, variable: str, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each group's mean, NaN where too many days are missing; and the number of values present."""
        count = self._sum(values, lambda part: 1.0)
        total = self._sum(values, lambda part: values[part])
        mean = total / np.where(count > 0, count, np.nan)
        if not self._daily.any():
            return mean, count
        if variable in SOLAR:
            filled = self._whole_month(self._sky.potential(variable), values, total)
        else:
            filled = np.where(self._calendar()[1] - count <= MOST_MISSING_DAYS, mean, np.nan)
        return np.where(self._daily & (count > 0), filled, mean), count

    def _sum(self, values: np.ndarray, amount: Callable[[slice], ArrayLike]) -> np.ndarray:
        """Each group's sum of ``amount``, over the rows that have a value."""
        total = np.zeros(len(self._site))
        for part in self._rows.parts():
            sums = np.bincount(self.group[part], np.where(np.isnan(values[part]), 0.0, amount(part)))
            total[: len(sums)] += sums
        return total

    def _calendar(self) -> tuple[np.ndarray, np.ndarray]:
        """The slot of each month's first day, and its number of days."""
        leap, index = is_leap(self._year), self._month.clip(1) - 1
        start = (np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH)[index] + (leap & (self._month > 2))
        return start + FIRST_DAY_SLOT, DAYS_IN_MONTH[index] + (leap & (self._month == 2))

    def _whole_month(self, sun: np.ndarray, values: np.ndarray, total: np.ndarray) -> np.ndarray:
        """Give missing days the clearness of those present, since the sun changes through a month."""
        rows, (start, days) = self._rows, self._calendar()

        def over_month(table: np.ndarray) -> np.ndarray:
            running = np.cumsum(table, axis=1)
            return running[self._site, start + days - 1] - running[self._site, start - 1]

        def over_present(table: np.ndarray) -> np.ndarray:
            return self._sum(values, lambda part: table[rows.site[part], rows.slot[part]])

        seen, whole = over_present(sun), over_month(sun)
        missing = over_month(sun > 0) - over_present(sun > 0)  # days of polar night need no record
        enough = (missing <= MOST_MISSING_DAYS) & (seen >= LEAST_DAYLIGHT * whole)
        scale = np.divide(whole, seen, out=np.ones_like(seen), where=(missing > 0) & (seen > 0))
        return np.where(enough, total * scale / days, np.nan)


class LongTerm(NamedTuple):
    """(station, 13) arrays: the year, then the twelve months."""

    mean: np.ndarray
    years: np.ndarray  # NaN where the table gives the long-term mean itself


def long_term(months: Rows, values: np.ndarray, stations: int) -> LongTerm:
    """Average each calendar month over its own years, so that no season outweighs another."""
    cell = months.site * 13 + months.month

    def average(chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        count = np.bincount(cell[chosen], minlength=stations * 13)
        total = np.bincount(cell[chosen], values[chosen], stations * 13)
        return (total / np.where(count > 0, count, np.nan)).reshape(-1, 13), count.reshape(-1, 13)

    present = ~np.isnan(values)
    of_years, years = average(present & (months.year > 0))
    normal, given = average(present & (months.year == 0))
    return LongTerm(np.where(given > 0, normal, of_years), np.where(given > 0, np.nan, years))


def fill_polar_night(mean: np.ndarray, sky: Sky) -> np.ndarray:
    """A blank month without sun is zero, at stations that record the variable in other months."""
    records = ~np.isnan(mean[:, 1:]).all(axis=1, keepdims=True)
    return np.where(records & (sky.h0[:, :13] == 0), 0.0, mean)
