"""The area to map, from whatever the user gives for it, and the stations that bear on it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import ArrayLike

from solargrid._errors import InputError
from solargrid._io.local import local_path
from solargrid._io.vectors.polygons import looks_like_file, read_polygons
from solargrid._regions.borders import land, outline
from solargrid._regions.extent import homeland, surroundings
from solargrid._regions.globe import Bounds, compact, distance_km
from solargrid._regions.names import find_place
from solargrid._regions.spelling import key
from solargrid._types import Polygons, RegionSource

AROUND_KM = 700  # stations this close to a region are always used
FARTHEST_KM = 2000  # and beyond this, never
ENOUGH_STATIONS = 30
_WORLD = {key(name) for name in ("world", "global", "earth", "العالم", "جهان")}


@dataclass(frozen=True)
class Region:
    name: str  # empty where the area has none
    geometry: shapely.Geometry  # longitude and latitude; across 180° it runs on past ±180
    path: Path | None = None  # the file it was read from
    is_world: bool = False

    @property
    def bounds(self) -> Bounds:
        return self.geometry.bounds


def resolve_region(spec: Region | RegionSource | None, lat: ArrayLike = (), lon: ArrayLike = ()) -> Region:
    """The region meant by a name, "world", a vector file, a geometry or a box (W, S, E, N).

    ``lat`` and ``lon`` are the stations. They decide between places of one name, and None means their
    surroundings.
    """
    lat, lon = np.ravel(lat).astype(float), np.ravel(lon).astype(float)
    known = np.isfinite(lat) & np.isfinite(lon)
    lat, lon = lat[known], lon[known]
    if isinstance(spec, Region):
        return spec
    if spec is None:
        if not len(lat):
            raise InputError("No region is given, and no station has a position. Give a region.")
        return Region("", surroundings(lat, lon))
    if isinstance(spec, str):
        return _from_text(spec.strip(), lat, lon)
    if isinstance(spec, Sequence | np.ndarray):
        shapes = [item for item in spec if isinstance(item, shapely.Geometry)]
        return _from_polygons(shapely.GeometryCollection(shapes)) if shapes else _from_box(spec)
    return _from_polygons(spec)


def near(region: Region, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Which stations to use for a region; none, if all are too far away to say anything about it.

    A table that lies wholly within reach is kept whole, so that the map of a province agrees with that of
    its country. A wider one gives the stations around the region, and the next nearest where those are few.
    """
    if region.is_world:
        return np.ones(np.size(lat), bool)
    distance = distance_km(region.geometry, np.ravel(lat).astype(float), np.ravel(lon).astype(float))
    if (distance <= FARTHEST_KM).all():
        return np.ones(len(distance), bool)
    enough = np.sort(distance)[:ENOUGH_STATIONS][-1]
    return distance <= np.clip(enough, AROUND_KM, FARTHEST_KM)


def _from_text(text: str, lat: np.ndarray, lon: np.ndarray) -> Region:
    # A bare word is a name even if a file or folder is called that: results often go to ./Yemen.
    if looks_like_file(text) or (Path(text).suffix and os.path.isfile(text)):  # noqa: PTH113
        return _from_polygons(text)
    if re.fullmatch(r"[-−+\d\s.,;،eE()\[\]]+", text) and re.search(r"\d", text):
        return _from_box(re.split(r"\s*[,;،]\s*|\s+", text.replace("−", "-").strip("()[] ")))
    if key(text) in _WORLD:
        # The bundled elevation is wrong over much of Antarctica, which would show as seams.
        return Region("World", land((-180, -60, 180, 90)), is_world=True)
    place = find_place(text, lat, lon)
    return Region(place.name, compact(homeland(place.name, outline(place.code, place.province), lat, lon)))


def _from_polygons(source: Polygons) -> Region:
    geometry = compact(shapely.union_all(read_polygons(source).geometry.to_numpy()))
    path = local_path(source)[0] if isinstance(source, str | os.PathLike) else None
    return Region(path.stem if path else "", geometry, path)


def _from_box(edges: Iterable[float | str]) -> Region:
    try:
        west, south, east, north = (float(edge) for edge in edges)
    except (TypeError, ValueError):
        raise InputError(
            f"The region {edges!r:.80} is not a box. Give four numbers in degrees, west, south, east and "
            "north, as in 42,12,54,19."
        ) from None
    label = f"The box {west:.10g},{south:.10g},{east:.10g},{north:.10g}"
    if not (abs(west) <= 360 and abs(east) <= 360 and abs(south) <= 90 and abs(north) <= 90):
        raise InputError(f"{label} is off the globe. Give degrees, in the order west, south, east, north.")
    if east < west and 0 < east + 360 - west <= 180:  # across 180°; a wider one has its edges swapped
        east += 360
    if not (south < north and 0 < east - west <= 360):
        raise InputError(
            f"{label} has no area or the wrong order. Give west, south, east, north; "
            "across 180°, as in 170,-20,190,-10."
        )
    turn = 360 * ((west >= 180) - (east <= -180))
    return Region("", shapely.box(west - turn, south, east - turn, north))
