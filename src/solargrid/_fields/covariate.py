"""Any other raster that may explain radiation, such as a satellite map."""

from solargrid._fields.sampling.field import Field
from solargrid._fields.sampling.gaps import filled_field
from solargrid._fields.sampling.kernels import linear
from solargrid._fields.sources import open_grid
from solargrid._types import RasterSource


def covariate_field(source: "RasterSource | Field") -> Field:
    """One band or twelve, in the raster's own unit."""
    return source if isinstance(source, Field) else filled_field(open_grid(source), linear)
