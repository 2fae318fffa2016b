"""Long-term monthly air temperature anywhere."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from solargrid._bundled import bundled
from solargrid._fields.sampling.field import Field, points
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import linear
from solargrid._fields.terrain import elevation_field
from solargrid._io.rasters.reference import open_reference
from solargrid._messages import phrase

LAPSE_RATE = 0.0055  # °C per metre, along the ground; in free air it is 0.0065
CELSIUS = np.arange(256) / 2 - 70  # what each stored byte means


@cache
def sea_level_temperature_field() -> Field:
    """Monthly mean °C at 2 m from ERA5, 2000-2025, at 0.5°, as if the ground lay at sea level."""
    path = bundled("reference/temperature.h5")
    return GriddedField.of(
        open_reference(phrase("the bundled temperatures"), path, "temperature", CELSIUS), linear
    )


def air_temperature(lat: ArrayLike, lon: ArrayLike, elevation: ArrayLike = np.nan) -> np.ndarray:
    """Monthly mean °C as (points, 12). Elevations in m; those that are NaN come from the bundled grid."""
    lat, lon = points(lat, lon)
    metres = np.array(np.broadcast_to(elevation, lat.shape), float)
    if (unknown := np.isnan(metres)).any():
        metres[unknown] = elevation_field().sample(lat[unknown], lon[unknown])[0]
    return (sea_level_temperature_field().sample(lat, lon) - LAPSE_RATE * metres).T
