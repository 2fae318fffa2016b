"""True areas, on the WGS 84 ellipsoid, of polygons and of a grid's cells."""

import numpy as np
import pyproj
import shapely

from solargrid._regions.grid import Grid, Window

_WGS84 = pyproj.Geod(ellps="WGS84")
_RADIUS, _E2 = _WGS84.a / 1000, _WGS84.es


def polygon_areas(geometry: np.ndarray) -> np.ndarray:
    """km² of polygons whose edges are straight in longitude and latitude, as a GIS draws them."""
    fine = shapely.segmentize(geometry, 0.1)
    return shapely.area(shapely.transform(fine, lambda lon, lat: (lon, _belt(lat)), interleaved=False))


def cell_areas(grid: Grid, window: Window) -> np.ndarray:
    """km² of each cell in a window."""
    rows, columns = (np.arange(span.start, span.stop + 1) for span in window)
    x, y = grid.transform.c + grid.transform.a * columns, grid.transform.f + grid.transform.e * rows
    if grid.is_lonlat:
        return np.abs(np.outer(np.diff(_belt(np.clip(y, -90, 90))), np.diff(x)))
    to_lonlat = pyproj.Transformer.from_crs(grid.crs, 4326, always_xy=True)
    with np.errstate(invalid="ignore"):
        corners = _in_space(*to_lonlat.transform(*np.meshgrid(x, y)))
    diagonals = corners[1:, 1:] - corners[:-1, :-1], corners[1:, :-1] - corners[:-1, 1:]
    areas = np.linalg.norm(np.cross(*diagonals), axis=-1) / 2
    # At the rim of a world map a corner can lie off the globe.
    known = np.isfinite(areas)
    return areas if known.all() else np.where(known, areas, np.median(areas[known]) if known.any() else 0)


def _belt(lat: np.ndarray) -> np.ndarray:
    """km² between the equator and a latitude, per degree of longitude."""
    sine, e = np.sin(np.radians(lat)), np.sqrt(_E2)
    return np.pi / 360 * _RADIUS**2 * (1 - _E2) * (sine / (1 - _E2 * sine**2) + np.arctanh(e * sine) / e)


def _in_space(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    lon, lat = np.radians(lon), np.radians(lat)
    radius = _RADIUS / np.sqrt(1 - _E2 * np.sin(lat) ** 2)
    from_axis = radius * np.cos(lat)
    return np.stack([from_axis * np.cos(lon), from_axis * np.sin(lon), radius * (1 - _E2) * np.sin(lat)], -1)
