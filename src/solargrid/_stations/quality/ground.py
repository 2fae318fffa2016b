"""What the ground says about a position: its height, and whether it is land or an island."""

from __future__ import annotations

import numpy as np

from solargrid._types import RasterSource

KM_PER_DEGREE = 111.2
# A little more than Great Britain; a station on anything larger has neighbours on the same land.
LARGEST_ISLAND = 250_000  # km²


def ground_height(lat: np.ndarray, lon: np.ndarray, dem: RasterSource | None = None) -> np.ndarray:
    """From the user's raster where it reaches, and from the bundled one elsewhere. The sea is 0."""
    from solargrid._fields.terrain import elevation_field

    field = elevation_field(dem)
    if dem is None:
        return field.sample(lat, lon)[0]
    height = np.empty(len(lat))
    inside = field.covers(lat, lon)
    if inside.any():
        height[inside] = field.sample(lat[inside], lon[inside])[0]
    if not inside.all():
        height[~inside] = ground_height(lat[~inside], lon[~inside])
    return height


def _around(lat: np.ndarray, lon: np.ndarray, km: float) -> np.ndarray:
    """Heights at each point and at eight points around it: (n, 9)."""
    angles = np.arange(8) * np.pi / 4
    north, east = (np.append(0, f(angles)) * km / KM_PER_DEGREE for f in (np.cos, np.sin))
    lats = (lat[:, None] + north).clip(-90, 90)
    lons = lon[:, None] + east / np.cos(np.radians(lat[:, None])).clip(0.05)
    return ground_height(lats.ravel(), lons.ravel()).reshape(-1, 9)


def fits_terrain(lat: np.ndarray, lon: np.ndarray, elevation: np.ndarray) -> np.ndarray:
    """Whether there is land nearby, at about the stated elevation if there is one.

    The bundled model's cells are 9 km wide, so summits and valley floors lie outside their range.
    """
    heights = _around(lat, lon, 12)
    low, high = heights.min(axis=1), heights.max(axis=1)
    slack = 100 + (high - low)
    return (heights != 0).any(axis=1) & ~(np.abs(elevation - (low + high) / 2) > (high - low) / 2 + slack)


def on_island(lat: float, lon: float) -> bool:
    if np.mean(_around(np.array([lat]), np.array([lon]), 300) == 0) < 1 / 3:
        return False  # spares inland stations the loading of the coastlines
    import shapely

    from solargrid._regions.borders import land

    lon = (lon + 180) % 360 - 180
    parts = shapely.get_parts(land((lon - 15, max(lat - 10, -90), lon + 15, min(lat + 10, 90))))
    near = parts[shapely.dwithin(parts, shapely.Point(lon, lat), 0.1)]
    area = shapely.area(near).sum() * KM_PER_DEGREE**2 * np.cos(np.radians(lat))
    return bool(len(near) and area < LARGEST_ISLAND)
