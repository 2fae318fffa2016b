"""What the layers need besides global radiation: bundled fields, corrected by the stations."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import xarray as xr

from solargrid._fields.corrected import Corrected
from solargrid._fields.temperature import LAPSE_RATE, air_temperature, sea_level_temperature_field
from solargrid._stations.models.diffuse import Split
from solargrid._stations.models.weather import Weather
from solargrid._stations.variability import Variability, variability

_ABSURD = 12.0  # °C from the bundled value, which no valley or town explains


class Climate:
    def __init__(self, stations: xr.Dataset | None, split: str) -> None:
        self._stations = stations if stations is not None and stations.sizes.get("station") else None
        self._weather = None if self._stations is None else Weather(self._stations)
        self.split = Split.of(self._weather, split)

    def air(self, lat: np.ndarray, lon: np.ndarray, metres: np.ndarray) -> np.ndarray:
        """Monthly mean °C, (n, 12)."""
        return self._at_sea_level(lat, lon) - LAPSE_RATE * metres[:, None]

    @cached_property
    def variability(self) -> Variability:
        return variability(self._stations)

    @cached_property
    def _at_sea_level(self) -> Corrected:
        if (weather := self._weather) is None:
            return Corrected.none(sea_level_temperature_field())
        bundled = air_temperature(weather.lat, weather.lon, weather.elevation)
        departures = weather.temp - (bundled.mean(axis=1, keepdims=True) if weather.annual else bundled)
        departures = np.where(np.abs(departures) < _ABSURD, departures, np.nan)
        return Corrected.of(sea_level_temperature_field(), weather.lat, weather.lon, departures)
