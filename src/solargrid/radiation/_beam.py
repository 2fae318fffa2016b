"""Where in the sky the beam comes from, in each month."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solargrid.radiation._geometry import (
    DAYS,
    declination,
    eccentricity,
    monthly_day_length,
    monthly_extraterrestrial,
    monthly_mean,
)

# The beam goes as t^(m^p) at air mass m. These are (t, p): Meinel's for a clear sky, and for all weathers
# those that give the DNI of the five typical years that come with EnergyPlus from their horizontal beam.
CLEAR, _ALL_WEATHER = (0.7, 0.678), (0.2, 0.3)
# About half the effect that Bird's clear sky gives, which leaves out the bright ring round a dusty sun.
_USUAL_HAZE, _HAZE_POWER = -0.2, 0.2
_RUNG = 0.25  # degrees of latitude between which monthly sun geometry is taken as linear
_COOPER = declination(DAYS)  # that of H0
# From the sun's longitude, to 0.1°. Cooper's is a degree out in October, which moves a shadow by days.
_ANOMALY = 2 * np.pi * (DAYS - 3.2) / 365.24
EXACT_DECLINATION = np.arcsin(0.3978 * np.sin(_ANOMALY + np.radians(283.3 + 1.915 * np.sin(_ANOMALY))))


class Afternoons(NamedTuple):
    """The sun's direction and the beam's relative strength, by (day, moment). Mornings mirror them."""

    west: np.ndarray
    north: np.ndarray
    up: np.ndarray
    beam: np.ndarray  # normal to the sun, times the length of the moment
    hours: np.ndarray  # (day, 1): the length of a moment and its mirror image

    def on_plane(self, tilt: ArrayLike, lat: float) -> np.ndarray:
        """The cosine of incidence on a plane that faces the equator; 0 when the sun is behind it."""
        tilt = np.radians(tilt)
        return np.maximum(self.up * np.cos(tilt) - np.copysign(1, lat) * self.north * np.sin(tilt), 0)


def afternoons(
    lat: float, moments: int = 16, sky: tuple[float, float] = _ALL_WEATHER, delta: np.ndarray = _COOPER
) -> Afternoons:
    """``delta`` is each day's declination."""
    phi, delta = np.radians(lat), delta[:, None]
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(delta), -1, 1))
    angle = sunset * (np.arange(moments) + 0.5) / moments
    toward_noon, toward_pole = np.cos(delta) * np.cos(angle), np.sin(delta)
    up = np.maximum(np.cos(phi) * toward_noon + np.sin(phi) * toward_pole, 0)
    air_mass = 35 / np.sqrt(1224 * up**2 + 1)  # Rodgers's formula, finite at the horizon
    hours = 24 / np.pi * sunset / moments
    beam = sky[0] ** (air_mass ** sky[1]) * hours * eccentricity(DAYS)[:, None]
    north = np.cos(phi) * toward_pole - np.sin(phi) * toward_noon
    return Afternoons(np.cos(delta) * np.sin(angle), north, up, beam, hours)


def by_month(moments: np.ndarray) -> np.ndarray:
    """(..., day, moment) as mean daily sums, (..., month)."""
    return monthly_mean(moments.sum(axis=-1))


class Sun(NamedTuple):
    """Monthly means, each (n, 12)."""

    top: np.ndarray  # H0
    height: np.ndarray  # the beam on the horizontal over the beam normal to the sun
    day_length: np.ndarray

    def normal(self, beam: np.ndarray, haze: ArrayLike) -> np.ndarray:
        """Direct normal from the beam on the horizontal. Haze takes most from a low sun."""
        return ratio(beam, self.height) * np.exp(_HAZE_POWER * (_USUAL_HAZE - np.asarray(haze)))


def monthly_sun(lat: ArrayLike) -> Sun:
    position = np.asarray(lat, float) / _RUNG
    below = np.floor(position).clip(max=90 / _RUNG - 1)
    rungs, index = np.unique(below, return_inverse=True)
    lower, upper = (
        np.array([_sun((rung + side) * _RUNG) for rung in rungs]).reshape(-1, 3, 12).swapaxes(0, 1)
        for side in (0, 1)
    )
    return Sun(*lower.take(index, 1) + (upper - lower).take(index, 1) * (position - below)[:, None])


@lru_cache(maxsize=1024)
def _sun(lat: float) -> np.ndarray:
    sun = afternoons(lat)
    height = ratio(by_month(sun.beam * sun.up), by_month(sun.beam))
    return np.array([monthly_extraterrestrial(lat), height, monthly_day_length(lat)])


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """0 where the bottom is, as in polar night."""
    return top / np.where(bottom > 0, bottom, np.inf)
