"""Lays polygons over a grid, and finds the share of each cell that they cover."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy

import numpy as np
import pyproj
import shapely

from solargrid._regions.grid import Grid, Window
from solargrid._regions.projection import central_meridian

# Less of a cell than this is rounding, where a polygon's edge runs along the cell's.
_TRACE = 1e-6


class Overlay:
    """Polygons in longitude and latitude, held as (column, row) of the grid."""

    def __init__(self, polygons: Iterable[shapely.Geometry], grid: Grid) -> None:
        self._grid = grid
        self._to_grid = pyproj.Transformer.from_crs(4326, grid.crs, always_xy=True)
        self._frames = self._lonlat_frames()
        self._shapes = [self._placed(polygon) for polygon in polygons]
        self._tree = shapely.STRtree(self._shapes)

    def __len__(self) -> int:
        return len(self._shapes)

    def without(self, other: Overlay) -> Overlay:
        """The same polygons, less whatever the other's cover."""
        rest = copy(self)
        hits = (other._tree.geometries[other._tree.query(shape)] for shape in self._shapes)
        rest._shapes = [
            _polygons(a - shapely.union_all(b)) if len(b) else a
            for a, b in zip(self._shapes, hits, strict=True)
        ]
        rest._tree = shapely.STRtree(rest._shapes)
        return rest

    def touching(self, window: Window) -> np.ndarray:
        """Positions of the polygons that reach into a window."""
        return np.sort(self._tree.query(_box(window), predicate="intersects"))

    def cover(self, index: int, window: Window) -> tuple[np.ndarray, np.ndarray]:
        """The cells of a window, counted row by row, that one polygon overlaps, and its share of each."""
        from exactextract import exact_extract
        from exactextract.raster import NumPyRasterSource

        rows, columns = window
        shape, box = (rows.stop - rows.start, columns.stop - columns.start), _box(window)
        if self._shapes[index].covers(box):
            return np.arange(shape[0] * shape[1]), np.ones(shape[0] * shape[1])
        part = _polygons(self._shapes[index] & box)
        if part.is_empty:
            return np.empty(0, int), np.empty(0)
        # exactextract counts rows from the top, with y pointing up.
        part = shapely.transform(part, lambda points: (points - [columns.start, rows.stop]) * [1, -1])
        feature = {"type": "Feature", "properties": {}, "geometry": part.__geo_interface__}
        raster = NumPyRasterSource(np.zeros(shape, "int8"))
        found = exact_extract(raster, feature, ["cell_id", "coverage"])[0]["properties"]
        cells, shares = np.asarray(found["cell_id"], int), np.asarray(found["coverage"], float)
        real = shares > _TRACE * min(part.area, 1)
        return cells[real], shares[real]

    def shares(self, window: Window) -> np.ndarray:
        """The covered share of each cell in a window. Overlaps between the polygons count twice, up to 1."""
        total = np.zeros([span.stop - span.start for span in window])
        for index in self.touching(window):
            cells, shares = self.cover(index, window)
            total.reshape(-1)[cells] += shares
        return np.minimum(total, 1)

    def _placed(self, polygon: shapely.Geometry | None) -> shapely.Geometry:
        if polygon is None or polygon.is_empty:
            return shapely.MultiPolygon()
        pieces = []
        for turn in (-720, -360, 0, 360, 720):
            for west, south, east, north in self._frames:
                if polygon.bounds[0] + turn < east and polygon.bounds[2] + turn > west:
                    piece = _polygons(polygon & shapely.box(west - turn, south, east - turn, north))
                    pieces.append(self._in_cells(piece, turn))
        return _polygons(pieces[0] if len(pieces) == 1 else shapely.union_all(pieces))

    def _in_cells(self, piece: shapely.Geometry, turn: float) -> shapely.Geometry:
        def move(lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            x, y = (lon + turn, lat) if self._grid.is_lonlat else self._to_grid.transform(lon + turn, lat)
            affine = self._grid.transform
            return (x - affine.c) / affine.a, (y - affine.f) / affine.e

        if not self._grid.is_lonlat:
            piece = shapely.segmentize(piece, 0.05)  # straight edges become curves
        piece = shapely.transform(piece, move, interleaved=False)
        return (
            piece if piece.is_valid else shapely.make_valid(piece, method="structure", keep_collapsed=False)
        )

    def _lonlat_frames(self) -> list[tuple[float, float, float, float]]:
        """Boxes that hold the grid. Polygons are cut to them, since far away a projection breaks down."""
        affine, (height, width) = self._grid.transform, self._grid.shape
        bounds = affine.c, affine.f + affine.e * height, affine.c + affine.a * width, affine.f
        if self._grid.is_lonlat:
            return [bounds]
        west, south, east, north = self._projected_extent(bounds)
        # A projection is torn opposite its central meridian; no piece may straddle the tear.
        left = central_meridian(self._grid.crs) - 180
        if east - west >= 360:
            west, east = left, left + 360
        spans = [(max(west + t, left + 1e-7), min(east + t, left + 360 - 1e-7)) for t in (-720, -360, 0, 360)]
        return [(start, south, end, north) for start, end in spans if start < end]

    def _projected_extent(
        self, bounds: tuple[float, float, float, float]
    ) -> tuple[float, float, float, float]:
        x, y = np.meshgrid(np.linspace(bounds[0], bounds[2], 101), np.linspace(bounds[1], bounds[3], 101))
        lon, lat = self._to_grid.transform(x, y, direction="INVERSE")
        known = np.isfinite(lon) & np.isfinite(lat)
        lon, lat = np.sort(lon[known] % 360), lat[known]
        gaps = np.diff(lon, append=lon[0] + 360)
        west, span = lon[(gaps.argmax() + 1) % len(lon)], 360 - gaps.max()
        margin = 0.05 * max(span if span < 180 else 0, np.ptp(lat))
        south, north = lat.min() - margin, lat.max() + margin
        return west - margin, max(south, -90), west + span + margin, min(north, 90)


def _box(window: Window) -> shapely.Geometry:
    return shapely.box(window[1].start, window[0].start, window[1].stop, window[0].stop)


def _polygons(geometry: shapely.Geometry) -> shapely.Geometry:
    """Without the lines and points that cutting leaves where edges meet."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon(list(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]))
