"""A copy of the atlas small enough to keep, from which isolines, plots and the report are made."""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, cast

import numpy as np

from solargrid._atlas.dataset import Tiles, atlas_dataset

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._planning.layers.layer import Layer
    from solargrid._regions.grid import Grid, Window

MOST_CELLS = 1_000_000  # about as many as a printed map has pixels


class Overview:
    """Means over square blocks of cells, gathered tile by tile. A small atlas is kept as it is."""

    def __init__(self, tiles: Tiles) -> None:
        self._tiles = tiles
        self.factor = math.ceil(math.sqrt(math.prod(tiles.grid.shape) / MOST_CELLS))
        shape = tuple(-(-size // self.factor) for size in tiles.grid.shape)
        self._counts = np.zeros(shape, "float32")
        self._sums = {name: np.zeros(shape, "float32") for name in ("ghi_annual", "ghi_annual_stderr")}
        if tiles.monthly:
            self._sums |= {name: np.zeros((12, *shape), "float32") for name in ("ghi", "ghi_stderr")}
        self._layers: dict[str, Layer] = {}  # whose values are sums too

    def add(self, window: Window, values: Mapping[str, np.ndarray]) -> None:
        known = np.isfinite(values["ghi_annual"])
        self._add(self._counts, window, known.astype("float32"))
        for name, sums in self._sums.items():
            self._add(sums, window, np.where(known, values[name], 0))

    def add_layer(self, window: Window, stem: str, layer: Layer) -> None:
        if stem not in self._layers:
            sums = np.zeros(layer.values.shape[:-2] + self._counts.shape, "float32")
            self._layers[stem] = layer._replace(values=sums)
        self._add(self._layers[stem].values, window, np.where(np.isnan(layer.values), 0, layer.values))

    def _add(self, sums: np.ndarray, window: Window, values: np.ndarray) -> None:
        (top, above), (left, before) = (divmod(span.start, self.factor) for span in window)
        if self.factor > 1:
            values = _block_sums(values, above, self.factor).swapaxes(-1, -2)
            values = _block_sums(values, before, self.factor).swapaxes(-1, -2)
        sums[..., top : top + values.shape[-2], left : left + values.shape[-1]] += values

    @property
    def is_empty(self) -> bool:
        return not self._counts.any()

    def finish(self) -> xr.Dataset:
        """The overview as an atlas. Call it once: the sums become the means in place."""
        counts = np.where(self._counts > 0, self._counts, np.nan)
        for sums in (*self._sums.values(), *(layer.values for layer in self._layers.values())):
            sums /= counts
        full = self._tiles.grid
        transform = full.transform @ full.transform.scale(self.factor)
        x = transform.c + transform.a * (np.arange(counts.shape[1]) + 0.5)
        y = transform.f + transform.e * (np.arange(counts.shape[0]) + 0.5)
        grid = cast("Grid", SimpleNamespace(crs=full.crs, transform=transform, x=x, y=y))
        overview = atlas_dataset(self._sums, grid, self._tiles.context)
        for stem, layer in self._layers.items():
            overview[stem] = layer.dims, layer.values, layer.attrs
            overview[stem].encoding = dict(overview["ghi_annual"].encoding)
            overview.coords.update({dim: (dim, list(layer.bands)) for dim in layer.dims if dim == "season"})
        return overview


def _block_sums(values: np.ndarray, missing: int, factor: int) -> np.ndarray:
    """Add up rows in groups of ``factor``; the first group lacks ``missing`` rows, which another tile has."""
    sums = np.zeros(
        (*values.shape[:-2], -(-(missing + values.shape[-2]) // factor), values.shape[-1]), "float32"
    )
    for row in range(min(factor, values.shape[-2])):
        part, first = values[..., row::factor, :], (missing + row) // factor
        sums[..., first : first + part.shape[-2], :] += part
    return sums
