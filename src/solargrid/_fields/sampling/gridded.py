"""A field interpolated between the cells of a raster."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from solargrid._errors import InputError
from solargrid._fields.sampling.cells import Blocks, Held
from solargrid._fields.sampling.field import Bounds, Field, points
from solargrid._fields.sampling.kernels import Kernel
from solargrid._fields.sampling.lattice import Lattice
from solargrid._io.rasters.raster import Label, Raster

_BATCH = 2**15  # points times bands at a time, which keeps the temporary arrays in the processor's cache
_GRID_BATCH = 2**20  # likewise for a grid, where it only bounds the memory
_LARGEST_CROP = 250_000_000  # values
# Less weight than this on cells with data is a gap. Not a half: aligned grids fall exactly on that.
_ENOUGH = 0.4937

# The weighted sum of the cells with data, and the sum of their weights, or None if that is 1 everywhere.
Sums = tuple[np.ndarray, np.ndarray | None]


@dataclass(frozen=True, eq=False, repr=False)
class GriddedField(Field):
    label: Label
    paths: tuple[Path, ...]
    bands: int
    lattice: Lattice
    cells: Held | Blocks
    kernel: Kernel
    limits: tuple[float, float] | None = None  # for a kernel that can overshoot
    original: Held | None = None  # 1 in the cells that had data before gaps were filled

    @classmethod
    def of(cls, raster: Raster, kernel: Kernel) -> "GriddedField":
        """The raster as it is, read when it is sampled."""
        cells = Blocks(raster.read, (raster.bands, *raster.shape), raster.block)
        return cls(raster.label, raster.paths, raster.bands, Lattice(raster), cells, kernel)

    def __repr__(self) -> str:
        return f"<Field: {self.name}>"

    def sample(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self._mean(*self.sums(lat, lon))

    def sample_grid(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self._mean(*self.grid_sums(lat, lon))

    def covers(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return ~np.isnan(self.sample(lat, lon)).any(axis=0)

    def has_data(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        field = self if self.original is None else replace(self, cells=self.original, bands=1)
        return field.covers(lat, lon)

    def crop(self, bounds: Bounds) -> "GriddedField":
        rows, columns = self.lattice.within(bounds)
        if (size := self.bands * len(rows) * len(columns)) > _LARGEST_CROP:
            raise InputError(
                f"{self.name} has {size:,} values in an area that must be held in memory; the limit is "
                f"{_LARGEST_CROP:,}. Use smaller chunks, or resample the raster to the map's resolution."
            )
        return replace(self, cells=Held(self.cells.crossing(rows, columns), rows, columns), original=None)

    def sums(self, lat: ArrayLike, lon: ArrayLike) -> Sums:
        rows, columns = self.lattice.positions(*points(lat, lon))
        inside = np.flatnonzero(self.lattice.rows.holds(rows) & self.lattice.columns.holds(columns))
        step = _BATCH // self.bands
        if len(inside) > step and isinstance(self.cells, Blocks):  # so that each block is read once
            inside = inside[np.lexsort((columns[inside] // 256, rows[inside] // 256))]
        total, weight = np.zeros((2, self.bands, len(rows)))
        for start in range(0, len(inside), step):
            batch = inside[start : start + step]
            total[:, batch], weight[:, batch] = self._at(rows[batch], columns[batch])
        return total, None if (weight == 1).all() else weight

    def grid_sums(self, lat: ArrayLike, lon: ArrayLike) -> Sums:
        lat, lon = np.asarray(lat, float), np.asarray(lon, float)
        step = max(1, _GRID_BATCH // max(1, len(lon)))
        if len(lat) <= step:
            return self._on_grid(lat, lon)
        total, weight = np.empty((self.bands, len(lat), len(lon)), np.float32), None
        for start in range(0, len(lat), step):
            total[:, start : start + step], part = self._on_grid(lat[start : start + step], lon)
            if part is not None:
                weight = np.ones_like(total) if weight is None else weight
                weight[:, start : start + step] = part
        return total, weight

    def _mean(self, total: np.ndarray, weight: np.ndarray | None) -> np.ndarray:
        if weight is not None:
            total /= np.where(weight > _ENOUGH, weight, np.nan)
        return total if self.limits is None else total.clip(*self.limits, out=total)

    def _at(self, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        rows, down = self.lattice.rows.taps(rows, self.kernel)
        columns, along = self.lattice.columns.taps(columns, self.kernel)
        weights = (down[:, :, None] * along[:, None, :]).reshape(len(rows), 1, -1)
        values = self._neighbours(rows, columns).reshape(len(rows), -1, self.bands)
        total = (weights @ values)[:, 0].T
        if not np.isnan(total).any():
            return total, 1.0
        known = ~np.isnan(values)
        return (weights @ np.where(known, values, 0))[:, 0].T, (weights @ known)[:, 0].T

    def _neighbours(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The cells around each point, with the bands last."""
        top, left = rows.min(), columns.min()
        height, width = rows.max() + 1 - top, columns.max() + 1 - left
        if height * width > 16 * len(rows):
            rows, columns = np.broadcast_arrays(rows[:, :, None], columns[:, None, :])
            return self.cells.at(rows.ravel(), columns.ravel()).T.astype(float, order="C")
        window = self.cells.crossing(top + np.arange(height), left + np.arange(width))
        flat = window.reshape(self.bands, -1).T.astype(float, order="C")
        return flat.take((rows - top)[:, :, None] * width + (columns - left)[:, None, :], axis=0)

    def _on_grid(self, lat: np.ndarray, lon: np.ndarray) -> Sums:
        shape = self.bands, len(lat), len(lon)
        if not self.lattice.separable:
            total, weight = self.sums(lat[:, None], lon)
            return _single(total, shape), None if weight is None else _single(weight, shape)
        rows, columns = self.lattice.positions(lat, lon)
        has_row, has_column = self.lattice.rows.holds(rows), self.lattice.columns.holds(columns)
        if not has_row.any() or not has_column.any():
            return np.zeros(shape, np.float32), np.zeros(shape, np.float32)
        # Places outside borrow the cells of one inside, and are then given no weight.
        rows[~has_row], columns[~has_column] = rows[has_row][0], columns[has_column][0]
        down = _Weights(*self.lattice.rows.taps(rows, self.kernel), has_row)
        along = _Weights(*self.lattice.columns.taps(columns, self.kernel), has_column)
        values = self.cells.crossing(down.cells, along.cells)
        gaps = np.isnan(values)
        if has_row.all() and has_column.all() and not gaps.any():
            return down.of_rows(along.of_columns(values)), None
        values[gaps] = 0
        return down.of_rows(along.of_columns(values)), down.of_rows(
            along.of_columns(_single(~gaps, gaps.shape))
        )


