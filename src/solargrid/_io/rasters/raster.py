"""A raster that has been opened but not read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from solargrid._messages import COMMAND_LINE, Phrase

if TYPE_CHECKING:
    import pyproj

# What a grid is called: the name of a file, or a phrase that can be translated.
Label = str | Phrase

# Values read at once from a long time series.
_SLAB = 4_000_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Raster:
    label: Label
    x: np.ndarray  # cell centres, rising or falling
    y: np.ndarray
    # (layers, rows, columns) -> a new float32 array, unpacked, with NaN for no data
    layers: Callable[[slice, slice, slice], np.ndarray]
    band_of: np.ndarray  # the band into which each layer is averaged
    crs: "pyproj.CRS | None" = None  # None for longitude and latitude
    to_pixel: tuple[float, ...] | None = None  # of a rotated raster, whose x and y count pixels
    cell: tuple[float, float] | None = None  # height and width, which one row or column cannot show
    unit: str = ""
    paths: tuple[Path, ...] = ()  # the user's files
    block: tuple[int, int] = (256, 256)  # a window that is cheap to read
    clean: Callable[[np.ndarray], np.ndarray] | None = None  # applied to layers before they are averaged

    @property
    def name(self) -> str:
        return worded(self.label)

    @property
    def bands(self) -> int:
        return int(self.band_of.max()) + 1

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.y), len(self.x)

    def read(self, rows: slice = slice(None), columns: slice = slice(None)) -> np.ndarray:
        """A window of every band: (bands, rows, columns)."""
        if len(self.band_of) == self.bands:
            values = self._cleaned(slice(None), rows, columns)
            return values if self.bands == 1 else values[np.argsort(self.band_of)]
        shape = self.bands, len(self.y[rows]), len(self.x[columns])
        total, count = np.zeros(shape), np.zeros(shape, np.int32)
        step = max(1, _SLAB // (shape[1] * shape[2]))
        for start in range(0, len(self.band_of), step):
            slab = slice(start, start + step)
            for band, layer in zip(self.band_of[slab], self._cleaned(slab, rows, columns), strict=True):
                known = ~np.isnan(layer)
                total[band] += np.where(known, layer, 0)
                count[band] += known
        with np.errstate(invalid="ignore"):
            return (total / count).astype(np.float32)

    def _cleaned(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        values = self.layers(layers, rows, columns)
        return values if self.clean is None else self.clean(values)


def worded(label: Label) -> str:
    return label if isinstance(label, str) else COMMAND_LINE.say(label)


def in_memory(label: Label, values: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> Raster:
    """A raster of (bands, lat, lon) values."""
    return Raster(label=label, x=lon, y=lat, layers=partial(_window, values), band_of=np.arange(len(values)))


def _window(values: np.ndarray, *window: slice) -> np.ndarray:
    return values[window].astype(np.float32)
