"""The area that an atlas really covers."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pyproj
import rasterio.features
import shapely

from solargrid._languages.language import PART_OF
from solargrid._regions.region import Region

if TYPE_CHECKING:
    from solargrid._atlas.dataset import Context
    from solargrid._regions.grid import Grid


def mapped_region(grid: Grid, coarse: Grid, known: np.ndarray, context: Context | None) -> Region:
    """The region it was made for, less what was sliced off since; failing that, its cells with values.

    ``known`` marks those on ``coarse``, which is ``grid`` or an overview of it.
    """
    crs, transform, cell = grid.crs, grid.transform, abs(coarse.transform.a)
    height, width = grid.shape
    frame = shapely.box(*transform @ (0, height), *transform @ (width, 0))
    if context is None:
        shapes = rasterio.features.shapes(known.astype("uint8"), known, transform=coarse.transform)
        cells = shapely.union_all(shapely.make_valid([shapely.geometry.shape(shape) for shape, _ in shapes]))
        return Region("", _lonlat(cells & frame, crs, cell))
    region = context.region
    outline = region.geometry
    if not crs.is_geographic:
        to_grid = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
        outline = shapely.transform(outline, to_grid.transform, interleaved=False)
    if frame.buffer(abs(transform.a) / 2).covers(outline.envelope) or not np.isfinite(outline.bounds).all():
        return region
    part = region.geometry & _lonlat(frame, crs, cell, middle=region.geometry.centroid.x)
    name = region.name and PART_OF + region.name.removeprefix(PART_OF)
    return Region(name, part) if part.area else region


def _lonlat(
    shape: shapely.Geometry, crs: pyproj.CRS, cell: float, middle: float | None = None
) -> shapely.Geometry:
    if crs.is_geographic:
        return shape
    to_lonlat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    if middle is None:
        middle = to_lonlat.transform(*shape.envelope.centroid.coords[0])[0]

    def unbroken(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lon, lat = to_lonlat.transform(x, y)
        return (lon - middle + 180) % 360 - 180 + middle, lat

    shape = shapely.segmentize(shape, 10 * cell)
    shape = shapely.transform(shape, unbroken, interleaved=False)
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)
