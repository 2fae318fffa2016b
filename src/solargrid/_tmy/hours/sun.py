"""The sun's course through a 365-day year at one site, averaged over any interval."""

import numpy as np

from solargrid._tmy.hours.calendar import DAY, HOUR, HOURS
from solargrid._tmy.hours.site import Site
from solargrid.radiation._geometry import SOLAR_CONSTANT, eccentricity

_MINUTES = HOURS * 60


class Sun:
    """Times are seconds into the year, in local standard time.

    Means over an interval matter at sunrise and sunset, where the sun's place at mid-interval says
    little. Running sums over the year's minutes give them at the same cost for any length of record.
    """

    def __init__(self, site: Site) -> None:
        from pvlib.solarposition import declination_spencer71, equation_of_time_spencer71

        local_hours = (np.arange(_MINUTES) + 0.5) / 60
        days = np.arange(0, 368, 0.25)
        day = 1 + (local_hours - site.utc_offset) / 24
        declination = np.interp(day, days, declination_spencer71(days))
        equation = np.interp(day, days, equation_of_time_spencer71(days))
        solar_hours = local_hours - site.utc_offset + site.lon / 15 + equation / 60
        self._hour_angle = np.radians(15 * (solar_hours - 12))
        lat = np.radians(site.lat)
        cos = np.sin(lat) * np.sin(declination) + np.cos(lat) * np.cos(declination) * np.cos(self._hour_angle)
        self._height, self._up = _running(np.maximum(cos, 0)), _running(cos > 0)

        starts = np.arange(HOURS) * HOUR
        self.height = self.mean_height(starts, HOUR)  # each hour's mean cos z, zero below the horizon
        self.up = self.share_up(starts, HOUR)
        self.normal = 1000 * SOLAR_CONSTANT * eccentricity(starts // DAY + 1)  # W/m² above the air
        self.horizontal = self.normal * self.height
        # The beam shines only while the sun is up, so this is what turns DNI into beam on the ground.
        self.beam_cosine = np.divide(self.height, self.up, out=np.zeros(HOURS), where=self.up > 0)

    def mean_height(self, start: np.ndarray, length: np.ndarray | int) -> np.ndarray:
        return _mean(self._height, start, length)

    def share_up(self, start: np.ndarray, length: np.ndarray | int) -> np.ndarray:
        return _mean(self._up, start, length)

    def hour_angle(self, time: np.ndarray) -> np.ndarray:
        """Radians after solar noon, not wrapped."""
        return self._hour_angle[time // 60 % _MINUTES] + np.radians((time % 60 - 30) / 240)


def _running(values: np.ndarray) -> np.ndarray:
    # An extra hour, for the interval that runs over New Year.
    return np.concatenate([[0.0], np.cumsum(np.concatenate([values, values[:61]]))])


def _mean(running: np.ndarray, start: np.ndarray, length: np.ndarray | int) -> np.ndarray:
    first = start // 60
    last = np.maximum((start + length) // 60, first + 1)
    return (running[last] - running[first]) / (last - first)
