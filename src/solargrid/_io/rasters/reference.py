"""Open the worldwide grids of bytes that come with solargrid and with pvlib."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solargrid._io.netcdf import open_hdf5
from solargrid._io.rasters.raster import Label, Raster


def open_reference(label: Label, path: Path, key: str, meaning: np.ndarray) -> Raster:
    """An HDF5 array that starts at 90°N 180°W. ``meaning`` holds the value of each of the 256 bytes."""
    with open_hdf5(path) as file:
        (*bands, height, width), chunks = file[key].shape, file[key].chunks
    return Raster(
        label=label,
        x=(np.arange(width) + 0.5) * 360 / width - 180,
        y=90 - (np.arange(height) + 0.5) * 180 / height,
        layers=_Layers(path, key, meaning.astype(np.float32)),
        band_of=np.arange(bands[0] if bands else 1),
        block=chunks[-2:],
    )


@dataclass(frozen=True, eq=False)
class _Layers:
    path: Path
    key: str
    meaning: np.ndarray

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        with open_hdf5(self.path) as file:
            stored = file[self.key]
            return self.meaning[
                stored[layers, rows, columns] if stored.ndim > 2 else stored[rows, columns][None]
            ]
