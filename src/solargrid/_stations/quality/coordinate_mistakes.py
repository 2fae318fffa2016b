"""The usual slips in writing coordinates, and whether a whole table has one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solargrid._messages import (
    Phrase,
    phrase,
)
from solargrid._stations.quality.findings import Rule
from solargrid._stations.quality.ground import fits_terrain
from solargrid._stations.records.rows import Rows, Sites
from solargrid.radiation._geometry import daily_day_length, daily_extraterrestrial

# A slip of the whole table shows in any sample of it.
_SAMPLED_STATIONS, _SAMPLED_ROWS = 12, 2000
_FEWEST_STATIONS = 3  # fewer can suit the ground by chance
# Shares of the stations that suit the ground, and of the values that the sun could not have given.
_GOOD_FIT, _CLEAR_GAIN = 0.8, 0.5
_MANY_IMPOSSIBLE, _FEW_IMPOSSIBLE = 0.1, 0.01


class Slip(NamedTuple):
    check: str
    undo: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
    reason: Phrase
    opening: Phrase  # of a sentence about the whole table

    @property
    def alone(self) -> Rule:
        return Rule(self.check, "suspect", self.reason)

    @property
    def everywhere(self) -> Rule:
        return Rule(f"all_{self.check}", "suspect", phrase("{slip} in the whole table", slip=self.reason))


SLIPS = (
    Slip(
        "swapped",
        lambda lat, lon: ((lon + 180) % 360 - 180, lat),
        phrase("latitude and longitude seem swapped"),
        phrase("Latitude and longitude seem swapped in the whole table"),
    ),
    Slip(
        "wrong_sign",
        lambda lat, lon: (-lat, lon),
        phrase("latitude seems to have the wrong sign"),
        phrase("Latitude seems to have the wrong sign in the whole table"),
    ),
    Slip(
        "wrong_sign",
        lambda lat, lon: (lat, -lon),
        phrase("longitude seems to have the wrong sign"),
        phrase("Longitude seems to have the wrong sign in the whole table"),
    ),
)


def slip_of_whole_table(sites: Sites, rows: Rows) -> Slip | None:
    """The slip without which the stations suit the ground, or their values the sun, clearly better."""
    some = _sample(len(sites), _SAMPLED_STATIONS)
    elevation = sites.elevation[some]

    def fit(lat: np.ndarray, lon: np.ndarray) -> float:
        return float(fits_terrain(lat[some], lon[some], elevation).mean())

    impossible, suited = _impossible(rows, sites.lat), fit(sites.lat, sites.lon)
    if impossible < _MANY_IMPOSSIBLE and suited > 1 - _CLEAR_GAIN:
        return None
    for slip in SLIPS:
        lat, lon = slip.undo(sites.lat, sites.lon)
        if (np.abs(lat) > 90).any() or (left := _impossible(rows, lat)) > impossible + _FEW_IMPOSSIBLE:
            continue
        by_sun = impossible >= _MANY_IMPOSSIBLE and left <= _FEW_IMPOSSIBLE
        # Land alone is weak evidence for a sign: many small islands have a continent as their mirror image.
        telling = len(some) >= _FEWEST_STATIONS and (slip is SLIPS[0] or np.isfinite(elevation).all())
        least = suited if by_sun else suited + _CLEAR_GAIN if telling else np.inf
        if fit(lat, lon) >= max(_GOOD_FIT, least):
            return slip
    return None


def _sample(size: int, most: int) -> np.ndarray:
    # At random, since even steps through a monthly table can meet only one season.
    return np.arange(size) if size <= most else np.random.default_rng(0).choice(size, most, replace=False)


def _impossible(rows: Rows, lat: np.ndarray) -> float:
    """The share of radiation and sunshine values that are well beyond the sun at these latitudes."""
    some = _sample(len(rows), _SAMPLED_ROWS)
    some = some[rows.month[some] > 0]
    day = 30.4 * (rows.month[some] - 1) + np.where(rows.day[some] > 0, rows.day[some], 15)
    excess = [
        rows.values[name][some] - sun(lat[rows.site[some]], day) - slack
        for name, sun, slack in (("ghi", daily_extraterrestrial, 0.1), ("sunshine", daily_day_length, 0.5))
        if name in rows.values
    ]
    known = np.concatenate([[], *excess])
    known = known[np.isfinite(known)]
    return float(np.mean(known > 0)) if len(known) else 0.0
