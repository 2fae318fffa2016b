"""How much of the surroundings of a place is sea."""

from functools import cache

import numpy as np

from solargrid._bundled import bundled
from solargrid._fields.sampling.field import Field
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import linear
from solargrid._io.rasters.reference import open_reference
from solargrid._messages import phrase


@cache
def sea_field() -> Field:
    """The share of sea under a Gaussian of sigma 20 km: 0 inland, 1 on the open sea.

    The Caspian is sea; lakes are not.
    """
    path = bundled("reference/sea_share.h5")
    return GriddedField.of(
        open_reference(phrase("the bundled sea share"), path, "sea", np.arange(256) / 255), linear
    )
