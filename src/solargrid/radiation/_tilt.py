"""Monthly irradiation on a plane that faces the equator, and the tilt that collects most in a year.

The sky of Hay, Davies, Klucher and Reindl, on monthly means. With global H, beam B, diffuse D, tilt β and
the anisotropy index A = B / H0::

    T = (B + A D) R + (1 − A) D (1 + cos β) / 2 (1 + √(B / H) sin³(β / 2)) + albedo H (1 − cos β) / 2

R is the month's beam on the plane over that on the horizontal. It depends on latitude and tilt alone, so
it is computed once on a ladder of latitudes, and a cell takes it from the rungs on either side.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._diffuse import diffuse_fraction
from solargrid.radiation._geometry import (
    DAYS,
    declination,
    eccentricity,
    monthly_extraterrestrial,
    monthly_mean,
    sunset_angle,
)

ALBEDO = 0.2
Tilt = float | Literal["latitude"]

_RUNG = 0.5  # degrees of latitude
_RUNGS = round(90 / _RUNG)
_MOMENTS = (np.arange(16) + 0.5) / 16  # shares of the afternoon; the morning mirrors it
_STEP = 2.0
# One step past each end, so that the best tilt always has two neighbours for a parabola.
_TRIALS = tuple(np.arange(-_STEP, 90 + 2 * _STEP, _STEP))


class Sky:
    """Monthly ``ghi`` (n, 12) at latitudes (n,), split into ``beam`` and ``diffuse``. No value may be NaN."""

    def __init__(self, ghi: ArrayLike, lat: ArrayLike, *, diffuse_factor: float = 1.0) -> None:
        self.ghi = np.asarray(ghi, float)
        self._belts = list(_belts(np.asarray(lat, float)))
        self._h0 = np.empty_like(self.ghi)
        for cells, lower, upper, share in self._belts:
            self._h0[cells] = _between(_top(lower), _top(upper), share)
        # Light beyond H0 is twilight at the edge of polar night, and has no beam in it.
        clearness = _ratio(np.clip(self.ghi, 0, self._h0), self._h0)
        self._anisotropy = clearness * (1 - diffuse_fraction(clearness, factor=diffuse_factor))
        self.beam = self._anisotropy * self._h0
        self.diffuse = self.ghi - self.beam

    def tilted(self, tilt: Tilt) -> np.ndarray:
        """Monthly irradiation (n, 12) at a tilt in degrees, or at a tilt equal to the latitude."""
        result = np.empty_like(self.ghi)
        for cells, lower, upper, share in self._belts:
            tilts = (abs(lower), abs(upper)) if tilt == "latitude" else (tilt, tilt)
            gain = _between(_gain(lower, tilts[:1])[:, 0], _gain(upper, tilts[1:])[:, 0], share)
            sunward, scattered = self._parts(cells)
            views = _views(_between(tilts[0], tilts[1], share))
            result[cells] = sunward * gain + sum(map(np.multiply, scattered, views))
        return result

    def best_tilt(self) -> tuple[np.ndarray, np.ndarray]:
        """The fixed tilt (n,) in degrees that collects most in a year, and its annual mean irradiation."""
        tilt, irradiation = np.empty((2, len(self.ghi)))
        views = np.array(_views(np.array(_TRIALS)))
        for cells, lower, upper, share in self._belts:
            sunward, scattered = self._parts(cells)
            sunward *= MONTH_WEIGHTS
            annual = [part @ MONTH_WEIGHTS for part in scattered]
            terms = np.column_stack([sunward * (1 - share), sunward * share, *annual])
            yields = terms @ np.vstack([_gain(lower, _TRIALS), _gain(upper, _TRIALS), views])
            tilt[cells], irradiation[cells] = _summit(yields)
        return tilt, irradiation

    def _parts(self, cells: np.ndarray) -> tuple[np.ndarray, tuple[np.ndarray, ...]]:
        """Light from the sun's direction as a share of H0; and that for the sky, horizon and ground views."""
        anisotropy, diffuse, h0 = self._anisotropy[cells], self.diffuse[cells], self._h0[cells]
        ghi, beam = self.ghi[cells], self.beam[cells]
        circumsolar = anisotropy * np.minimum(diffuse, h0 - beam)
        sky = diffuse - circumsolar
        return anisotropy + _ratio(circumsolar, h0), (sky, sky * np.sqrt(_ratio(beam, ghi)), ALBEDO * ghi)


