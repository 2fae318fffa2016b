"""The cells of a map: north up, with edges on multiples of the resolution."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pyproj
import shapely
from affine import Affine

from solargrid._errors import InputError
from solargrid._messages import Option, advice, phrase, serious, warn
from solargrid._regions.footprint import ROUNDING, Footprint
from solargrid._regions.globe import WORLD, Bounds
from solargrid._regions.projection import LONLAT, convert, is_lonlat, parse_crs, project
from solargrid._regions.region import Region
from solargrid._regions.resolution import MOST_CELLS, cell_size, default_size, require_fit
from solargrid._types import Crs

if TYPE_CHECKING:
    import xarray as xr

Window = tuple[slice, slice]  # rows, columns


@dataclass(frozen=True, eq=False)
class Grid:
    crs: pyproj.CRS
    transform: Affine
    shape: tuple[int, int]
    region: Region
    _footprint: Footprint | None = field(default=None, repr=False)  # None: every cell
    _off_globe: bool = field(default=False, repr=False)  # the footprint has cells past the rim of a world map

    @classmethod
    def from_dataset(cls, maps: xr.Dataset) -> Grid:
        """The grid of a north-up Dataset. Its region is its whole frame."""
        import rioxarray  # noqa: F401  (adds the .rio accessor)

        if maps.rio.crs is None:
            raise InputError("The atlas has no coordinate reference system. Set it with .rio.write_crs.")
        crs = pyproj.CRS.from_user_input(maps.rio.crs)
        crs = LONLAT if is_lonlat(crs) else crs
        x, y, stored = maps["x"].to_numpy(), maps["y"].to_numpy(), _stored_transform(maps)
        width, height = _spacing(x, stored.a, "x"), _spacing(-y, stored.e, "y")
        transform = Affine(
            width, 0, _edge(x[0] - width / 2, width), 0, -height, _edge(y[0] + height / 2, height)
        )
        frame = (transform.c, transform.f - height * len(y), transform.c + width * len(x), transform.f)
        return cls(crs, transform, (len(y), len(x)), Region("", shapely.box(*_lonlat_bounds(frame, crs))))

    @cached_property
    def is_lonlat(self) -> bool:
        """Whether ``x`` and ``y`` are themselves longitude and latitude."""
        return is_lonlat(self.crs)

    @cached_property
    def x(self) -> np.ndarray:
        return self.transform.c + self.transform.a * (np.arange(self.shape[1]) + 0.5)

    @cached_property
    def y(self) -> np.ndarray:
        return self.transform.f + self.transform.e * (np.arange(self.shape[0]) + 0.5)

    def windows(self, size: int) -> list[Window]:
        rows, columns = ([slice(at, min(at + size, n)) for at in range(0, n, size)] for n in self.shape)
        return [(down, across) for down in rows for across in columns]

    def lonlat(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        """Longitude and latitude of each cell's centre; NaN off the globe."""
        return self._to_lonlat(*np.meshgrid(self.x[window[1]], self.y[window[0]]))

    def mask(self, window: Window) -> np.ndarray:
        """True for each cell that shares some area with the region."""
        rows, columns = (slice(*span.indices(n)[:2]) for span, n in zip(window, self.shape, strict=True))
        if self._footprint is None:
            return np.ones((rows.stop - rows.start, columns.stop - columns.start), bool)
        inside = self._footprint.mask(rows, columns)
        return inside & np.isfinite(self.lonlat(window)[0]) if self._off_globe and inside.any() else inside

    def _to_lonlat(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.is_lonlat:
            return x, y
        lon, lat = convert(_inverse(self.crs.srs), x, y, keep_turn=self.crs.is_geographic)
        known = np.isfinite(lon) & (np.abs(lat) <= 90)
        return np.where(known, lon, np.nan), np.where(known, lat, np.nan)


def make_grid(
    region: Region,
    resolution: float | str | None = None,
    crs: Crs | None = None,
    *,
    most_cells: int = MOST_CELLS,
) -> Grid:
    """The smallest grid that covers a region. ``resolution`` is degrees, or text such as "30s" or "1km"."""
    crs = parse_crs(crs)
    size = None if resolution is None else cell_size(resolution, crs)
    area = project(region.geometry, crs)
    size = size or default_size(area.bounds, crs)
    require_fit(area.bounds, size, crs, most_cells)
    west, south, east, north = area.bounds
    if crs.is_geographic:  # no row may have its centre beyond a pole
        pole = math.floor(90 / size + 0.5) * size
        south, north = min(max(south, -pole), pole - size), max(min(north, pole), size - pole)
    (left, right), (bottom, top) = _cells(west, east, size), _cells(south, north, size)
    transform = Affine(size, 0, _edge(left * size, size), 0, -size, _edge(top * size, size))
    shape = (top - bottom, right - left)
    if max(shape) <= 2:
        finer = advice(
            "Give a finer {option} to see any detail.", option=Option("--resolution", "resolution")
        )
        warn(serious("region-one-cell", phrase("The region is hardly larger than one cell."), finer))
    footprint = Footprint.of(area, transform, shape)
    if not len(footprint.starts):  # a speck, lost in rounding
        return Grid(crs, transform, shape, region)
    grid = Grid(crs, transform, shape, region, footprint)
    row, column = footprint.ends()
    return replace(grid, _off_globe=bool(np.isnan(grid._to_lonlat(grid.x[column], grid.y[row])[0]).any()))


@lru_cache(maxsize=8)
def _inverse(crs: str) -> pyproj.Transformer:
    """Kept outside the Grid, which is pickled. pyproj gives each thread its own copy."""
    return pyproj.Transformer.from_crs(crs, LONLAT, always_xy=True)


def _cells(low: float, high: float, size: float) -> tuple[int, int]:
    first = math.floor(low / size + ROUNDING)
    return first, max(math.ceil(high / size - ROUNDING), first + 1)


def _edge(position: float, size: float) -> float:
    """Without the dust of arithmetic: 42.15, not 42.150000000000006."""
    if abs(position / size - round(position / size)) > ROUNDING:
        return float(position)
    position = round(position / size) * size
    return round(position, 8) if abs(round(position, 8) - position) < 1e-12 else position


def _stored_transform(maps: xr.Dataset) -> Affine:
    text = maps[maps.rio.grid_mapping].attrs.get("GeoTransform") if maps.rio.grid_mapping in maps else None
    return Affine.from_gdal(*map(float, text.split())) if text else Affine(0, 0, 0, 0, 0, 0)


def _spacing(centres: np.ndarray, stored: float, axis: str) -> float:
    """The stored size is exact, and the only clue to a single cell's; but thinning a map outdates it."""
    size = abs(stored) if len(centres) == 1 else float(centres[-1] - centres[0]) / (len(centres) - 1)
    if not size > 0 or not np.allclose(np.diff(centres), size, rtol=1e-2, atol=0):
        raise InputError(f"The atlas's cells are not evenly spaced along {axis}. Select a slice, not a list.")
    return abs(stored) if math.isclose(size, abs(stored), rel_tol=1e-6) else size


def _lonlat_bounds(frame: Bounds, crs: pyproj.CRS) -> Bounds:
    if crs.is_geographic:
        return frame[0], max(frame[1], -90), frame[2], min(frame[3], 90)
    corners = _inverse(crs.srs).transform(frame[::2] * 2, (frame[1], frame[3], frame[3], frame[1]))
    if not np.isfinite(corners).all():
        return WORLD
    west, south, east, north = _inverse(crs.srs).transform_bounds(*frame, densify_pts=101)
    middle = _inverse(crs.srs).transform((frame[0] + frame[2]) / 2, (frame[1] + frame[3]) / 2)[0]
    east += 360 * (east < west)
    # A frame a little wider than the world wraps round, and its edges then miss its middle.
    return (west, south, east, north) if (middle - west) % 360 <= east - west else (-180, south, 180, north)
