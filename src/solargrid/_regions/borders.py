"""Bundled countries, provinces and land, from Natural Earth at 1:10 million."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.affinity import translate

from solargrid._regions.borders_file import index, shapes
from solargrid._regions.globe import TURNS, WORLD, Bounds, cut

if TYPE_CHECKING:
    import geopandas as gpd


def land(bounds: Bounds = WORLD) -> shapely.Geometry:
    """The land within a box, in the box's longitudes. Lakes are land; the Caspian is not."""
    return cut(_landmasses(), bounds)


def countries(bounds: Bounds = WORLD) -> gpd.GeoDataFrame:
    """``name`` and whole outline, within ±180°, of each country that reaches into a box."""
    import geopandas as gpd

    codes = _codes_around(bounds)
    found = gpd.GeoDataFrame(
        {"name": [index("countries")[code]["name"] for code in codes]},
        geometry=[outline(code) for code in codes],
        crs=4326,
    )
    return found[_reaching(found.geometry.to_numpy(), shapely.box(*bounds))].reset_index(drop=True)


def provinces(area: shapely.Geometry) -> gpd.GeoDataFrame:
    """``name``, ``country`` and whole outline of each province that overlaps an area."""
    import geopandas as gpd

    west, _, east, _ = area.bounds
    codes = _codes_around(area.bounds)
    listed = [index("countries")[code] for code in codes]
    names = np.array([(name, c["name"]) for c in listed for name in c["provinces"]], object).reshape(-1, 2)
    outlines = np.array([shape for code in codes for shape in shapes(f"provinces/{code}")], object)
    inside = _reaching(outlines, area)
    outlines, middle = outlines[inside], (west + east) / 2
    if west < -180 or east > 180:
        outlines = np.array([cut(shape, (middle - 180, -90, middle + 180, 90)) for shape in outlines], object)
    columns = {"name": names[inside, 0], "country": names[inside, 1]}
    return gpd.GeoDataFrame(columns, geometry=list(outlines), crs=4326)


def outline(code: str, province: str = "") -> shapely.Geometry:
    """A country by its three-letter code, or one of its provinces by the name it is shown under."""
    if not province:
        return shapes(f"countries/{code}")[0]
    country, parts = index("countries")[code], shapes(f"provinces/{code}")
    members = [number for number, name in enumerate(country["provinces"]) if name == province]
    return shapely.union_all(parts[members or country["groups"][province]])


@cache
def _landmasses() -> np.ndarray:
    return shapely.get_parts(shapes("land"))


def _codes_around(bounds: Bounds) -> list[str]:
    west, south, east, north = bounds
    return [
        code
        for code, country in index("countries").items()
        for left, bottom, right, top in [country["bounds"]]
        if bottom < north and top > south and any(left + t < east and right + t > west for t in TURNS)
    ]


def _reaching(outlines: np.ndarray, area: shapely.Geometry) -> np.ndarray:
    """Which outlines overlap an area; a shared border is not enough."""
    found, (west, _, east, _) = np.zeros(len(outlines), bool), area.bounds
    for turn in TURNS:
        if west + turn < 180 and east + turn > -180:
            moved = translate(area, turn)  # a copy, so it is ours to prepare
            shapely.prepare(moved)
            meets = np.flatnonzero(shapely.intersects(moved, outlines))
            found[meets] |= shapely.intersects(moved, shapely.point_on_surface(outlines[meets]))
            unsure = meets[~found[meets]]
            # Area, not topology: moving by 360° rounds the vertices of a shared border.
            found[unsure] = shapely.area(shapely.intersection(outlines[unsure], moved)) > 1e-10
    return found
