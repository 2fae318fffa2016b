"""What the sun can deliver at each station, as (station, slot) tables."""

import numpy as np

from solargrid._stations.records.rows import Sites
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._geometry import (
    SOLAR_CONSTANT,
    daily_day_length,
    daily_extraterrestrial,
    declination,
    monthly_mean,
)

_DAYS = np.arange(1, 367)
# Refraction and the width of the disc show the sun until its centre is 0.83° below the horizon.
# Twice that allows for the wider horizon of a summit, and for the approximate declination.
_HORIZON = np.radians(-1.67)


class Sky:
    def __init__(self, sites: Sites, *, daily: bool) -> None:
        def by_slot(days: np.ndarray) -> np.ndarray:
            months = monthly_mean(days[:, :365])
            return np.column_stack([months @ MONTH_WEIGHTS, months, *([days] if daily else [])])

        lat = sites.lat[:, None]
        phi, delta = np.radians(lat), declination(_DAYS)
        cos_sunset = (np.sin(_HORIZON) - np.sin(phi) * np.sin(delta)) / (np.cos(phi) * np.cos(delta))
        self.h0 = by_slot(daily_extraterrestrial(lat, _DAYS))
        self.day_length = by_slot(daily_day_length(lat, _DAYS))
        self.sun_visible = by_slot(24 / np.pi * np.arccos(np.clip(cos_sunset, -1, 1)))  # hours
        self.noon_height = by_slot(90 - np.degrees(np.abs(phi - delta)))  # degrees
        self.km = np.nan_to_num(sites.elevation).clip(0) / 1000
        self.polar = np.abs(sites.lat) > 55  # where snow lies at sea level under a high sun

    def potential(self, variable: str) -> np.ndarray:
        """The value that a solar variable would have with no atmosphere."""
        if variable == "dni":
            return self.day_length * SOLAR_CONSTANT
        return self.day_length if variable == "sunshine" else self.h0
