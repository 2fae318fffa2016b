"""Whether the grids and the stations reach the places asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree

from solargrid._atlas.method.places import Grids
from solargrid._errors import InputError
from solargrid._fields.cloud import cloud_field
from solargrid._fields.extent import require_cover
from solargrid._fields.radiation_map import RadiationMap
from solargrid._fields.sampling.field import Field
from solargrid._fields.sea import sea_field
from solargrid._fields.terrain import elevation_field
from solargrid._kriging.space import EARTH_RADIUS, directions
from solargrid._messages import advice, phrase, serious, warn

if TYPE_CHECKING:
    from solargrid._regions.region import Region

_FAR = 500.0  # km


def covered_stations(grids: Grids, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Stations beyond a cloud grid or covariate cannot be compared with it, and are left out."""
    covered = np.ones(len(lat), bool)
    for field in _needed(grids):
        inside = field.covers(lat, lon)
        kept = covered & inside if (covered & inside).any() else covered
        require_cover(field, lat[kept], lon[kept], "the stations")
        if not inside.all():
            outside = phrase(
                "{count:,} of the {total:,} stations lie outside {grid} and are not used.",
                count=(~inside).sum(),
                total=len(lat),
                grid=field.label,
            )
            warn(serious("stations-outside-grid", outside))
        covered = kept
    return covered


def check_points(grids: Grids, lat: np.ndarray, lon: np.ndarray, what: str = "the points") -> None:
    if (
        grids.cloud is not None
        and not grids.cloud.covers(lat, lon).all()
        and grids.cloud is cloud_field("yemen", [], [])
    ):
        raise InputError(
            f"The Yemen cloud grid does not reach all of {what}. Check that latitude and longitude are not "
            "swapped, or add --cloud none to do without the grid."
        )
    for field in _needed(grids):
        require_cover(field, lat, lon, what)


def check_region(grids: Grids, region: Region, stations: np.ndarray) -> None:
    """``stations`` are unit vectors."""
    lat, lon = _spread_over(region)
    check_points(grids, lat, lon, "the region")
    if grids.elevation is not elevation_field():
        _check_dem(grids.elevation, lat, lon)
    for own in grids.backgrounds:
        _check_background(own, lat, lon)
    if not stations.size:
        return
    distance = EARTH_RADIUS * KDTree(stations.T).query(directions(lat, lon).T)[0]
    if distance.min() > _FAR:
        far = phrase(
            "No station is within {km:,.0f} km of the region, so the map is little more than a first guess.",
            km=distance.min(),
        )
        warn(
            serious(
                "stations-far", far, advice("Check the region, and the stations' latitudes and longitudes.")
            )
        )


def _check_background(own: RadiationMap, lat: np.ndarray, lon: np.ndarray) -> None:
    land = sea_field().sample(lat, lon)[0] < 0.5
    if (share := np.mean(own.weight.sample(lat, lon)[0][land | ~land.any()] > 0.5)) < 0.98:
        partly = phrase(
            "{grid} has data for {share:.0%} of the region. The bundled background fills in the rest.",
            grid=own.label,
            share=share,
        )
        warn(serious("background-partial", partly))


def _check_dem(dem: Field, lat: np.ndarray, lon: np.ndarray) -> None:
    inside = dem.covers(lat, lon)
    kept = inside if inside.any() else ~inside
    require_cover(dem, lat[kept], lon[kept], "the region")
    if inside.mean() < 0.98:
        partly = phrase(
            "{dem} covers {share:.0%} of the region. The rest has the bundled elevation.",
            dem=dem.label,
            share=inside.mean(),
        )
        warn(serious("dem-partial", partly))
    _check_heights(dem, lat[inside], lon[inside])


def _check_heights(dem: Field, lat: np.ndarray, lon: np.ndarray) -> None:
    """On high ground the bundled grid is right to well within a factor of two, whatever the relief."""
    found, usual = dem.sample(lat, lon)[0], elevation_field().sample(lat, lon)[0]
    high = (usual > 300) & (found != usual)  # equal in the raster's gaps
    if high.sum() >= 20 and not 0.5 < (ratio := np.median(found[high] / usual[high])) < 2:
        odd = phrase(
            "The heights in {dem} are about {ratio:.2g} times those of the bundled elevation grid.",
            dem=dem.label,
            ratio=ratio,
        )
        remedy = advice(
            "Check that it holds elevation in metres. "
            "If it is in feet: rio edit-info --bidx 1 --units ft {dem}",
            dem=dem.label,
        )
        warn(serious("dem-unit", odd, remedy))


def _needed(grids: Grids) -> list[Field]:
    return [field for field in (grids.cloud, *grids.covariates) if field is not None]


def _spread_over(region: Region) -> tuple[np.ndarray, np.ndarray]:
    """A lattice of points in the region, and one in each of its largest parts."""
    import shapely

    west, south, east, north = region.bounds
    steps = (np.arange(30) + 0.5) / 30
    lon, lat = (
        axis.ravel() for axis in np.meshgrid(west + steps * (east - west), south + steps * (north - south))
    )
    inside = shapely.contains_xy(region.geometry, lon, lat)
    parts = shapely.get_parts(region.geometry)
    more = shapely.get_coordinates(shapely.point_on_surface(parts[np.argsort(-shapely.area(parts))[:5]]))
    return np.append(lat[inside], more[:, 1]), np.append(lon[inside], more[:, 0])