def _single(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return values.astype(np.float32).reshape(shape)


class _Weights:
    """Interpolation along one axis: a matrix product if the raster is coarse, a few shifted sums if not."""

    def __init__(self, taps: np.ndarray, weights: np.ndarray, inside: np.ndarray) -> None:
        self.cells, place = np.unique(taps, return_inverse=True)
        self._taps, self._weights = place.reshape(taps.shape), (weights * inside[:, None]).astype(np.float32)
        self._matrix = None
        if len(self.cells) <= 24 * taps.shape[1]:
            self._matrix = np.zeros((len(taps), len(self.cells)), np.float32)
            np.add.at(self._matrix, (np.arange(len(taps))[:, None], self._taps), self._weights)

    def of_rows(self, values: np.ndarray) -> np.ndarray:
        return self._summed(values, 1) if self._matrix is None else self._matrix @ values

    def of_columns(self, values: np.ndarray) -> np.ndarray:
        return self._summed(values, 2) if self._matrix is None else values @ self._matrix.T

    def _summed(self, values: np.ndarray, axis: int) -> np.ndarray:
        weights = self._weights.T[:, :, None] if axis == 1 else self._weights.T
        total = values.take(self._taps[:, 0], axis) * weights[0]
        for taps, weight in zip(self._taps.T[1:], weights[1:], strict=True):
            total += values.take(taps, axis) * weight
        return total
