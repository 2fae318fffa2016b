"""How high the terrain stands around each cell of a map, or around one site.

For a map, all cells step along a direction together, which is a shift of the whole array. Only the first
few steps are taken cell by cell. Each doubling of the distance is then searched on nodes twice as far apart,
and passed down: so the work hardly grows with the reach.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solargrid._fields.terrain import Terrain
from solargrid._shade.ground import WGS84, Ground, Piece, known_heights, widened

DIRECTIONS = 48
AZIMUTHS = np.arange(DIRECTIONS) * 2 * np.pi / DIRECTIONS  # clockwise from true north
REACH = 50_000.0  # m. Beyond it even 3,000 m stands at only 3°
_STEPS = 24  # on each level
_RIDGE_LEVELS = 2  # coarse levels that keep ridges too thin for their nodes
_EARTH = 6_371_000.0  # m
_FLAT = 10_000.0  # m within which the Earth's curve is under 0.05°
_COUNTS = np.arange(1, _STEPS + 1, dtype="float32")
_NEARNESS = 1 / _COUNTS
_RUN = 65_536  # cells at a time, which stay in the processor's cache


def horizons(piece: Piece) -> np.ndarray:
    """The tangent of the horizon's elevation, 0 or more, as (DIRECTIONS, rows, columns)."""
    middle, by_row = piece.metres()
    steps = np.linalg.solve(middle, [np.sin(AZIMUTHS), np.cos(AZIMUTHS)])
    lengths = 1 / np.abs(steps).max(axis=0)  # m of a step that crosses one whole row or column
    steps *= lengths
    depths = np.ceil(np.log2(np.maximum(REACH / _STEPS / lengths, 1))).astype(int).clip(max=14)
    levels = [_Level(piece.ground, 0, piece.rows, piece.columns)]
    while len(levels) <= depths.max():
        levels.append(levels[-1].coarser())
    result = np.empty((DIRECTIONS, len(piece.rows), len(piece.columns)), "float32")
    for out, step, length, depth in zip(result, steps.T, lengths, depths, strict=True):
        far, ray = None, _Ray.of(step, float(length))
        for level in levels[depth:0:-1]:
            far = level.obstacles(ray, far)
        np.divide(levels[0].rise(ray, far), np.linalg.norm(by_row @ step, axis=1)[:, None], out=out)
    return result


class _Ray(NamedTuple):
    """Each step in one direction lands on a row or a column, between two cells along it."""

    cells: np.ndarray  # (2, steps, row and column)
    share: np.ndarray  # of the second
    drop: np.ndarray  # m by which the Earth has curved away, on level 0
    length: float  # m

    @classmethod
    def of(cls, step: np.ndarray, length: float) -> _Ray:
        at = np.round(_COUNTS[:, None] * step, 4)
        cells, drop = np.array([np.floor(at), np.ceil(at)], int), (_COUNTS * length) ** 2 / 2 / _EARTH
        return cls(cells, (at % 1).sum(axis=1, dtype="float32"), drop, length)


