"""The lie of the land around a place."""

from functools import cache

import numpy as np

from solargrid._bundled import bundled
from solargrid._fields.sampling.field import Field
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import b_spline
from solargrid._io.rasters.reference import open_reference
from solargrid._messages import phrase

RELIEF = ("roughness", "rise_north", "rise_east", "sea_north", "sea_east")


@cache
def relief_field() -> Field:
    """The bands of RELIEF, under a Gaussian of sigma 30 km, each squeezed by tanh into −1 to 1.

    They are the standard deviation of height in km, and the change over 50 km, northward and eastward, of
    height in km and of the share of sea.
    """
    path, meaning = bundled("reference/relief.h5"), (np.arange(256) - 128) / 127
    return GriddedField.of(open_reference(phrase("the bundled relief"), path, "relief", meaning), b_spline)
