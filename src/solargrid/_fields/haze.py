"""How much of the beam the cloudless air scatters: dust, smoke and smog."""

from functools import cache

import numpy as np

from solargrid._bundled import bundled
from solargrid._fields.sampling.field import Field
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import linear
from solargrid._io.rasters.reference import open_reference
from solargrid._messages import phrase

HAZE = (np.arange(256) - 128) / 128  # what each stored byte means


@cache
def haze_field() -> Field:
    """The monthly ``haze`` of `hazy_diffuse_fraction`, at 0.5°. data/scripts/haze.py gives the method."""
    return GriddedField.of(
        open_reference(phrase("the bundled haze"), bundled("reference/haze.h5"), "haze", HAZE), linear
    )
