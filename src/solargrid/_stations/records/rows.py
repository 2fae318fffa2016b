"""A station table as plain arrays, which stay fast from a dozen rows to ten million."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from solargrid._stations.records.variables import VARIABLES
from solargrid._units import is_leap

# A slot is a stretch of the year: 0 the whole of it, 1-12 the months, 13-378 the days.
FIRST_DAY_SLOT = 13
BLOCK = 2**19  # rows worked on at a time, so that temporary arrays stay small


@dataclass
class Sites:
    """One entry per station, in the order of the table."""

    station: np.ndarray
    name: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    elevation: np.ndarray
    zone: np.ndarray | None = None
    origin: np.ndarray | None = None  # of the radiation; None if all of it is measured

    def __len__(self) -> int:
        return len(self.station)

    def label(self, site: int) -> str:
        return station_label(self.station[site], self.name[site])


@dataclass
class Rows:
    """Values in time. A year, month or day of 0 means that the row is a mean over all of them."""

    site: np.ndarray  # position in Sites
    year: np.ndarray
    month: np.ndarray
    day: np.ndarray
    values: dict[str, np.ndarray]
    suspect: dict[str, np.ndarray] = field(default_factory=dict)  # masks, for variables that have any

    def __len__(self) -> int:
        return len(self.site)

    @cached_property
    def slot(self) -> np.ndarray:
        days_before = np.array([0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334], np.int16)
        day_of_year = days_before[self.month] + self.day + (is_leap(self.year) & (self.month > 2))
        return np.where(self.day > 0, day_of_year + (FIRST_DAY_SLOT - 1), self.month)

    def look_up(self, table: np.ndarray) -> np.ndarray:
        """Each row's entry of a (station, slot) table."""
        return table[self.site, self.slot]

    def parts(self) -> list[slice]:
        return [slice(start, start + BLOCK) for start in range(0, len(self), BLOCK)]

    def in_blocks(self) -> Iterator["Rows"]:
        """Yield the rows a block at a time, and take over what was blanked or marked in each."""
        given = dict(self.values)
        for part in self.parts():
            views = {name: values[part] for name, values in given.items()}
            block = Rows(self.site[part], self.year[part], self.month[part], self.day[part], dict(views))
            yield block
            for name, values in block.values.items():
                if values is not views[name]:
                    if self.values[name] is given[name]:
                        self.values[name] = given[name].copy()
                    self.values[name][part] = values
            for name, mask in block.suspect.items():
                if name not in self.suspect:
                    self.suspect[name] = np.zeros(len(self), bool)
                self.suspect[name][part] = mask

    def blank(self, variable: str, mask: np.ndarray) -> None:
        if mask.any():  # a new array: the old one may be the user's own
            self.values[variable] = np.where(mask, np.nan, self.values[variable])

    def mark(self, variable: str, mask: np.ndarray) -> None:
        if mask.any():
            self.suspect[variable] = mask | self.suspect.get(variable, False)


def station_label(station: str, name: str) -> str:
    return str(station) if name in ("", station) else f"{station} ({name})"


def split(frame: pd.DataFrame) -> tuple[Sites, Rows]:
    """Separate what belongs to each station from what changes in time."""
    site, ids = pd.factorize(frame["station"])
    site = site.astype(np.int32)
    values = {name: frame[name].to_numpy(float, na_value=np.nan) for name in VARIABLES if name in frame}
    return _sites(frame, site, np.asarray(ids, str).astype(object)), Rows(site, *_times(frame), values)


def _sites(frame: pd.DataFrame, site: np.ndarray, ids: np.ndarray) -> Sites:
    # Codes count up in order of appearance, so a station's first row is where their maximum rises.
    first = np.searchsorted(np.maximum.accumulate(site), np.arange(len(ids)))

    def first_given(column: str) -> pd.Series:
        found = frame[column].iloc[first]
        return frame[column].groupby(site).first() if found.isna().any() else found

    def text(column: str) -> np.ndarray:
        return np.array(["" if pd.isna(value) else str(value) for value in first_given(column)], object)

    lat, lon, elevation = (np.array(first_given(column), float) for column in ("lat", "lon", "elevation"))
    names = text("name") if "name" in frame else ids
    zone = text("zone") if "zone" in frame else None
    return Sites(ids, np.where(names == "", ids, names), lat, lon, elevation, zone)


def _times(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    def given(column: str, dtype: type) -> np.ndarray:
        return frame[column].fillna(0).to_numpy(dtype) if column in frame else np.zeros(len(frame), dtype)

    year, month, day = given("year", np.int16), given("month", np.int8), np.zeros(len(frame), np.int8)
    if "date" not in frame:
        return year, month, day
    # Few dates are distinct. Those that are missing get the code -1, hence the entry at the end.
    codes, dates = pd.factorize(frame["date"])
    year, month, day = (
        np.where(codes < 0, undated, np.append(part, 0).astype(undated.dtype)[codes])
        for part, undated in ((dates.year, year), (dates.month, month), (dates.day, day))
    )
    return year, month, day
