"""Fill the gaps in a raster, such as the sea in a grid made for land."""

import math
from dataclasses import dataclass

import numpy as np

from solargrid._errors import InputError
from solargrid._fields.sampling.cells import Blocks, Held
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import Kernel
from solargrid._fields.sampling.lattice import Lattice
from solargrid._io.rasters import Raster

LARGEST_HELD = 16_000_000  # values; a larger raster is read by windows
WINDOWED_REACH = 64  # cells
_NEIGHBOURS = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]).T


def filled_field(raster: Raster, kernel: Kernel, margin: float = 0.5) -> GriddedField:
    """A field whose gaps are filled: all of them, or in a large raster those near the data."""
    lattice, shape = Lattice(raster, margin), (raster.bands, *raster.shape)
    width, wraps = lattice.columns.size, lattice.columns.wraps
    if math.prod(shape) > LARGEST_HELD:
        blocks = Blocks(_FilledWindows(raster, WINDOWED_REACH, width, wraps), shape, raster.block)
        return GriddedField(raster.label, raster.paths, raster.bands, lattice, blocks, kernel)
    values = raster.read()[:, :, :width]
    gaps = np.isnan(values)
    if (empty := gaps.all(axis=(1, 2))).any():
        where = "any cell" if empty.all() else f"month {empty.argmax() + 1}"
        raise InputError(
            f"{raster.name} has no valid value in {where}. Check its values, unit and nodata mark."
        )
    original = Held(np.where(gaps.all(axis=0), np.nan, 1)[None]) if gaps.any() else None
    cells = Held(_soften(fill(values, max(shape), wraps=wraps), gaps, wraps))
    return GriddedField(raster.label, raster.paths, raster.bands, lattice, cells, kernel, original=original)


def fill(values: np.ndarray, reach: int, *, wraps: bool = False) -> np.ndarray:
    """Grow (bands, rows, columns) into its gaps, one ring of cells at a time.

    Each new cell is the mean of its neighbours with values, so nothing leaves the range of the data,
    and no cell depends on any that is more than ``reach`` cells away.
    """
    gaps = np.isnan(values)
    if not gaps.any():
        return values
    if not (gaps == gaps[0]).all():
        return np.concatenate([fill(band[None], reach, wraps=wraps) for band in values])
    known, cells = ~gaps[0].ravel(), np.nan_to_num(values.reshape(len(values), -1).T.copy(), copy=False)
    ring = np.flatnonzero(gaps[0] & _beside(~gaps[0], wraps))
    for _ in range(reach):
        if not len(ring):
            break
        around = _around(ring, gaps[0].shape, wraps)
        cells[ring] = cells[around].sum(axis=0) / known[around].sum(axis=0)[:, None]
        known[ring] = True
        ring = np.unique(around[~known[around]])
    cells[~known] = np.nan
    return np.ascontiguousarray(cells.T).reshape(values.shape)


def _soften(values: np.ndarray, gaps: np.ndarray, wraps: bool) -> np.ndarray:
    """Blur the seams where values from two coasts meet, the more widely the further out they lie."""
    gaps = gaps[:1] if (gaps == gaps[0]).all() else gaps
    if all(_beside(~band, wraps).all() for band in gaps):
        return values
    from scipy.ndimage import minimum_filter, uniform_filter

    mode = "nearest", "nearest", "wrap" if wraps else "nearest"
    for reach in (16, 6, 2, 1):
        far = minimum_filter(gaps, (1, reach // 2 * 2 + 1, reach // 2 * 2 + 1), mode=mode)
        np.copyto(values, uniform_filter(values, (1, 2 * reach + 1, 2 * reach + 1), mode=mode), where=far)
    return values


def _beside(mask: np.ndarray, wraps: bool) -> np.ndarray:
    wide = np.pad(np.pad(mask, ((1, 1), (0, 0))), ((0, 0), (1, 1)), "wrap" if wraps else "constant")
    wide = wide[:-2] | wide[1:-1] | wide[2:]
    return wide[:, :-2] | wide[:, 1:-1] | wide[:, 2:]


def _around(cells: np.ndarray, shape: tuple[int, ...], wraps: bool) -> np.ndarray:
    """The eight neighbours of each cell. Beyond an edge stands the cell itself, which has no value yet."""
    rows, columns = np.array(np.divmod(cells, shape[1]))[:, None] + _NEIGHBOURS[:, :, None]
    columns = columns % shape[1] if wraps else columns
    inside = (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
    return np.where(inside, rows * shape[1] + columns, cells)


@dataclass(frozen=True, eq=False)
class _FilledWindows:
    """Fills a window from a border as wide as the reach, so that neighbouring windows agree."""

    raster: Raster
    reach: int
    width: int
    wraps: bool

    def __call__(self, rows: slice, columns: slice) -> np.ndarray:
        values = self.raster.read(rows, columns)
        if not np.isnan(values).any():
            return values
        tall = slice(max(rows.start - self.reach, 0), min(rows.stop + self.reach, self.raster.shape[0]))
        wide = np.arange(columns.start - self.reach, columns.stop + self.reach)
        wide = wide if self.wraps else wide[(wide >= 0) & (wide < self.width)]
        pieces = np.split(wide % self.width, np.flatnonzero(np.diff(wide // self.width)) + 1)
        bordered = np.concatenate(
            [self.raster.read(tall, slice(int(p[0]), int(p[-1]) + 1)) for p in pieces], 2
        )
        top, left = rows.start - tall.start, columns.start - wide[0]
        return fill(bordered, self.reach)[
            :, top : top + values.shape[1], left : left + values.shape[2]
        ].copy()
