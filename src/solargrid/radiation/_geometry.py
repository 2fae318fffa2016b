"""Sun geometry: day length and radiation at the top of the atmosphere."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from solargrid._units import DAYS_IN_MONTH, DAYS_IN_YEAR

SOLAR_CONSTANT = 1.367  # kW/m²
DAYS = np.arange(1, DAYS_IN_YEAR + 1)


def declination(day: ArrayLike) -> np.ndarray:
    """The sun's declination in radians on a day of the year (Cooper's formula)."""
    return np.radians(23.45) * np.sin(2 * np.pi * (284 + np.asarray(day)) / 365)


def eccentricity(day: ArrayLike) -> np.ndarray:
    """Sunlight at that day's distance from the sun, relative to the mean distance."""
    return 1 + 0.033 * np.cos(2 * np.pi * np.asarray(day) / 365)


def sunset_angle(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """Hour angle of sunset in radians: 0 in polar night, π in polar day."""
    return np.arccos(np.clip(-np.tan(np.radians(lat)) * np.tan(declination(day)), -1, 1))


def daily_day_length(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """Hours from sunrise to sunset on a day of the year."""
    return 24 / np.pi * sunset_angle(lat, day)


def daily_extraterrestrial(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """H0 on a day of the year, in kWh/m²/day."""
    phi, delta, sunset = np.radians(lat), declination(day), sunset_angle(lat, day)
    height = np.cos(phi) * np.cos(delta) * np.sin(sunset) + sunset * np.sin(phi) * np.sin(delta)
    return 24 / np.pi * SOLAR_CONSTANT * eccentricity(day) * np.maximum(height, 0)


def monthly_mean(daily: np.ndarray) -> np.ndarray:
    """Average a last axis of 365 days to 12 months."""
    return np.add.reduceat(daily, np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH, axis=-1) / DAYS_IN_MONTH


def monthly_day_length(lat: ArrayLike) -> np.ndarray:
    """Mean day length of each month in hours, with shape ``lat.shape + (12,)``."""
    return monthly_mean(daily_day_length(np.asarray(lat, float)[..., None], DAYS))


def monthly_extraterrestrial(lat: ArrayLike) -> np.ndarray:
    """Mean H0 of each month in kWh/m²/day, with shape ``lat.shape + (12,)``."""
    return monthly_mean(daily_extraterrestrial(np.asarray(lat, float)[..., None], DAYS))
