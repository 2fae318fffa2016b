"""``isolines.gpkg``: lines of equal radiation, in the atlas's CRS, cut to the region."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import contourpy
import numpy as np
import pyproj
import shapely

from solargrid._io.gis.geopackage import write_layer
from solargrid._plot.scales import ANNUAL_LINES, MONTHLY_LINES, is_flat, isoline_levels
from solargrid._units import Unit

if TYPE_CHECKING:
    import xarray as xr


def write_isolines(overview: xr.Dataset, outline: shapely.Geometry, path: Path, unit: Unit) -> None:
    """One feature per level in the layer ``annual``, and one per month and level in ``monthly``."""
    tracer = _Tracer(overview, outline)
    for layer, name, count in (("annual", "ghi_annual", ANNUAL_LINES), ("monthly", "ghi", MONTHLY_LINES)):
        if name not in overview:
            continue
        maps = overview[name].to_numpy().reshape(-1, *overview["ghi_annual"].shape)
        levels = isoline_levels(maps, count, factor=unit.per_kwh)
        found = [
            (month, level, lines)
            for month, values in enumerate(maps, start=1)
            for level, lines in tracer.trace(values.astype(float) * unit.per_kwh, levels).items()
        ]
        columns = {
            "level": np.array([level for _, level, _ in found], float),
            "unit": np.full(len(found), unit.label, object),
        }
        if layer == "monthly":
            columns["month"] = np.array([month for month, _, _ in found], "int32")
        geometries = [lines for *_, lines in found]
        write_layer(path, layer, geometries, columns, kind="MultiLineString", crs=overview.rio.crs.to_wkt())


class _Tracer:
    def __init__(self, overview: xr.Dataset, outline: shapely.Geometry) -> None:
        # One more cell all round lets the lines reach the border, which lies beyond the last centres.
        transform = overview.rio.transform()
        self._x = transform.c + transform.a * (np.arange(-1, overview.sizes["x"] + 1) + 0.5)
        self._y = transform.f + transform.e * (np.arange(-1, overview.sizes["y"] + 1) + 0.5)
        self._rim, self._neighbours = _rim(np.pad(np.isfinite(overview["ghi_annual"].to_numpy()), 1))
        self._cell = abs(transform.a)
        self._outline = _projected(outline, pyproj.CRS(overview.rio.crs))
        shapely.prepare(self._outline)

    def trace(self, values: np.ndarray, levels: np.ndarray) -> dict[float, shapely.Geometry]:
        if not np.isfinite(values).any() or is_flat(np.nanmin(values), np.nanmax(values)):
            return {}
        levels = levels[(levels >= np.nanmin(values)) & (levels <= np.nanmax(values))]
        values = np.pad(values, 1, constant_values=np.nan)
        around = values.take(self._neighbours)
        with np.errstate(invalid="ignore"):
            values.put(self._rim, np.nansum(around, axis=1) / np.isfinite(around).sum(axis=1))
        generator = contourpy.contour_generator(self._x, self._y, values, line_type="ChunkCombinedOffset")
        lines = [np.empty(0, object)]
        for level in levels:
            (points,), (offsets,) = cast("Any", generator.lines(level))
            if points is not None:
                # The level rides along as Z, so that all can be cut in one pass over a long coastline.
                points = np.column_stack([points, np.full(len(points), level)])
                indices = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
                lines.append(shapely.linestrings(points, indices=indices))
        cut = self._cut(np.concatenate(lines))
        heights = shapely.get_z(shapely.get_point(cut, 0))
        nearest = np.abs(heights[:, None] - levels).argmin(axis=1) if len(cut) else np.empty(0, int)
        return {
            levels[i]: shapely.multilinestrings(shapely.force_2d(cut[nearest == i]))
            for i in np.unique(nearest)
        }

    def _cut(self, lines: np.ndarray) -> np.ndarray:
        lines = lines[shapely.length(lines) > 0]
        inside = shapely.contains(self._outline, lines)
        if inside.all():
            return lines
        parts = shapely.get_parts(
            shapely.intersection(shapely.multilinestrings(lines[~inside]), self._outline)
        )
        return np.concatenate([lines[inside], parts[shapely.length(parts) > 0]])


def _rim(known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Flat indices of the empty cells next to known ones, and of the eight neighbours of each."""
    height, width = known.shape
    steps = np.array([(down, across) for down in (-1, 0, 1) for across in (-1, 0, 1) if down or across])
    padded = np.pad(known, 1)
    beside = np.any([padded[1 + d : 1 + d + height, 1 + a : 1 + a + width] for d, a in steps], axis=0)
    rows, columns = np.nonzero(beside & ~known)
    around = (rows[:, None] + steps[:, 0], columns[:, None] + steps[:, 1])
    return rows * width + columns, np.ravel_multi_index(around, known.shape, mode="clip")


def _projected(outline: shapely.Geometry, crs: pyproj.CRS) -> shapely.Geometry:
    if crs.is_geographic:
        return outline
    transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    outline = shapely.transform(shapely.segmentize(outline, 0.1), transformer.transform, interleaved=False)
    return shapely.make_valid(outline, method="structure", keep_collapsed=False)