def _belts(lat: np.ndarray, most: int = 8192) -> Iterator[tuple[np.ndarray, float, float, np.ndarray]]:
    """Cells between two rungs, the rungs' latitudes, and how far along each cell is, as (cells, 1)."""
    position = np.abs(lat) / _RUNG
    rung = np.minimum(position.astype("int16"), _RUNGS - 1)
    belt = np.where(lat < 0, ~rung, rung)
    order = np.argsort(belt, kind="stable")
    for cells in np.split(order, np.flatnonzero(np.diff(belt[order])) + 1):
        for start in range(0, len(cells), most):  # pieces that stay in the processor's cache
            piece, first = cells[start : start + most], cells[0]
            # The southern belts start just south of the equator, where a plane faces north.
            lower, upper = np.copysign(
                [max(rung[first] * _RUNG, 1e-9), (rung[first] + 1) * _RUNG], belt[first]
            )
            yield piece, lower, upper, (position[piece] - rung[first])[:, None]


@lru_cache(maxsize=512)
def _top(lat: float) -> np.ndarray:
    return monthly_extraterrestrial(lat)


@lru_cache(maxsize=4096)
def _gain(lat: float, tilts: tuple[float, ...]) -> np.ndarray:
    """R times H0, by (month, tilt). Unlike R itself, this stays finite at the edge of polar night.

    The beam is spread over the day as under a clear sky, by Meinel's transmittance 0.7^(m^0.678) at air
    mass m. Spreading it as at the top of the atmosphere would credit a low sun with too much.
    """
    sunset, delta = sunset_angle(lat, DAYS)[:, None], declination(DAYS)[:, None]
    toward_noon, toward_pole = np.cos(delta) * np.cos(sunset * _MOMENTS), np.sin(delta)

    def cosine(at: float) -> np.ndarray:
        return np.maximum(np.cos(np.radians(at)) * toward_noon + np.sin(np.radians(at)) * toward_pole, 0)

    height = cosine(lat)
    air_mass = 35 / np.sqrt(1224 * height**2 + 1)  # Rodgers's formula, finite at the horizon
    beam = 0.7 ** (air_mass**0.678) * sunset * eccentricity(DAYS)[:, None]
    # A plane tilted toward the equator is parallel to the ground that many degrees of latitude away.
    planes = [height, *(cosine(lat - np.sign(lat) * tilt) for tilt in tilts)]
    horizontal, *tilted = monthly_mean(np.array([(beam * plane).sum(axis=1) for plane in planes]))
    return (np.array(tilted) * _ratio(_top(lat), horizontal)).T


def _views(tilt: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How much the plane sees of the sky, of the bright band at the horizon, and of the ground."""
    sky = (1 + np.cos(np.radians(tilt))) / 2
    return sky, sky * np.sin(np.radians(tilt) / 2) ** 3, 1 - sky


def _summit(yields: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where and how high the parabola through each row's best trial and its neighbours peaks."""
    best = yields[:, 1:-1].argmax(axis=1) + 1
    before, at, after = (yields[np.arange(len(best)), best + side] for side in (-1, 0, 1))
    slope, bend, trial = (after - before) / 2, 2 * at - before - after, np.array(_TRIALS)[best]
    tilt = np.clip(trial + _STEP * np.clip(_ratio(slope, bend), -1, 1), 0, 90)
    shift = (tilt - trial) / _STEP
    return tilt, at + shift * (slope - bend * shift / 2)


def _between(lower: np.ndarray | float, upper: np.ndarray | float, share: np.ndarray) -> np.ndarray:
    return lower + (upper - lower) * share


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return top / np.where(bottom > 0, bottom, np.inf)
