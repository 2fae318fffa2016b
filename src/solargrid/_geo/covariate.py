"""Any other raster that may explain radiation, such as a satellite map."""

from typing import Any

from solargrid._geo.field import Field
from solargrid._geo.gaps import filled_field
from solargrid._geo.kernels import linear
from solargrid._io.rasters import open_raster


def covariate_field(source: Any) -> Field:
    """One band or twelve, in the raster's own unit."""
    return source if isinstance(source, Field) else filled_field(open_raster(source), linear)
