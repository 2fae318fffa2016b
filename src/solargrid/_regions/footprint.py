"""The cells that an area overlaps, as runs along the rows of a grid.

Runs take memory in proportion to the outline, not the area, and are found once for the whole grid. So a
mask is the same however the grid is tiled, and needs neither GEOS nor GDAL in the threads that ask for it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from affine import Affine

ROUNDING = 1e-6  # of a cell: an outline this close to a cell's edge runs along it


@dataclass(frozen=True, eq=False)
class Footprint:
    """Cells ``starts[i]`` up to ``stops[i]``, counted row by row with one spare cell after each row."""

    starts: np.ndarray
    stops: np.ndarray
    stride: int

    @classmethod
    def of(cls, area: shapely.Geometry, transform: Affine, shape: tuple[int, int]) -> Self:
        edges, stride = _edges(area, transform), shape[1] + 1
        row, first, last = np.concatenate([_inner_runs(*edges), _border_runs(*edges)], axis=1).astype(int)
        first, last = np.clip([first, last], 0, shape[1])
        real = (first < last) & (row >= 0) & (row < shape[0])
        starts, stops = np.sort((row * stride + first)[real]), np.sort((row * stride + last)[real])
        apart = np.flatnonzero(starts[1:] > stops[:-1])
        return cls(np.append(starts[:1], starts[apart + 1]), np.append(stops[apart], stops[-1:]), stride)

    def mask(self, rows: slice, columns: slice) -> np.ndarray:
        height, width = rows.stop - rows.start, columns.stop - columns.start
        band = slice(*np.searchsorted(self.starts, [rows.start * self.stride, rows.stop * self.stride]))
        row = self.starts[band] // self.stride
        runs = np.stack([self.starts[band], self.stops[band]]) - row * self.stride - columns.start
        runs = np.clip(runs, 0, width) + (row - rows.start) * width
        lengths = np.diff(runs.T.ravel(), prepend=0, append=height * width)  # out, in, out, ...
        return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths).reshape(height, width)

    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        """Row and column of the first and last cell of every run."""
        return np.divmod(np.append(self.starts, self.stops - 1), self.stride)


def _edges(area: shapely.Geometry, transform: Affine) -> tuple[np.ndarray, ...]:
    """Column and row of the upper end of each edge, then of its lower end."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(area)), return_index=True)
    points = _snapped((points - [transform.c, transform.f]) / [transform.a, transform.e])
    start, end = points[:-1][ring[:-1] == ring[1:]], points[1:][ring[:-1] == ring[1:]]
    downward = start[:, 1:] <= end[:, 1:]
    return (*np.where(downward, start, end).T, *np.where(downward, end, start).T)


def _inner_runs(x0: np.ndarray, y0: np.ndarray, x1: np.ndarray, y1: np.ndarray) -> np.ndarray:
    """Cells with their centre inside: between each odd crossing of a row's middle and the next."""
    edge, row = _each_row(np.ceil(y0 - 0.5), np.ceil(y1 - 0.5))
    x = x0[edge] + (row + 0.5 - y0[edge]) / (y1 - y0)[edge] * (x1 - x0)[edge]
    order = np.lexsort((x, row))
    column = np.ceil(x[order] - 0.5)
    return np.stack([row[order][::2], column[::2], column[1::2]])


def _border_runs(x0: np.ndarray, y0: np.ndarray, x1: np.ndarray, y1: np.ndarray) -> np.ndarray:
    """Cells that an edge passes through."""
    edge, row = _each_row(np.floor(y0), np.ceil(y1))
    rise = (y1 - y0)[edge]
    along = np.clip((np.stack([row, row + 1]) - y0[edge]) / np.where(rise > 0, rise, 1), 0, 1)
    along[1, rise == 0] = 1
    x = _snapped(x0[edge] + along * (x1 - x0)[edge])
    return np.stack([row, np.floor(x.min(axis=0)), np.ceil(x.max(axis=0))])


def _each_row(first: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    counts = (stop - first).astype(int)
    edge = np.repeat(np.arange(len(counts)), counts)
    return edge, first[edge] + np.arange(len(edge)) - (counts.cumsum() - counts)[edge]


def _snapped(values: np.ndarray) -> np.ndarray:
    return np.where(np.abs(values - np.rint(values)) < ROUNDING, np.rint(values), values)
