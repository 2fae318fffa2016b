"""The diffuse fraction, calibrated on the stations that measure diffuse radiation."""

import numpy as np
import xarray as xr

from solargrid._stations.models.weather import Weather
from solargrid.radiation import diffuse_fraction

# The published curve counts as this many measured months, so that one odd value cannot set the factor.
_PRIOR_MONTHS = 1


def diffuse_factor(stations: xr.Dataset | None) -> float:
    """The ``factor`` of `radiation.diffuse_fraction` that fits these stations; 1 if none measures diffuse."""
    return 1.0 if stations is None else fit_factor(Weather(stations))


def fit_factor(weather: Weather) -> float:
    ghi, dhi = weather.measured, weather.measured_diffuse
    usable = (dhi > 0) & (dhi <= ghi) & (weather.h0 > 0) & ~weather.suspect
    if not usable.any():
        return 1.0
    published = diffuse_fraction(weather.clearness(ghi)) * ghi
    ratio, count = dhi[usable].sum() / published[usable].sum(), np.count_nonzero(usable)
    return float((count * ratio + _PRIOR_MONTHS) / (count + _PRIOR_MONTHS))
