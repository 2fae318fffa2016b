"""Monthly irradiation on any surface, and the tilt that collects most in a year.

Perez's sky, on monthly means. With global H, beam B and diffuse D, a surface receives::

    T = (B + F1 D) sun + (1 − F1) D sky + F2 D band + albedo H ground

F1 is the share of the diffuse that comes from around the sun, and F2 that from a band at the horizon. The
other four factors are the surface's `Exposure`. On an open plane of tilt β they are R, (1 + cos β) / 2, sin β
and (1 − cos β) / 2, where R is the month's beam on the plane over that on the horizontal. R depends on
latitude and tilt alone, so it is computed once on a ladder of each, and interpolated.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._beam import afternoons, by_month, monthly_sun, ratio
from solargrid.radiation._geometry import monthly_extraterrestrial

ALBEDO = 0.2
Tilt = float | Literal["latitude"]

_RUNG, _STEP = 0.5, 2.0  # degrees of latitude, and of tilt
_RUNGS = round(90 / _RUNG)
# One step past each end, so that the best tilt always has two neighbours for a parabola.
TILTS = np.arange(-_STEP, 90 + 2 * _STEP, _STEP)


class Exposure(NamedTuple):
    """What a surface gets of each kind of light. ``sun`` is (n, 12), and the rest are (n, 1)."""

    sun: np.ndarray
    sky: np.ndarray
    band: np.ndarray
    ground: np.ndarray

    def behind(self, terrain: "Exposure | None") -> "Exposure":
        """With only the shares of sun and sky that the terrain leaves. Hidden sky becomes ground."""
        if terrain is None:
            return self
        sky = self.sky * terrain.sky
        return Exposure(self.sun * terrain.sun, sky, self.band * terrain.band, self.ground + self.sky - sky)


class Sky:
    """Monthly ``ghi`` (n, 12) at latitudes (n,), split into ``beam`` and ``diffuse``. No value may be NaN.

    ``diffuse_share`` takes the clearness index.
    """

    def __init__(
        self, ghi: ArrayLike, lat: ArrayLike, diffuse_share: Callable[[np.ndarray], np.ndarray]
    ) -> None:
        self.ghi, self.lat = np.asarray(ghi, float), np.asarray(lat, float)
        self.sun = monthly_sun(self.lat)
        # Light beyond H0 is twilight at the edge of polar night, and has no beam in it.
        self.clearness = ratio(np.clip(self.ghi, 0, self.sun.top), self.sun.top)
        transmitted = self.clearness * (1 - diffuse_share(self.clearness))
        self.beam = transmitted * self.sun.top
        self.diffuse = self.ghi - self.beam
        # Fitted to pvlib's hourly Perez model in the five typical years that come with EnergyPlus.
        around_sun = (0.26 * transmitted + 0.47 * self.sun.height) * self.diffuse
        self.sunward = np.minimum(self.beam + around_sun, self.sun.top)
        self._band = (0.35 * transmitted - 0.04) * self.diffuse

    def on(self, exposure: Exposure) -> np.ndarray:
        """Monthly irradiation (n, 12)."""
        return self.sunward * exposure.sun + self.scattered(exposure)

    def scattered(self, exposure: Exposure) -> np.ndarray:
        """The part of it that does not come from the sun's direction."""
        sky = (self.ghi - self.sunward) * exposure.sky + self._band * exposure.band
        return sky + self.ghi * (ALBEDO * exposure.ground)

    def degrees(self, tilt: Tilt | np.ndarray) -> np.ndarray:
        return np.abs(self.lat) if isinstance(tilt, str) else np.broadcast_to(tilt, self.lat.shape)

    def tilted(self, tilt: Tilt | np.ndarray) -> np.ndarray:
        """Monthly irradiation (n, 12) on an open plane that faces the equator."""
        return self.on(open_plane(self.lat, self.degrees(tilt)))

    def best_tilt(self) -> tuple[np.ndarray, np.ndarray]:
        """The fixed tilt (n,) in degrees that collects most in a year, and its annual mean irradiation."""
        belt, along = _belts(self.lat)
        scattered = [
            part @ MONTH_WEIGHTS for part in (self.ghi - self.sunward, self._band, ALBEDO * self.ghi)
        ]
        yields = np.column_stack(scattered) @ np.array(_views(TILTS))
        for each in np.unique(belt):
            cells = np.flatnonzero(belt == each)
            lower, upper = (_gains(lat) for lat in _rungs(each))
            shares = 1 - along[cells], along[cells]
            sunward = ratio(self.sunward[cells], shares[0] * lower[1] + shares[1] * upper[1]) * MONTH_WEIGHTS
            yields[cells] += np.hstack([sunward * share for share in shares]) @ np.hstack([lower, upper]).T
        return _summit(yields)


