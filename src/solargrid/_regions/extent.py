"""How far a map reaches where the user has not drawn it: round the stations, and overseas."""

from functools import reduce

import numpy as np
import shapely

from solargrid._messages import Phrase, advice, phrase, serious, warn
from solargrid._regions.borders import land
from solargrid._regions.globe import KM_PER_DEGREE, Bounds, contains, distance_km, nearest_km, span

_MARGIN_SHARE, _MARGIN_KM = 0.15, (50, 300)
_ASHORE = 0.1  # degrees: the coastline is too coarse to tell a station this close from one on land
_GROUP_KM = 1000  # land with no wider gap in it is mapped together
_OVERSEAS_KM = 2500  # up to here, a separate group joins the map if it has a station


def surroundings(lat: np.ndarray, lon: np.ndarray) -> shapely.Geometry:
    """The land in a box round the stations; the whole box if over a tenth of them stand at sea."""
    bounds = _padded_box(lat, lon)
    ground = land(bounds)
    if ground.is_empty:
        return shapely.box(*bounds)
    off = ~contains(ground, lat, lon)
    points = shapely.points((lon[off] - bounds[0]) % 360 + bounds[0], lat[off])
    _, gaps = shapely.STRtree(shapely.get_parts(ground)).query_nearest(
        points, return_distance=True, all_matches=False
    )
    if (gaps > _ASHORE).sum() > len(lat) / 10:
        return shapely.box(*bounds)
    # A station on a pier or an uncharted islet still belongs on its own map.
    spots = shapely.union_all(shapely.buffer(points, 0.01, quad_segs=3)) & shapely.box(*bounds)
    return ground | spots if off.any() else ground


def _padded_box(lat: np.ndarray, lon: np.ndarray) -> Bounds:
    west, east = span(lon, lon)
    south, north = float(lat.min()), float(lat.max())
    squeeze = max(np.cos(np.radians((south + north) / 2)), 0.02)
    size = max((east - west) * squeeze, north - south) * KM_PER_DEGREE
    margin = float(np.clip(_MARGIN_SHARE * size, *_MARGIN_KM)) / KM_PER_DEGREE
    west, east = west - margin / squeeze, east + margin / squeeze
    if east - west >= 360:
        west, east = -180, 180
    return west, max(south - margin, -90), east, min(north + margin, 90)


def homeland(name: str, outline: shapely.Geometry, lat: np.ndarray, lon: np.ndarray) -> shapely.Geometry:
    """Without land far overseas, which would shrink the Netherlands to a speck on a map of the Atlantic."""
    groups = _groups(shapely.get_parts(outline))
    if len(groups) == 1:
        return outline
    stations = np.array([(distance_km(group, lat, lon) < 50).sum() for group in groups])
    main = groups[0 if stations[0] else stations.argmax()]
    middles = shapely.get_coordinates(shapely.point_on_surface(groups))
    close = distance_km(main, middles[:, 1], middles[:, 0]) < _OVERSEAS_KM
    kept = [
        group is main or (near and count) for group, near, count in zip(groups, close, stations, strict=True)
    ]
    left = [point for point, keep in zip(middles, kept, strict=True) if not keep]
    if left:
        places = reduce(
            lambda first, second: phrase("{first}; {second}", first=first, second=second),
            (_position(y, x) for x, y in left),
        )
        overseas = phrase(
            "The map of {region} leaves out land far overseas (at {places}).", region=name, places=places
        )
        warn(serious("overseas-left-out", overseas, advice("Map it by its own name or a box.")))
    parts = shapely.get_parts([group for group, keep in zip(groups, kept, strict=True) if keep])
    return shapely.MultiPolygon(list(parts))


def _position(lat: float, lon: float) -> Phrase:
    y, x = abs(lat), abs(lon)
    return phrase(
        "{lat} {lon}",
        lat=phrase("{degrees:.0f}°S", degrees=y) if lat < 0 else phrase("{degrees:.0f}°N", degrees=y),
        lon=phrase("{degrees:.0f}°W", degrees=x) if lon < 0 else phrase("{degrees:.0f}°E", degrees=x),
    )


def _groups(parts: np.ndarray) -> list[shapely.Geometry]:
    """Parts that are linked by short gaps, starting with the group of the largest."""
    parts = parts[np.argsort(-shapely.area(parts))]
    points, part = shapely.get_coordinates(parts, return_index=True)
    cells = np.column_stack([np.floor(points), part])  # one vertex per degree is plenty
    distinct = np.diff(cells, axis=0, prepend=np.inf).any(axis=1)
    (lon, lat), part = points[distinct].T, part[distinct]
    group = np.full(len(parts), -1)
    while (group < 0).any():
        number, joined = group.max() + 1, np.flatnonzero(group < 0)[:1]
        while len(joined):
            group[joined] = number
            new, free = np.isin(part, joined), group[part] < 0
            gaps = nearest_km(lat[new], lon[new], lat[free], lon[free]) if free.any() else np.empty(0)
            joined = np.unique(part[free][gaps < _GROUP_KM])
    return [shapely.MultiPolygon(list(parts[group == number])) for number in range(group.max() + 1)]
