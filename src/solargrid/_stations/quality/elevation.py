"""Give every station an elevation."""

from typing import Any

import numpy as np

from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.rows import Sites

FILLED = Rule("elevation_filled", "note", "no elevation given; taken from the elevation model")
IMPOSSIBLE = Rule("elevation_range", "impossible", "no land lies at this elevation")
LOWEST, HIGHEST = -450, 8850  # the Dead Sea shore and Everest, in metres


def fill_elevation(sites: Sites, dem: Any, found: Findings) -> None:
    wrong = (sites.elevation < LOWEST) | (sites.elevation > HIGHEST)
    found.add(IMPOSSIBLE, "elevation", np.flatnonzero(wrong), value=sites.elevation[wrong])
    missing = np.flatnonzero(wrong | np.isnan(sites.elevation))
    if len(missing):
        sites.elevation[missing] = ground_height(sites.lat[missing], sites.lon[missing], dem).round()
        found.add(FILLED, "elevation", missing, value=sites.elevation[missing])


def ground_height(lat: np.ndarray, lon: np.ndarray, dem: Any = None) -> np.ndarray:
    """From the user's raster where it reaches, and from the bundled one elsewhere."""
    from solargrid._geo.terrain import elevation_field

    field = elevation_field(dem)
    inside = field.covers(lat, lon) if dem is not None else np.ones(len(lat), bool)
    height = np.empty(len(lat))
    if inside.any():
        height[inside] = field.sample(lat[inside], lon[inside])[0]
    if not inside.all():
        height[~inside] = ground_height(lat[~inside], lon[~inside])
    return height
