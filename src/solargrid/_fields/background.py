"""The bundled background: the clearness index to expect anywhere before a station is seen."""

from functools import cache, partial

import numpy as np

from solargrid._bundled import bundled
from solargrid._fields.sampling.field import Field
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import cubic, linear
from solargrid._io.netcdf import open_hdf5
from solargrid._io.rasters.raster import Raster
from solargrid._messages import phrase

# The file's bands are 12 months of K and the three of `background_setting`, in these steps.
STEP = np.array([*[0.001] * 12, 0.0002, 0.02, 0.01], "float32")
TILE = 120


@cache
def background_field() -> Field:
    """Monthly K = H / H0 at 0.25°, on open ground at each cell's mean height. See data/scripts/background."""
    return GriddedField.of(_raster(slice(0, 12)), cubic)


@cache
def background_setting() -> Field:
    """Three bands: the background's error against satellites in annual K, the height in km that it holds for,
    and snow on mountains, from 0 to 1."""
    return GriddedField.of(_raster(slice(12, 15)), linear)


def _raster(bands: slice) -> Raster:
    return Raster(
        label=phrase("the bundled background"),
        x=np.arange(-180, 180, 0.25),
        y=np.arange(90, -90.1, -0.25),
        layers=partial(_read, bands),
        band_of=np.arange(len(STEP[bands])),
        block=(TILE, TILE),
    )


def _read(bands: slice, layers: slice, rows: slice, columns: slice) -> np.ndarray:
    """Within each tile a row is stored as differences, with the sign in the lowest bit."""
    first, last, _ = columns.indices(1440)
    left = first // TILE * TILE
    with open_hdf5(bundled("reference/background.h5")) as file:
        folded = file["background"][bands, rows, left : -(-last // TILE) * TILE].astype("int32")
    differences = (folded >> 1) ^ -(folded & 1)
    steps = differences.reshape(*folded.shape[:2], -1, TILE).cumsum(-1, "int32").reshape(folded.shape)
    values = steps[..., first - left : last - left].astype("float32") * STEP[bands, None, None]
    return values[layers]
