"""Longitudes that wrap round, and distances from points to shapes."""

import numpy as np
import shapely
from shapely.affinity import translate

from solargrid._io.vectors.polygons import polygonal
from solargrid._kriging.space import unit_vectors

Bounds = tuple[float, float, float, float]  # west, south, east, north
WORLD: Bounds = (-180.0, -90.0, 180.0, 90.0)
TURNS = (-360, 0, 360)
KM_PER_DEGREE = 10_000 / 90
_RADIUS = float(np.degrees(KM_PER_DEGREE))
_LEAST_GAP = 30  # degrees: what leaves no wider gap goes round the world, and is cut at 180°


def span(west: np.ndarray, east: np.ndarray) -> tuple[float, float]:
    """The shortest stretch of longitude that holds all the intervals, with its middle within ±180°."""
    start = (west + 180) % 360 - 180
    order = np.argsort(start)
    start, end = start[order], np.maximum.accumulate((start + (east - west))[order])
    end = np.maximum(end, end[-1] - 360)
    gaps = np.append(start[1:], start[0] + 360) - end
    widest = len(gaps) - 1 - int(gaps[::-1].argmax())
    if gaps[widest] < _LEAST_GAP:
        return -180.0, 180.0
    first, width = float(start[(widest + 1) % len(start)]), float(360 - gaps[widest])
    first -= 360 * (first + width / 2 > 180)
    return first, first + width


def compact(geometry: shapely.Geometry) -> shapely.Geometry:
    """The same area with its parts side by side: Fiji from 177° to 182°, not at both ends of the map."""
    edges = shapely.bounds(shapely.get_parts(geometry))
    west, east = span(edges[:, 0], edges[:, 2])
    if edges[:, 0].min() >= west - 1e-9 and edges[:, 2].max() <= east + 1e-9:
        return geometry
    margin = 1.0 if east - west < 360 else 0.0
    return cut(geometry, (west - margin, -90, east + margin, 90))


def cut(geometry: shapely.Geometry | np.ndarray, bounds: Bounds) -> shapely.Geometry:
    """What lies in a box, in the box's own longitudes."""
    west, south, east, north = bounds
    parts, pieces = shapely.get_parts(geometry), []
    edges = shapely.bounds(parts)
    for turn in TURNS:
        low, high = np.array([west - turn, south]), np.array([east - turn, north])
        meets = (edges[:, :2] < high).all(axis=1) & (edges[:, 2:] > low).all(axis=1)
        within = (edges[:, :2] >= low).all(axis=1) & (edges[:, 2:] <= high).all(axis=1)
        trimmed = shapely.get_parts(shapely.intersection(parts[meets & ~within], shapely.box(*low, *high)))
        if found := [*parts[within], *trimmed[shapely.area(trimmed) > 0]]:
            piece = shapely.MultiPolygon(found)
            pieces.append(translate(piece, turn) if turn else piece)
    return pieces[0] if len(pieces) == 1 else polygonal(shapely.union_all(pieces))


def contains(geometry: shapely.Geometry, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    west = geometry.bounds[0]
    return shapely.intersects_xy(geometry, (lon - west) % 360 + west, lat)


def distance_km(geometry: shapely.Geometry, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """From each point to an area, to within about 5 km; 0 inside it."""
    distance, outside = np.zeros(len(lat)), ~contains(geometry, lat, lon)
    if outside.any():
        rim = shapely.get_coordinates(shapely.segmentize(geometry, 0.05))
        rim = rim[np.diff(np.floor(rim / 0.03), axis=0, prepend=np.inf).any(axis=1)]
        distance[outside] = nearest_km(rim[:, 1], rim[:, 0], lat[outside], lon[outside])
    return distance


def nearest_km(to_lat: np.ndarray, to_lon: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Great-circle distance from each point to the nearest of the targets."""
    targets, points = unit_vectors(to_lat, to_lon).T, unit_vectors(lat, lon)
    step = max(1_000_000 // len(to_lat), 1)
    cosines = [(points[at : at + step] @ targets).max(axis=1) for at in range(0, len(points), step)]
    return _RADIUS * np.arccos(np.clip(np.concatenate(cosines), -1, 1))
