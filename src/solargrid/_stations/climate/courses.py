"""Each station's course through the year as the table gives it, beside the one that its place should have."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from solargrid._stations.records.rows import Rows, Sites
from solargrid._stations.records.sky import Sky
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._angstrom import FAO_A, FAO_B

# How far a day's extremes lie from its mean, in °C.
TEMPERATURES = {"temp": 0.0, "tmax": 5.0, "tmin": -5.0}
_SAMPLE = 720  # rows of each station; a wrong unit shows in any sample
_FEWEST_DAYS = 8  # to stand for a calendar month


class Course(NamedTuple):
    """By (station, 13): the year, then the twelve months. NaN where the table has nothing."""

    found: np.ndarray
    expected: np.ndarray
    low: np.ndarray  # the lowest and the highest fifth of the rows begin here
    high: np.ndarray


def courses(sites: Sites, rows: Rows, sky: Sky, chosen: np.ndarray) -> dict[str, Course]:
    """Of the chosen stations' values as read, impossible ones too, since those tell most about a unit."""
    chance = (chosen * _SAMPLE / np.bincount(rows.site).clip(1)).astype(np.float32)
    some = np.flatnonzero(np.random.default_rng(0).random(len(rows), np.float32) < chance[rows.site])
    cell, worth = rows.site[some] * 13 + rows.month[some], np.where(rows.day[some] > 0, 1, _FEWEST_DAYS)
    found = {}
    for variable, expected in _expected(sites, sky, set(rows.values)).items():
        values = rows.values[variable][some]
        known = np.isfinite(values) & ((values > 0) | (variable in TEMPERATURES))
        enough = np.bincount(cell[known], worth[known], 13 * len(sites)) >= _FEWEST_DAYS
        if (known := known & enough[cell]).any():
            levels = np.full((13 * len(sites), 3), np.nan)
            levels[enough] = (
                pd.Series(values[known])
                .groupby(cell[known])
                .quantile(np.array([0.5, 0.2, 0.8]))
                .to_numpy()
                .reshape(-1, 3)
            )
            middle, low, high = levels.T.reshape(3, -1, 13)
            found[variable] = Course(middle, expected, low, high)
    return found


def _expected(sites: Sites, sky: Sky, variables: set[str]) -> dict[str, np.ndarray]:
    monthly = {}
    if variables & {"ghi", "dhi", "sunshine"}:
        from solargrid._fields.background import background_field

        clearness, top = background_field().sample(sites.lat, sites.lon).T, sky.h0[:, 1:13]
        monthly["ghi"] = clearness * top
        # Diffuse light is much the same share of H0 everywhere, except under the clearest skies.
        monthly["dhi"] = (0.85 - clearness).clip(0.1, 0.22) * top
        monthly["sunshine"] = ((clearness - FAO_A) / FAO_B).clip(0.15, 0.9) * sky.day_length[:, 1:13]
    if variables & set(TEMPERATURES):
        from solargrid._fields.temperature import air_temperature

        # At the height of the ground, not the stated one, which may be in the wrong unit itself.
        ground = air_temperature(sites.lat, sites.lon)
        mean = air_temperature(sites.lat, sites.lon, sites.elevation).clip(ground - 8, ground + 8)
        monthly |= {name: mean + offset for name, offset in TEMPERATURES.items()}
    return {
        name: np.column_stack([each @ MONTH_WEIGHTS, each])
        for name, each in monthly.items()
        if name in variables
    }