def open_plane(lat: np.ndarray, tilt: np.ndarray) -> Exposure:
    """Of planes that face the equator, with nothing in the way."""
    gain = ratio(on_ladder(_gains, lat, tilt), on_ladder(_gains, lat, np.zeros_like(lat)))
    return Exposure(gain, *_views(tilt[:, None]))


def on_ladder(table: Callable[[float], np.ndarray], lat: np.ndarray, tilt: np.ndarray) -> np.ndarray:
    """Interpolate, to (n, k), a table that gives (TILTS, k) at a latitude."""
    from scipy.sparse import csr_array

    (belt, along), (step, past) = _belts(lat), np.divmod((tilt - TILTS[0]) / _STEP, 1)
    belts, index = np.unique(belt, return_inverse=True)
    rows = np.vstack([table(rung) for each in belts for rung in _rungs(each)])
    corners = (2 * len(TILTS) * index + step.astype(int))[:, None] + [0, 1, len(TILTS), len(TILTS) + 1]
    weights = np.hstack([1 - along, along])[:, :, None] * np.column_stack([1 - past, past])[:, None]
    starts = np.arange(0, corners.size + 1, 4)
    return csr_array((weights.ravel(), corners.ravel(), starts), shape=(len(lat), len(rows))) @ rows


def _belts(lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The belt between two rungs that holds each cell, and how far along it the cell is, as (n, 1)."""
    position = np.abs(lat) / _RUNG
    rung = np.minimum(position.astype("int16"), _RUNGS - 1)
    return np.where(lat < 0, ~rung, rung), (position - rung)[:, None]


def _rungs(belt: int) -> list[float]:
    """The southern belts start just south of the equator, where a plane faces north."""
    rung = int(max(belt, ~belt))
    return np.copysign([max(rung * _RUNG, 1e-9), (rung + 1) * _RUNG], belt).tolist()


@lru_cache(maxsize=512)
def _gains(lat: float) -> np.ndarray:
    """R times H0, by (tilt, month). Unlike R itself, this stays finite at the edge of polar night."""
    sun = afternoons(lat)
    tilted = by_month(sun.beam * sun.on_plane(TILTS[:, None, None], lat))
    return tilted * ratio(monthly_extraterrestrial(lat), by_month(sun.beam * sun.up))


def _views(tilt: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    sky = (1 + np.cos(np.radians(tilt))) / 2
    return sky, np.sin(np.radians(tilt)), 1 - sky


def _summit(yields: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where and how high the parabola through each row's best trial and its neighbours peaks."""
    best = yields[:, 1:-1].argmax(axis=1) + 1
    before, at, after = (yields[np.arange(len(best)), best + side] for side in (-1, 0, 1))
    slope, bend, trial = (after - before) / 2, 2 * at - before - after, TILTS[best]
    tilt = np.clip(trial + _STEP * np.clip(ratio(slope, bend), -1, 1), 0, 90)
    shift = (tilt - trial) / _STEP
    return tilt, at + shift * (slope - bend * shift / 2)
