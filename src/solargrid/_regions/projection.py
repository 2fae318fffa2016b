"""Coordinate reference systems for maps, and regions carried into them."""

import numpy as np
import pyproj
import shapely

from solargrid._errors import InputError
from solargrid._io.vectors.polygons import polygonal
from solargrid._messages import phrase, serious, warn
from solargrid._regions.globe import cut
from solargrid._types import Crs

LONLAT = pyproj.CRS.from_epsg(4326)
_CENTRAL_MERIDIAN = {"8802", "8812", "8822", "8833"}  # EPSG's codes for it, in the various projections
_FARTHEST = 2e8  # from the origin: more than any map needs, less than where Mercator puts a pole
_EXAMPLES = "Give a code such as EPSG:4326 or EPSG:32638, a PROJ string or WKT."


def parse_crs(given: "Crs | None") -> pyproj.CRS:
    if given is None:
        return LONLAT
    try:
        crs = pyproj.CRS.from_user_input(given)
        crs = crs.to_2d() if len(crs.axis_info) > 2 else crs
        if is_lonlat(crs):
            return LONLAT
        pyproj.Transformer.from_crs(crs, LONLAT)  # fails for another planet's
        if pyproj.Proj(crs).has_inverse if crs.is_projected else _in_greenwich_degrees(crs):
            return crs
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{given!r} is not a known coordinate reference system. {_EXAMPLES}") from error
    raise InputError(f"The coordinate reference system {given!r} cannot carry a map. {_EXAMPLES}")


def is_lonlat(crs: pyproj.CRS) -> bool:
    return crs.equals(LONLAT, ignore_axis_order=True)


def _in_greenwich_degrees(crs: pyproj.CRS) -> bool:
    meridian = crs.prime_meridian.longitude if crs.prime_meridian else 0
    in_degrees = crs.is_geographic and crs.axis_info[0].unit_name.lower().startswith("degree")
    return in_degrees and meridian == 0 and not crs.is_derived


def convert(
    transformer: pyproj.Transformer, x: np.ndarray, y: np.ndarray, *, keep_turn: bool
) -> tuple[np.ndarray, np.ndarray]:
    """``keep_turn`` is for one datum to another, where 181° must not come back as -179°."""
    new_x, new_y = transformer.transform(x, y)
    return (x + (new_x - x + 180) % 360 - 180 if keep_turn else new_x), new_y


def project(geometry: shapely.Geometry, crs: pyproj.CRS) -> shapely.Geometry:
    """A longitude-latitude area in the CRS; refused if the projection cannot show it."""
    if is_lonlat(crs):
        return geometry
    if crs.is_projected:  # a projection is torn opposite its central meridian
        middle = central_meridian(crs)
        geometry = cut(geometry, (middle - 180 + 1e-7, -90, middle + 180 - 1e-7, 90))
    geometry = shapely.segmentize(geometry, 0.05)  # straight edges become curves
    points = shapely.get_coordinates(geometry)
    forward = pyproj.Transformer.from_crs(LONLAT, crs, always_xy=True)
    _require_round_trip(
        np.vstack([points[:: len(points) // 5000 + 1], _inner_points(geometry)]), forward, crs
    )
    with np.errstate(invalid="ignore"):
        x, y = convert(forward, *points.T, keep_turn=crs.is_geographic)
    if not (np.hypot(x, y) < _FARTHEST).all():
        raise _cannot_show(crs)
    _warn_if_foreign(geometry, crs)
    return polygonal(shapely.set_coordinates(geometry, np.column_stack([x, y])))


def _inner_points(geometry: shapely.Geometry) -> np.ndarray:
    west, south, east, north = geometry.bounds
    lon, lat = np.meshgrid(np.linspace(west, east, 40), np.linspace(south, north, 40))
    inside = shapely.contains_xy(geometry, lon, lat)
    return np.column_stack([lon[inside], lat[inside]])


def _require_round_trip(points: np.ndarray, forward: pyproj.Transformer, crs: pyproj.CRS) -> None:
    """Far from home, a projection may give finite coordinates that mean nothing."""
    lon, lat = points.T
    back_lon, back_lat = forward.transform(*forward.transform(lon, lat), direction="INVERSE")
    with np.errstate(invalid="ignore"):
        drift = np.hypot(((back_lon - lon + 180) % 360 - 180) * np.cos(np.radians(lat)), back_lat - lat)
    # Exactly on the rim of a world map, the inverse may fail from rounding alone.
    on_rim = (np.abs(lat) > 89.9) | (np.abs((lon - central_meridian(crs)) % 360 - 180) < 1e-3)
    if not ((drift < 0.05) | on_rim).all():
        raise _cannot_show(crs)


def _cannot_show(crs: pyproj.CRS) -> InputError:
    return InputError(
        f"The region reaches beyond what {_label(crs)} can show. "
        "Choose a CRS made for this area, or leave --crs out."
    )


def central_meridian(crs: pyproj.CRS) -> float:
    operation = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    for parameter in operation.params if operation else ():
        if parameter.code in _CENTRAL_MERIDIAN or parameter.name == "lon_0":
            return float(np.degrees(float(parameter.value) * parameter.unit_conversion_factor))
    return 0.0


def _warn_if_foreign(geometry: shapely.Geometry, crs: pyproj.CRS) -> None:
    if crs.area_of_use:
        west, south, east, north = crs.area_of_use.bounds
        if cut(geometry.envelope, (west, south, east + 360 * (east < west), north)).is_empty:
            foreign = phrase(
                "{crs} is meant for another part of the world, so the map may be distorted.", crs=_label(crs)
            )
            warn(serious("crs-foreign", foreign))


def _label(crs: pyproj.CRS) -> str:
    return crs.to_string() if crs.name == "unknown" else crs.name