class _Level:
    """Nodes 2^level cells apart. Distances count steps of level 0, so a rise is in metres per such step.

    What a node sees is passed down as two numbers: 1 / distance, and the obstacle's height over its distance.
    A finer node between coarse ones can then work out the rise from its own height.
    """

    def __init__(self, ground: Ground, level: int, rows: range, columns: range) -> None:
        self._ground, self._level, self._rows, self._columns = ground, level, rows, columns
        margin = _STEPS + 1
        around = _heights(ground, level, widened(rows, margin), widened(columns, margin))
        self._here = around[margin:-margin, margin:-margin]
        # In the flattened array, the cells at one offset from all the nodes are one run.
        self._width, self._start = around.shape[1], margin * (around.shape[1] + 1)
        self._size = (len(rows) - 1) * self._width + len(columns)
        self._runs = sliding_window_view(np.ascontiguousarray(around).ravel(), self._size)
        self._known = np.isfinite(self._here)
        self._ground_or_0 = np.where(self._known, self._here, 0)
        self._weight: np.ndarray | None = None

    def coarser(self) -> _Level:
        rows, columns = (range(span.start // 2, span.stop // 2 + 1) for span in (self._rows, self._columns))
        level = _Level(self._ground, self._level + 1, rows, columns)
        # Beside the DEM's edge, the coarse nodes that have heights stand for those that do not.
        if not level._known.all():
            self._weight = 1 / np.maximum(self._from_coarser(level._known.astype("float32")), 1e-6)
        return level

    def rise(self, ray: _Ray, far: np.ndarray | None) -> np.ndarray:
        """To the highest obstacle."""
        best = np.zeros(len(self._rows) * self._width, "float32")
        steps, rise = self._steps(ray), np.empty(self._size, "float32")
        for start in range(0, self._size, _RUN):
            run = slice(start, min(start + _RUN, self._size))
            here, highest, out = self._runs[self._start, run], best[run], rise[: run.stop - start]
            for first, second, share, nearness, drop in zip(*steps, strict=True):
                lower, upper = self._runs[first, run], self._runs[second, run]
                np.fmax(highest, _rises(here, lower, upper, share, nearness, drop, out), out=highest)
        return self._shaped(best) if far is None else np.fmax(self._shaped(best), self._seen(far)[0])

    def obstacles(self, ray: _Ray, far: np.ndarray | None) -> np.ndarray:
        """The highest obstacle of this level and the coarser ones, as the two numbers, (2, rows, columns).

        These levels are small, so all their steps are taken at once.
        """
        found = np.zeros((2, len(self._rows) * self._width), "float32")
        first, second, *numbers = self._steps(ray)
        share, nearness, drop = (values[:, None] for values in numbers)
        for start in range(0, self._size, _RUN // 4):
            run = slice(start, min(start + _RUN // 4, self._size))
            lower, upper = self._runs[first, run], self._runs[second, run]
            rises = _rises(self._runs[self._start, run], lower, upper, share, nearness, drop, upper)
            np.fmax.reduce(rises, axis=0, initial=0, out=found[0, run])
            np.maximum.reduce((rises == found[0, run]) * nearness, axis=0, out=found[1, run])
        found = self._shaped(found)
        if far is not None:
            beyond = self._seen(far)
            farther = beyond[0] > found[0]
            found = np.array([np.fmax(found[0], beyond[0]), found[1] + farther * (beyond[1] - found[1])])
        found[0] += self._ground_or_0 * found[1]
        return found

    def _steps(self, ray: _Ray) -> list[np.ndarray]:
        """For each: where the runs of its two cells start, the second's share, 1 / distance, and the drop."""
        taken, scale = slice(_STEPS // 2 if self._level else 0, None), 2.0**self._level
        first, second = self._start + ray.cells[:, taken] @ (self._width, 1)
        drop = ray.drop[taken] * scale**2 * (_STEPS * scale * ray.length > _FLAT)
        return [first, second, ray.share[taken], _NEARNESS[taken] / scale, drop]

    def _seen(self, far: np.ndarray) -> np.ndarray:
        """The rise to the coarser levels' obstacles, and 1 / distance."""
        seen = self._from_coarser(far)
        if self._weight is not None:
            seen *= self._weight
        seen[0] -= self._here * seen[1]
        return seen

    def _from_coarser(self, values: np.ndarray) -> np.ndarray:
        fine = _doubled(values)[..., self._rows.start % 2 :, self._columns.start % 2 :]
        return fine[..., : len(self._rows), : len(self._columns)]

    def _shaped(self, flat: np.ndarray) -> np.ndarray:
        return flat.reshape(*flat.shape[:-1], -1, self._width)[..., : len(self._columns)]


def _rises(
    here: np.ndarray, lower: np.ndarray, upper: np.ndarray, share: np.ndarray, nearness: np.ndarray,
    drop: np.ndarray, out: np.ndarray,
) -> np.ndarray:  # fmt: skip
    np.subtract(upper, lower, out=out)
    out *= share
    out += lower
    out -= here
    if drop.flat[-1]:
        out -= drop
    out *= nearness
    return out


def _heights(ground: Ground, level: int, rows: range, columns: range) -> np.ndarray:
    if not 0 < level <= _RIDGE_LEVELS:
        return ground.nodes(level, rows, columns)
    heights = _heights(
        ground, level - 1, *(range(2 * span.start, 2 * span.stop + 1) for span in (rows, columns))
    )
    for _ in "yx":  # a crest between two nodes is moved onto the first
        first, between, second = heights[:-1:2], heights[1::2], heights[2::2]
        heights = np.where(between > np.maximum(first, second), between, first).T
    return heights


def _doubled(values: np.ndarray) -> np.ndarray:
    """With the means of neighbours put in between the rows and the columns."""
    *bands, rows, columns = values.shape
    fine = np.empty((*bands, 2 * rows - 1, 2 * columns - 1), "float32")
    fine[..., ::2, ::2] = values
    half = values / 2
    np.add(half[..., 1:], half[..., :-1], out=fine[..., ::2, 1::2])
    half = fine[..., ::2, :] / 2
    np.add(half[..., 1:, :], half[..., :-1, :], out=fine[..., 1::2, :])
    return fine


def site_horizon(dem: Terrain, lat: float, lon: float, azimuths: np.ndarray = AZIMUTHS) -> np.ndarray:
    """The same at one place, by azimuth in radians, along geodesics."""
    cell = min(1000 * dem.cell_km, REACH / 2)
    far = np.geomspace(40, max(REACH / cell, 41), math.ceil(40 * math.log(max(REACH / cell / 40, 1.1))))
    metres = cell * np.concatenate([np.arange(1, 40, 0.5), far])
    rises = _rises_around(dem, lat, lon, np.degrees(azimuths)[:, None], metres) - metres / 2 / _EARTH
    return np.fmax.reduce(rises, axis=1, initial=0)


def _rises_around(
    dem: Terrain, lat: float, lon: float, degrees: np.ndarray, metres: np.ndarray
) -> np.ndarray:
    start = np.zeros(np.broadcast(degrees, metres).shape)
    lons, lats, _ = WGS84.fwd(start + lon, start + lat, start + degrees, start + metres)
    return (known_heights(dem, lats, lons) - known_heights(dem, np.array([lat]), np.array([lon]))) / metres


def site_gradient(dem: Terrain, lat: float, lon: float) -> np.ndarray:
    """Rise per metre eastward and northward, over a cell's length to each side."""
    rises = _rises_around(dem, lat, lon, np.array([90.0, 0, 270, 180]), np.array(1000 * dem.cell_km))
    sides = np.array([rises[:2], -rises[2:]])
    return np.nansum(sides, axis=0) / np.maximum(np.isfinite(sides).sum(axis=0), 1)
