"""A DEM laid under a map, whose cells are divided until they are about as small as the DEM's.

Rows and columns here count those small cells from the origin of the CRS, not from the map's corner. So a
place gets the same result whatever the region, and however the map is tiled.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product

import numpy as np
import pyproj

from solargrid._fields.terrain import Terrain
from solargrid._progress import progress
from solargrid._regions.grid import Grid, Window

PIECE = 256  # small cells on a side that are worked on at once
_TILE = 64  # nodes on a side that are sampled at once, and kept
WGS84 = pyproj.Geod(ellps="WGS84")


def known_heights(dem: Terrain, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Metres at points that broadcast together, NaN where the DEM has none.

    The bundled heights that continue it would stand at its edge as cliffs, and cast shadows.
    """
    if lat.ndim == 2 and lat.shape[1] == 1 and lon.ndim == 1:
        metres = dem.dem.sample_grid(lat[:, 0], lon)[0]
    else:
        metres = dem.dem.sample(lat, lon)[0].astype("float32").reshape(lat.shape)
    if (low := metres < 0).any():  # which may be the sea floor
        metres[low] = dem.sample(*(np.broadcast_to(part, low.shape)[low] for part in (lat, lon)))[0]
    return metres


class Ground:
    def __init__(self, dem: Terrain, grid: Grid) -> None:
        self.dem, self._grid, self._affine = dem, grid, grid.transform
        self._to_lonlat = pyproj.Transformer.from_crs(grid.crs, 4326, always_xy=True)
        self.parts, shift = self._division()
        self._corner = shift + np.array([self._affine.f, self._affine.c])
        self._size = self._affine.e / self.parts[0], self._affine.a / self.parts[1]
        self._first = round(self._affine.f / self._size[0]), round(self._affine.c / self._size[1])
        self._tile = lru_cache(maxsize=1024)(self._sampled)

    def means(
        self, window: Window, wanted: np.ndarray, of: Callable[[Piece], np.ndarray], count: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """The mean over each wanted cell of ``of``, which gives ``count`` values for each small cell.

        Returns (cells, count), in which ground without heights counts as 0, and the share that has heights.
        """
        sums = np.zeros((*wanted.shape, count + 1), "float32")
        pieces = self._pieces(window, wanted & self._near_dem(window))
        for piece, cells, starts in progress(pieces, len(pieces), "Terrain") if len(pieces) > 25 else pieces:
            known = np.isfinite(piece.heights())
            if known.any():
                values = np.dstack([of(piece), known]).astype("float32", copy=False)
                values[~known] = 0
                for axis, edges in enumerate(starts):
                    values = np.add.reduceat(values, edges, axis) if self.parts[axis] > 1 else values
                sums[cells] += values
        means = sums[wanted]
        means /= self.parts[0] * self.parts[1]
        return means[:, :-1], means[:, -1]

    def nodes(self, level: int, rows: range, columns: range) -> np.ndarray:
        """The heights of every 2^level-th small cell. The ranges count such nodes."""
        down, across = (range(span[0] // _TILE, span[-1] // _TILE + 1) for span in (rows, columns))
        tiles = np.block([[self._tile(level, i, j) for j in across] for i in down])
        return tiles[rows[0] % _TILE :, columns[0] % _TILE :][: len(rows), : len(columns)]

    def latlon(self, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        y = self._corner[0] + (rows - self._first[0] + 0.5) * self._size[0]
        return self._latlon(y, self._corner[1] + (columns - self._first[1] + 0.5) * self._size[1])

    def metres(self, rows: np.ndarray, column: float) -> np.ndarray:
        """How far a step of one row and of one column goes, at each row: (rows, east and north, 2)."""
        rows = rows[:, None] + np.array([-0.5, 0, 0.5, 0])
        lat, lon = self.latlon(rows, column + np.array([0, -0.5, 0, 0.5]) + 0 * rows)
        lat = lat.clip(-89.99, 89.99)
        out, back, length = WGS84.inv(lon[:, :2], lat[:, :2], lon[:, 2:], lat[:, 2:])
        heading = np.exp(1j * np.radians(out)) - np.exp(1j * np.radians(back))
        step = length * np.exp(1j * np.angle(heading))
        return np.stack([step.imag, step.real], axis=1)

    def _latlon(self, y: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self._grid.is_lonlat:
            return y, x
        lon, lat = self._to_lonlat.transform(x + 0 * y, y + 0 * x)
        return np.where(np.isfinite(lat), lat, np.nan), np.where(np.isfinite(lon), lon, np.nan)

    def _sampled(self, level: int, i: int, j: int) -> np.ndarray:
        rows, columns = ((np.arange(_TILE) + at * _TILE) * 2**level for at in (i, j))
        if not self._near(*self.latlon(rows[::21, None], columns[::21]), 32 * 2**level).any():
            return np.broadcast_to(np.float32("nan"), (_TILE, _TILE))
        return known_heights(self.dem, *self.latlon(rows[:, None], columns))

    def _near(self, lat: np.ndarray, lon: np.ndarray, cells: int) -> np.ndarray:
        """Whether places may be within about that many small cells of the DEM."""
        lattice, (lat, lon) = self.dem.dem.lattice, np.broadcast_arrays(lat, lon)
        near = np.ones(lat.size, bool)
        positions = lattice.positions(lat.ravel(), lon.ravel())
        for axis, at in zip((lattice.rows, lattice.columns), positions, strict=True):
            near &= axis.wraps | ~(np.abs(at - axis.size / 2) > axis.size / 2 + cells)
        return near.reshape(lat.shape)

    def _division(self) -> tuple[tuple[int, int], np.ndarray]:
        """Into how many parts a cell is cut, down and across; and by how much, as y and x, they are moved.

        Where they can be the DEM's own cells, they are moved onto those, by half a cell at most. Heights
        interpolated between cells would have gentler slopes, and cast a tenth less shade.
        """
        lattice, cell = self.dem.dem.lattice, np.array([self._affine.e, self._affine.a])
        lat, lon = lattice.places(np.array([lattice.rows.size // 2]), np.array([lattice.columns.size // 2]))
        x, y = self._to_lonlat.transform(float(lon[0]), float(lat[0]), direction="INVERSE")
        probes = np.array([y, x]) + np.array([[0, 0], [1, 0], [0, 1]]) * cell / 100
        at = np.transpose(lattice.positions(*self._latlon(*probes.T)))
        spans = np.nan_to_num(100 * np.abs(at[1:] - at[0]), posinf=0)  # the DEM's cells in one of the map's
        parts = np.maximum(np.hypot(*spans.T) + 0.7, 1).astype(int)
        shift = np.zeros(2)
        if np.allclose(spans, np.diag(parts), rtol=1e-4, atol=1e-4):
            past = (probes[0] - [self._affine.f, self._affine.c]) / cell * parts - 0.5
            shift = (past - np.floor(past + 0.501)) * cell / parts
        return (int(parts[0]), int(parts[1])), shift

    def _near_dem(self, window: Window) -> np.ndarray:
        """Judged about every eight small cells."""
        (rows, columns), every = window, max(8 // max(self.parts), 1)
        lon, lat = self._grid.lonlat(
            (slice(rows.start, rows.stop, every), slice(columns.start, columns.stop, every))
        )
        cells = self._near(lat, lon, 2 * every * max(self.parts)).repeat(every, axis=0).repeat(every, axis=1)
        return cells[: rows.stop - rows.start, : columns.stop - columns.start]

    def _pieces(self, window: Window, wanted: np.ndarray) -> list[tuple[Piece, Window, list[np.ndarray]]]:
        """Each with the cells of the window that it touches, and where in it each of those starts."""
        if not wanted.any():
            return []
        runs: list[list[tuple[range, slice, np.ndarray]]] = [[], []]
        for axis, parts in enumerate(self.parts):
            origin = self._first[axis] + window[axis].start * parts
            used = np.flatnonzero(wanted.any(axis=1 - axis))
            start, stop = origin + int(used[0]) * parts, origin + int(used[-1] + 1) * parts
            for low, high in pairwise([start, *range(start // PIECE * PIECE + PIECE, stop, PIECE), stop]):
                cells = slice((low - origin) // parts, (high - 1 - origin) // parts + 1)
                starts = (origin + np.arange(cells.start, cells.stop) * parts - low).clip(0)
                runs[axis].append((range(low, high), cells, starts))
        return [
            (Piece(self, down[0], across[0]), (down[1], across[1]), [down[2], across[2]])
            for down, across in product(*runs)
            if wanted[down[1], across[1]].any()
        ]


@dataclass(frozen=True)
class Piece:
    """A rectangle of small cells, inside one square of PIECE by PIECE."""

    ground: Ground
    rows: range
    columns: range

    def heights(self, margin: int = 0) -> np.ndarray:
        return self.ground.nodes(0, widened(self.rows, margin), widened(self.columns, margin))

    @property
    def lat(self) -> np.ndarray:
        """Of each cell, to within four columns."""
        eighths, eighth = np.unique(np.array(self.columns) // 8, return_inverse=True)
        lat = self.ground.latlon(np.array(self.rows)[:, None], 8 * eighths + 3.5)[0]
        return np.nan_to_num(lat + 0 * eighths)[:, eighth]

    def metres(self) -> tuple[np.ndarray, np.ndarray]:
        """`Ground.metres` in the middle of the square, and on each row of the piece."""
        row, column = (span[0] // PIECE * PIECE + PIECE / 2 for span in (self.rows, self.columns))
        steps = self.ground.metres(np.array([row, *self.rows]), column)
        if not np.isfinite(steps).all():  # at the rim of a projection
            steps = self.ground.metres(
                np.array([np.mean(self.rows), *self.rows]), float(np.mean(self.columns))
            )
            steps = np.where(np.isfinite(steps), steps, 1e6 * np.eye(2))
        return steps[0], steps[1:]

    def gradient(self) -> np.ndarray:
        """Rise per metre eastward and northward, (2, rows, columns), by Horn's method, as a GIS has it."""
        heights = self.heights(1)
        per_step = np.stack([_horn(heights), _horn(heights.T).T])
        inverse = np.linalg.inv(self.metres()[1]).astype("float32")
        return np.einsum("rsd,src->drc", inverse, per_step)


def widened(span: range, margin: int) -> range:
    return range(span.start - margin, span.stop + margin)


def _horn(heights: np.ndarray) -> np.ndarray:
    """The rise per row, from those of the six steps around each cell that are known."""
    steps = np.diff(heights, axis=0)
    sums = np.stack([np.nan_to_num(steps), np.isfinite(steps).astype("float32")])
    sums = sums[:, 1:] + sums[:, :-1]
    rise, count = sums[..., :-2] + 2 * sums[..., 1:-1] + sums[..., 2:]
    return rise / np.maximum(count, 1)
