"""The worldwide first guess of the clearness index."""

from functools import cache

import numpy as np

from solargrid._bundled import bundled
from solargrid._fields.sampling.field import Field
from solargrid._fields.sampling.gaps import filled_field
from solargrid._fields.sampling.kernels import b_spline
from solargrid._io.rasters.raster import in_memory


@cache
def background_field() -> Field:
    """Monthly K = H / H0 from MERRA-2, 2011-2015, at 3°. Its pattern is good, but its level is too high."""
    with np.load(bundled("reference/background.npz")) as file:
        raster = in_memory(
            "the MERRA-2 background", file["clearness_per_10000"] / 1e4, file["lat"], file["lon"]
        )
    return filled_field(raster, b_spline)
