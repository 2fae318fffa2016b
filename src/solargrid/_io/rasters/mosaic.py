"""Tiles as one raster, on the cells of the finest. Nothing is read until a window is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from solargrid._errors import InputError
from solargrid._io.rasters.raster import Layers, Raster, joined

if TYPE_CHECKING:
    import pyproj

_LONGEST = 5_000_000  # cells on a side: the world at 10 m
_METRES_PER_DEGREE = 111_195


def mosaic(tiles: Sequence[Raster]) -> Raster:
    """Where tiles overlap, the finer one is used, or else the smaller; the others fill its gaps."""
    if len(tiles) == 1:
        return tiles[0]
    for tile in tiles:
        if tile.to_pixel is not None or (min(tile.shape) == 1 and tile.cell is None):
            raise InputError(
                f"{tile.name} is rotated or one cell wide, and cannot be a tile. Merge them in a GIS."
            )
    order = sorted(tiles, key=lambda tile: (float(f"{_cell_area(tile):.3g}"), np.prod(tile.shape)))
    first, boxes = order[0], extents(order)
    (height, width), (west, south), (east, north) = _cell(first), boxes[:, :2].min(0), boxes[:, 2:].max(0)
    if max((east - west) / width, (north - south) / height) > _LONGEST:
        raise InputError(
            f"{joined(tiles).name} lie too far apart to be one grid. Give the region's tiles alone."
        )
    x = _centres(boxes[0, 0], width, west, east)
    y = _centres(boxes[0, 1], height, south, north)[::-1]
    placed = [_placed(tile, box, first, x, y) for tile, box in zip(order, boxes, strict=True)]
    return replace(
        joined(tiles),
        x=x,
        y=y,
        crs=first.crs,
        cell=(height, width),
        block=first.block,
        layers=_Mosaic(placed, np.array([tile.span for tile in placed]), x, y, len(first.band_of)),
    )


def extents(tiles: Sequence[Raster]) -> np.ndarray:
    """The west, south, east and north of each, in the coordinates of the first, and unbroken at 180°."""
    boxes = np.array([_extent(tile, tiles[0]) for tile in tiles])
    if _in_degrees(tiles[0]):
        middles = boxes[:, ::2].mean(1)
        order = np.sort(middles % 360)
        start = order[np.diff(order, prepend=order[-1] - 360).argmax()] - 1e-6
        turns = np.round(((middles - start) % 360 + start - middles) / 360)
        boxes[:, ::2] += 360 * (turns - turns[0])[:, None]
    return boxes


def overlaps(tiles: Sequence[Raster]) -> np.ndarray:
    """The share of each tile's extent (rows) that lies in each other's (columns)."""
    boxes = extents(tiles)
    low, high = boxes[:, None, :2], boxes[:, None, 2:]
    common = (np.minimum(high, boxes[:, 2:]) - np.maximum(low, boxes[:, :2])).clip(0).prod(-1)
    return common / (high - low).prod(-1) * (1 - np.eye(len(tiles)))


def are_neighbours(one: Raster, other: Raster) -> bool:
    """Whether two rasters have cells of one kind, and touch without much overlap."""
    if not np.allclose(_cell(one), _cell(other), rtol=1e-3) or _transformer(one, other) is not None:
        return False
    boxes = extents([one, other])
    apart = (boxes[:, :2].max(0) - boxes[:, 2:].min(0)) / _cell(one)[::-1]
    return bool(apart.max() < 1.5 and overlaps([one, other]).max() <= 0.5)


def _extent(tile: Raster, like: Raster) -> tuple[float, float, float, float]:
    height, width = _cell(tile)
    box = (
        tile.x.min() - width / 2,
        tile.y.min() - height / 2,
        tile.x.max() + width / 2,
        tile.y.max() + height / 2,
    )
    if (transformer := _transformer(tile, like)) is None:
        return box
    west, south, east, north = transformer.transform_bounds(*box)
    if not np.isfinite([west, south, east, north]).all():
        raise InputError(
            f"{tile.name} lies beyond what the CRS of {like.name} can show. Merge them in a GIS."
        )
    return west, south, east + 360 * (east < west), north


def _transformer(source: Raster, target: Raster) -> "pyproj.Transformer | None":
    if source.crs is target.crs or source.crs == target.crs:
        return None
    import pyproj

    one, other = (pyproj.CRS(4326) if raster.crs is None else raster.crs for raster in (source, target))
    if one.equals(other, ignore_axis_order=True):
        return None
    return pyproj.Transformer.from_crs(one, other, always_xy=True)


def _in_degrees(raster: Raster) -> bool:
    return raster.crs is None or raster.crs.is_geographic


def _cell(raster: Raster) -> tuple[float, float]:
    height, width = (float(np.ptp(axis)) / max(len(axis) - 1, 1) for axis in (raster.y, raster.x))
    return raster.cell or (height or width or 1, width or height or 1)


def _cell_area(raster: Raster) -> float:
    """Roughly in m², to rank tiles of different systems."""
    return float(np.prod(_cell(raster))) * (_METRES_PER_DEGREE**2 if _in_degrees(raster) else 1)


def _centres(edge: float, size: float, low: float, high: float) -> np.ndarray:
    first, last = np.floor((low - edge) / size + 0.5), np.ceil((high - edge) / size - 0.5)
    return edge + size * (np.arange(first, last) + 0.5)


@dataclass(frozen=True, eq=False)
class _Tile:
    layers: Layers
    x: np.ndarray
    y: np.ndarray
    span: tuple[int, int, int, int]  # top, bottom, left and right, among the mosaic's cells
    aligned: bool  # its cells are the mosaic's
    cell: tuple[float, float]
    in_degrees: bool
    from_mosaic: "pyproj.Transformer | None"

    def copied(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        """A window of an aligned tile, counted from the north-west."""
        down, along = (1 if self.y[0] >= self.y[-1] else -1), (1 if self.x[0] <= self.x[-1] else -1)
        rows = rows if down > 0 else slice(len(self.y) - rows.stop, len(self.y) - rows.start)
        columns = columns if along > 0 else slice(len(self.x) - columns.stop, len(self.x) - columns.start)
        return self.layers(layers, rows, columns)[:, ::down, ::along]

    def resampled(self, layers: slice, y: np.ndarray, x: np.ndarray) -> np.ndarray:
        """Bilinear between its cells, and level over their outer halves, so that it meets its neighbours."""
        y, x = y[:, None], x[None]
        if self.from_mosaic is not None:
            plane = np.array(np.broadcast_arrays(x, y))
            # pyproj takes an array of one value for a scalar, with a warning from NumPy.
            east, north = (a.ravel().tolist() if a.size == 1 else a for a in plane)
            x, y = np.reshape(self.from_mosaic.transform(east, north), plane.shape)
        if self.in_degrees:
            x = x - 360 * np.round((x - self.x.mean()) / 360)
        rows, columns = _positions(self.y, y, self.cell[0]), _positions(self.x, x, self.cell[1])
        if not (inside := np.isfinite(rows + columns)).any():
            return np.array(np.nan)
        (down, rows), (along, columns) = _window(rows, len(self.y)), _window(columns, len(self.x))
        cells = self.layers(layers, down, along)
        total, weight = np.zeros((2, len(cells), *inside.shape), np.float32)
        for row, tall in _taps(rows):
            for column, wide in _taps(columns):
                values = cells[:, row, column]
                total += np.nan_to_num(values) * tall * wide
                weight += np.isfinite(values) * tall * wide
        return total / np.where(inside & (weight > 0.49), weight, np.nan)


def _positions(centres: np.ndarray, wanted: np.ndarray, size: float) -> np.ndarray:
    order = np.argsort(centres)
    inside = np.abs(wanted - (centres[0] + centres[-1]) / 2) <= np.ptp(centres) / 2 + size * 0.501
    return np.where(inside, np.interp(wanted, centres[order], order), np.nan)


def _window(positions: np.ndarray, size: int) -> tuple[slice, np.ndarray]:
    start, stop = int(np.nanmin(positions)), min(int(np.nanmax(positions)) + 2, size)
    return slice(start, stop), np.nan_to_num(positions - start)


def _taps(positions: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    share = (positions % 1).astype(np.float32)
    return [(positions.astype(int), 1 - share), (np.ceil(positions).astype(int), share)]


def _placed(tile: Raster, box: np.ndarray, first: Raster, x: np.ndarray, y: np.ndarray) -> _Tile:
    (height, width), transformer = _cell(first), _transformer(first, tile)
    edges = (
        np.array([y[0] - box[3], y[0] - box[1], box[0] - x[0], box[2] - x[0]]) / np.repeat([height, width], 2)
        + 0.5
    )
    top, bottom, left, right = edges.round().astype(int).tolist()
    even = all(
        np.allclose(np.abs(np.diff(a)), size, rtol=0.02) for a, size in ((tile.y, height), (tile.x, width))
    )
    aligned = transformer is None and even and (bottom - top, right - left) == tile.shape
    if not (aligned := aligned and bool(np.abs(edges - edges.round()).max() < 0.02)):
        top, bottom, left, right = top - 1, bottom + 1, left - 1, right + 1
    span = top, bottom, left, right
    return _Tile(tile.layers, tile.x, tile.y, span, aligned, _cell(tile), _in_degrees(tile), transformer)


@dataclass(frozen=True, eq=False)
class _Mosaic:
    tiles: list[_Tile]
    spans: np.ndarray
    x: np.ndarray
    y: np.ndarray
    count: int  # of layers

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        (top, bottom, _), (left, right, _) = rows.indices(len(self.y)), columns.indices(len(self.x))
        values = np.full((len(range(self.count)[layers]), bottom - top, right - left), np.nan, np.float32)
        cut = self.spans.clip([top, top, left, left], [bottom, bottom, right, right])
        for begun, i in enumerate(np.flatnonzero((cut[:, 0] < cut[:, 1]) & (cut[:, 2] < cut[:, 3]))):
            tile, (a, b, c, d) = self.tiles[i], cut[i].tolist()
            part = values[:, a - top : b - top, c - left : d - left]
            gaps = np.isnan(part) if begun else np.True_
            if not gaps.any():
                continue
            if tile.aligned:
                row, _, column, _ = tile.span
                found = tile.copied(layers, slice(a - row, b - row), slice(c - column, d - column))
            else:
                found = tile.resampled(layers, self.y[a:b], self.x[c:d])
            np.copyto(part, found, where=gaps)
        return values
