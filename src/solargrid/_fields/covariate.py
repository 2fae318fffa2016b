"""Any other raster that may explain radiation, such as a satellite map."""

from typing import Any

from solargrid._fields.sampling.field import Field
from solargrid._fields.sampling.gaps import filled_field
from solargrid._fields.sampling.kernels import linear
from solargrid._io.rasters import open_raster


def covariate_field(source: Any) -> Field:
    """One band or twelve, in the raster's own unit."""
    return source if isinstance(source, Field) else filled_field(open_raster(source), linear)
