"""A raster continued a little beyond its data, with a weight that fades across that fringe.

Both come from a copy on cells of about 5 km, which is made block by block as it is needed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from solargrid._fields.sampling.cells import Blocks
from solargrid._fields.sampling.field import Bounds, Field, points
from solargrid._fields.sampling.gaps import fill
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import b_spline, cubic, linear
from solargrid._fields.sampling.lattice import Lattice
from solargrid._io.rasters.raster import Label, Raster

_COARSE_KM = 5.0
# The weight is 1 up to the first distance from a cell with data, and falls to 0 over the second.
_FULL_KM, _FADE_KM = 10.0, 40.0
_LEAST_CELLS = 1.5  # of either
_SLAB = 4_000_000  # values read at once


def fringed(raster: Raster) -> tuple[Field, Field]:
    """The values, which are not negative, and the weight."""
    lattice = Lattice(raster)
    factor = max(1, round(_COARSE_KM / lattice.cell_km))
    while lattice.columns.wraps and lattice.columns.size % factor:
        factor -= 1
    km = factor * lattice.cell_km
    full, fade = (max(_LEAST_CELLS, distance / km) for distance in (_FULL_KM, _FADE_KM))
    reach = math.ceil(full + fade) + 4  # with room for the kernels
    coarse, wraps = _coarse(raster, lattice, factor, reach), lattice.columns.wraps
    means = Blocks(coarse.read, (coarse.bands, *coarse.shape), coarse.block)

    def derived(work: Callable[[np.ndarray], np.ndarray], bands: int) -> Raster:
        return replace(
            coarse, layers=_Bordered(means, coarse.shape, wraps, reach, work), band_of=np.arange(bands)
        )

    filled = replace(
        GriddedField.of(derived(partial(fill, reach=reach), raster.bands), cubic), limits=(0, np.inf)
    )
    distance = GriddedField.of(derived(partial(_distance, reach), 1), b_spline)
    weight = _Weight(raster.label, raster.paths, distance, full, fade)
    if factor == 1:
        return filled, weight
    return _Filled(raster.label, raster.paths, raster.bands, GriddedField.of(raster, linear), filled), weight


def _coarse(raster: Raster, lattice: Lattice, factor: int, reach: int) -> Raster:
    """Means of squares of cells, inside a border of ``reach`` empty ones where the globe has room."""
    rows, columns = (
        np.arange(-reach, -(-axis.size // factor) + reach) for axis in (lattice.rows, lattice.columns)
    )
    if lattice.columns.wraps:
        columns = columns[reach:-reach]
    elif lattice.columns.middle is not None:  # longitudes, which must not meet round the globe
        room = int((360 / abs(lattice.columns.step * factor) - (len(columns) - 2 * reach) - 1) // 2)
        spare = reach - max(0, min(reach, room))
        columns = columns[spare : len(columns) - spare]
    y, x = (
        axis.coordinate((cells + 0.5) * factor - 0.5)
        for axis, cells in ((lattice.rows, rows), (lattice.columns, columns))
    )
    if lattice.columns.middle is not None:
        rows, y = rows[np.abs(y) <= 90.01], y[np.abs(y) <= 90.01]
    # Files in strips are decoded across their whole width.
    block = (256, 256) if factor == 1 else (16, 512) if raster.block[1] > 4 * raster.block[0] else (64, 64)
    means = _Means(raster, (lattice.rows.size, lattice.columns.size), factor, int(rows[0]), int(columns[0]))
    return replace(raster, x=x, y=y, cell=None, layers=means, block=block)


@dataclass(frozen=True, eq=False)
class _Means:
    raster: Raster
    shape: tuple[int, int]
    factor: int
    top: int  # the first row and column, counted in squares from the raster's own
    left: int

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        top, left, size = rows.start + self.top, columns.start + self.left, self.factor
        means = np.full(
            (self.raster.bands, rows.stop - rows.start, columns.stop - columns.start), np.nan, "f4"
        )
        height, width = (-(-cells // size) for cells in self.shape)
        bottom, right = min(top + means.shape[1], height), min(left + means.shape[2], width)
        if right > (first := max(left, 0)):
            step = max(1, _SLAB // (len(means) * size**2 * (right - first)))
            for row in range(max(top, 0), bottom, step):
                last = min(row + step, bottom)
                window = (
                    slice(a * size, min(b * size, n))
                    for a, b, n in zip((row, first), (last, right), self.shape, strict=True)
                )
                means[:, row - top : last - top, first - left : right - left] = self._reduced(
                    self.raster.read(*window)
                )
        return means[layers]

    def _reduced(self, values: np.ndarray) -> np.ndarray:
        if self.factor == 1:
            return values
        known = ~np.isnan(values)
        values[~known] = 0
        rows, columns = (np.arange(0, size, self.factor) for size in values.shape[1:])
        total, count = (
            np.add.reduceat(np.add.reduceat(a, columns, 2, "f4"), rows, 1) for a in (values, known)
        )
        return total / np.where(count > 0, count, np.nan)


@dataclass(frozen=True, eq=False)
class _Bordered:
    """Works on a window with a border as wide as the reach, so that neighbouring windows agree."""

    cells: Blocks
    shape: tuple[int, int]
    wraps: bool
    reach: int
    work: Callable[[np.ndarray], np.ndarray]

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        tall = np.arange(max(rows.start - self.reach, 0), min(rows.stop + self.reach, self.shape[0]))
        wide = np.arange(columns.start - self.reach, columns.stop + self.reach)
        wide = wide if self.wraps else wide[(wide >= 0) & (wide < self.shape[1])]
        distinct, place = np.unique(wide % self.shape[1], return_inverse=True)
        done = self.work(self.cells.crossing(tall, distinct)[:, :, place])
        return done[
            layers,
            rows.start - tall[0] : rows.stop - tall[0],
            columns.start - wide[0] : columns.stop - wide[0],
        ].copy()


def _distance(reach: int, values: np.ndarray) -> np.ndarray:
    """In cells, from the nearest with data."""
    from scipy.ndimage import distance_transform_edt

    gaps = np.isnan(values).any(axis=0)
    distance = np.full(gaps.shape, reach) if gaps.all() else distance_transform_edt(gaps)
    return np.minimum(distance, reach).astype(np.float32)[None]


@dataclass(frozen=True, eq=False)
class _Weight(Field):
    label: Label
    paths: tuple[Path, ...]
    distance: GriddedField
    full: float
    fade: float
    bands = 1

    def sample(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self._eased(self.distance.sample(lat, lon))

    def sample_grid(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self._eased(self.distance.sample_grid(lat, lon))

    def covers(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return np.ones(len(points(lat, lon)[0]), bool)

    def crop(self, bounds: Bounds) -> Field:
        return replace(self, distance=self.distance.crop(bounds))

    def _eased(self, distance: np.ndarray) -> np.ndarray:
        near = np.nan_to_num(1 - (distance - self.full) / self.fade).clip(0, 1)
        return near * near * (3 - 2 * near)


@dataclass(frozen=True, eq=False)
class _Filled(Field):
    """The raster's own cells, blended into the coarse copy in their gaps."""

    label: Label
    paths: tuple[Path, ...]
    bands: int
    fine: GriddedField
    coarse: GriddedField

    def sample(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        lat, lon = points(lat, lon)
        values, weight = self.fine.sums(lat, lon)
        if weight is not None:
            gaps = (weight != 1).any(axis=0)
            values[:, gaps] += (1 - weight[:, gaps]) * self.coarse.sample(lat[gaps], lon[gaps])
        return values

    def sample_grid(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        values, weight = self.fine.grid_sums(lat, lon)
        return values if weight is None else values + (1 - weight) * self.coarse.sample_grid(lat, lon)

    def covers(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self.coarse.covers(lat, lon)

    def crop(self, bounds: Bounds) -> Field:
        return replace(self, fine=self.fine.crop(bounds), coarse=self.coarse.crop(bounds))
