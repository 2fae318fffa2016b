"""From a horizon to the shares of sun and sky that reach a surface under it.

The light that a horizon hides is a sum over its directions. So for each latitude one table says, by direction
and by the horizon's elevation there, how much of each month's beam, and of the sky, lies below it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array

from solargrid._shade.horizons import AZIMUTHS, DIRECTIONS
from solargrid._units import DAYS_IN_MONTH
from solargrid.radiation._beam import CLEAR, EXACT_DECLINATION, Afternoons, afternoons, ratio
from solargrid.radiation._pv import unreflected
from solargrid.radiation._tilt import Exposure, Tilt

_RUNG, _CLASS = 0.1, np.radians(0.5)  # of latitude in degrees, and of the horizon's elevation
_ANGLES = np.arange(181) * _CLASS
_MOMENTS = 96  # in an afternoon


@dataclass(frozen=True)
class Surface:
    """The horizontal; a panel that faces the equator; or, with ``follows_ground``, the ground itself."""

    tilt: Tilt = 0.0
    follows_ground: bool = False


LEVEL, SLOPE = Surface(), Surface(follows_ground=True)
WIDTH = 14  # values that `changes` gives for each cell


def changes(
    surface: Surface, lat: np.ndarray, horizon: np.ndarray, gradient: np.ndarray | None
) -> np.ndarray:
    """How the twelve months' sun, the sky and its bright band differ from those on open, level ground.

    Takes latitudes (n,), tangents (DIRECTIONS, n) and, for SLOPE, the ground's gradient (2, n).
    Returns (n, WIDTH), which can be averaged over an area.
    """
    if not surface.follows_ground:
        hidden = _below(horizon, lat, surface.tilt)
        return -np.column_stack([hidden, hidden[:, -1]])
    assert gradient is not None
    own = (np.column_stack([np.sin(AZIMUTHS), np.cos(AZIMUTHS)]).astype("float32")) @ gradient
    east, north, up = np.split(_below(np.maximum(horizon, own), lat, None), 3, axis=1)
    # The open sky's light sums to a vector that points up and, for the sun, toward the equator.
    rungs, rung = _rungs(lat)
    whole_north = np.array([_table(each, None)[:, -1, 13:26].sum(axis=0) for each in rungs])[rung]
    upright = 1 / np.sqrt(1 + (gradient**2).sum(axis=0))[:, None]
    seen = np.maximum(1 - up + gradient[0, :, None] * east - gradient[1, :, None] * (whole_north - north), 0)
    seen *= upright
    band = np.sqrt(1 - upright**2) * seen[:, -1:] / ((1 + upright) / 2)
    return np.hstack([seen - 1, band])


def exposure(surface: Surface, changed: np.ndarray) -> Exposure:
    """Of the ground, or, for a level or tilted surface, as shares of what it has in the open."""
    sun, sky, band = np.split(changed, [12, 13], axis=1)
    return Exposure(np.maximum(1 + sun, 0), 1 + sky, band if surface.follows_ground else 1 + band, -sky)


def _rungs(lat: np.ndarray) -> tuple[list[float], np.ndarray]:
    below = np.floor(lat / _RUNG).clip(-90 / _RUNG, 90 / _RUNG - 1).astype("int32")
    used = np.bincount(below - below.min()) > 0
    return ((np.flatnonzero(used) + below.min() + 0.5) * _RUNG).tolist(), (used.cumsum() - 1)[
        below - below.min()
    ]


def _below(horizon: np.ndarray, lat: np.ndarray, tilt: Tilt | None) -> np.ndarray:
    """Each cell's sum of one table row for each direction."""
    rungs, rung = _rungs(lat)
    table = np.concatenate([_table(each, tilt) for each in rungs]).reshape(
        len(rungs) * DIRECTIONS * len(_ANGLES), -1
    )
    classes = np.array(
        [(np.fmax(np.arctan(row), 0) / float(_CLASS) + 0.5).astype("uint8") for row in horizon]
    )
    rows = classes.T.astype("int32", order="C")
    rows += np.arange(DIRECTIONS, dtype="int32") * len(_ANGLES)
    rows += (rung * DIRECTIONS * len(_ANGLES)).astype("int32")[:, None]
    starts = np.arange(0, rows.size + 1, DIRECTIONS, dtype="int32")
    return (
        csr_array((np.ones(rows.size, "float32"), rows.ravel(), starts), shape=(len(lat), len(table))) @ table
    )


@lru_cache(maxsize=100)
def _table(lat: float, tilt: Tilt | None) -> np.ndarray:
    """(direction, elevation, 12 months and the sky), as shares of what a panel gets in the open.

    With no tilt, the east, north and upward parts of the light side by side, as shares of the upward part.
    """
    # A clear sky errs toward more shade, as a DEM's smooth ground does toward less.
    sun = afternoons(lat, _MOMENTS, CLEAR, EXACT_DECLINATION)
    middles = _ANGLES[:-1] + _CLASS / 2
    east, north = (np.outer(part(AZIMUTHS), np.cos(middles)) for part in (np.sin, np.cos))
    up = np.broadcast_to(np.sin(middles), east.shape)
    if tilt is None:
        parts = [(-sun.west, sun.west, east), (sun.north, sun.north, north), (sun.up, sun.up, up)]
    else:
        tilt = abs(lat) if isinstance(tilt, str) else tilt
        sky = sun._replace(north=north, up=up).on_plane(tilt, lat)
        cosine = sun.on_plane(tilt, lat)
        cosine = cosine * unreflected(cosine) if tilt else cosine
        parts = [(cosine, cosine, sky)]
    tables = [
        np.dstack([_binned(sun, afternoon, morning), sky * np.cos(middles)])
        for afternoon, morning, sky in parts
    ]
    shares = np.dstack([ratio(table, tables[-1].sum(axis=(0, 1))) for table in tables])
    return np.pad(shares.cumsum(axis=1), ((0, 0), (1, 0), (0, 0))).astype("float32")


def _binned(sun: Afternoons, afternoon: np.ndarray, morning: np.ndarray) -> np.ndarray:
    """The beam, with these weights, summed by (direction, class of elevation, month)."""
    turn = np.rint(np.arctan2(sun.west, sun.north) * DIRECTIONS / 2 / np.pi).astype(int)
    height = np.minimum(np.arcsin(np.minimum(sun.up, 1)) / _CLASS, len(_ANGLES) - 2).astype(int)
    month = np.repeat(np.arange(12), DAYS_IN_MONTH)[:, None]
    shape = DIRECTIONS, len(_ANGLES) - 1, 12
    sums = np.zeros(shape)
    for direction, weight in ((-turn % DIRECTIONS, afternoon), (turn % DIRECTIONS, morning)):
        bins = (direction * shape[1] + height) * 12 + month
        sums += np.bincount(bins.ravel(), (sun.beam * weight).ravel(), sums.size).reshape(shape)
    return sums
