"""Hourly values with their flags: a record of several years, or the typical year itself."""

from dataclasses import dataclass

import numpy as np

from solargrid._tmy.hours.calendar import MONTH_DAYS
from solargrid._tmy.hours.variables import Flag, Values, measured_flags


@dataclass
class Hours:
    """Arrays are (years, 8760) in a record and (8760,) in a typical year, NaN where missing."""

    years: np.ndarray  # of a record's rows; in a typical year, the one each hour is from
    values: Values
    flags: Values

    def fill(self, name: str, values: np.ndarray | float, flag: Flag) -> None:
        """Put the values where the variable has none, and mark them."""
        if name not in self.values:
            self.values[name] = np.full(self.values["temp"].shape, np.nan)
            self.flags[name] = measured_flags(self.values[name])
        gaps = np.isnan(self.values[name]) & ~np.isnan(values)
        np.copyto(self.values[name], values, where=gaps)
        self.flags[name][gaps] = flag

    def drop(self, name: str, where: np.ndarray) -> None:
        self.values[name][where] = np.nan
        self.flags[name][where] = Flag.MISSING

    def get(self, name: str) -> np.ndarray:
        """The variable, all NaN if there is no such."""
        return self.values[name] if name in self.values else np.full(self.values["temp"].shape, np.nan)


def mean(values: np.ndarray, axis: int, least: float = 1) -> np.ndarray:
    """The mean of the values present; NaN, and no warning, where there are fewer than ``least``."""
    count = np.count_nonzero(~np.isnan(values), axis=axis)
    return np.where(count >= least, np.nansum(values, axis=axis) / np.maximum(count, 1), np.nan)


def monthly_means(values: np.ndarray) -> np.ndarray:
    """(..., 8760) to (..., 12), NaN for a month of which half is missing.

    Each hour of the day is averaged first, so that gaps by day or by night bias nothing.
    """
    days = values.reshape(*values.shape[:-1], 365, 24)
    profiles = [mean(days[..., d, :], axis=-2, least=(d.stop - d.start) / 2) for d in MONTH_DAYS]
    return np.stack(profiles, axis=-2).mean(axis=-1)
