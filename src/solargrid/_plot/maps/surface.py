"""Maps resampled onto the pixels of a figure, so that drawing needs no projection."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pyproj
import shapely
from scipy import ndimage

if TYPE_CHECKING:
    from solargrid._plot.maps.basemap import Basemap
    from solargrid._regions.grid import Grid


class Surface:
    """Where each pixel of a map ``width`` pixels wide falls on the atlas. Worked out once for all months."""

    def __init__(
        self, base: Basemap, grid: Grid, known: np.ndarray, outline: shapely.Geometry, width: int
    ) -> None:
        left, right, bottom, top = base.extent
        height = round(width * base.aspect)
        self.x = left + (np.arange(width) + 0.5) * (right - left) / width
        self.y = bottom + (np.arange(height) + 0.5) * (top - bottom) / height
        self.lon, self.lat = base.lonlat(self.x, self.y)
        rows, columns = _cells(grid, self.lon, self.lat)
        on_grid = (rows >= 0) & (rows < known.shape[0]) & (columns >= 0) & (columns < known.shape[1])
        rows, columns = np.clip(rows, 0, known.shape[0] - 1e-3), np.clip(columns, 0, known.shape[1] - 1e-3)
        mapped = on_grid & known[rows.astype(int), columns.astype(int)]
        self.shown = ndimage.maximum_filter(mapped, 5)  # the outline does the exact cutting
        self.pixels_per_cell = float(np.sqrt(mapped.sum() / known.sum()))
        self._corners, self._weights = _bilinear(rows - 0.5, columns - 0.5, _nearest_known(known))
        # Pixels from the region's edge, for keeping labels off it; every fourth pixel is enough.
        shapely.prepare(outline)
        lon = (self.lon[::4, ::4] - outline.bounds[0]) % 360 + outline.bounds[0]
        inside = mapped[::4, ::4] & shapely.contains_xy(outline, lon, self.lat[::4, ::4])
        self.depth = 4 * ndimage.distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]

    def resample(self, values: np.ndarray) -> np.ndarray:
        """Bilinear values at every pixel; outside the atlas, those of its nearest cell."""
        flat = values.ravel()
        parts = (flat.take(at) * weight for at, weight in zip(self._corners, self._weights, strict=True))
        return np.asarray(sum(parts))


def _nearest_known(known: np.ndarray) -> np.ndarray:
    rows, columns = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
    return rows * known.shape[1] + columns


def _cells(grid: Grid, lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fractional row and column, counted from the corner; -1 where there is no such place."""
    crs, transform = grid.crs, grid.transform
    x, y = lon, lat
    if not crs.equals("EPSG:4326", ignore_axis_order=True):
        x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
    if crs.is_geographic:
        middle = transform.c + transform.a * grid.shape[1] / 2
        x = (x - middle + 180) % 360 - 180 + middle
    rows, columns = (y - transform.f) / transform.e, (x - transform.c) / transform.a
    real = np.isfinite(rows) & np.isfinite(columns)
    return np.where(real, rows, -1), np.where(real, columns, -1)


def _bilinear(
    rows: np.ndarray, columns: np.ndarray, source: np.ndarray
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    height, width = source.shape
    rows, columns = np.maximum(rows, 0), np.maximum(columns, 0)
    top, left = rows.astype(int), columns.astype(int)
    down, across = (rows - top).astype("float32"), (columns - left).astype("float32")
    bottom, right = np.minimum(top + 1, height - 1), np.minimum(left + 1, width - 1)
    corners = [source.take(row * width + column) for row in (top, bottom) for column in (left, right)]
    return corners, [a * b for a in (1 - down, down) for b in (1 - across, across)]
