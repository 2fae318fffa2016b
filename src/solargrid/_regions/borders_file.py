"""The bundled file of borders: a zip archive of JSON indexes and packed polygons, read member by member."""

import io
import json
import zipfile
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import shapely

from solargrid._bundled import bundled

STEPS_PER_DEGREE = 1000  # vertices lie on a lattice of about 110 m


@cache
def index(name: str) -> Any:
    return json.loads(_archive().read(f"{name}.json"))


def shapes(name: str) -> np.ndarray:
    """The MultiPolygons of one member. They are new on each call, as threads cannot share prepared ones."""
    return unpack(_archive().read(name))


def pack(polygons: Iterable[shapely.Geometry]) -> bytes:
    """Steps from vertex to vertex, with bytes of like weight together, which is what compresses well."""
    multi = [shapely.multipolygons(shapely.get_parts(polygon)) for polygon in polygons]
    _, points, offsets = shapely.to_ragged_array(multi)
    steps = np.diff(np.rint(points * STEPS_PER_DEGREE).astype(int), axis=0, prepend=0).T.ravel()
    unsigned = np.where(steps < 0, -2 * steps - 1, 2 * steps)
    counts = [np.diff(offset) for offset in offsets]
    numbers = np.concatenate([[len(count) for count in counts], *counts, unsigned]).astype("<u4")
    return numbers.view("u1").reshape(-1, 4).T.tobytes()


def unpack(data: bytes) -> np.ndarray:
    numbers = np.column_stack(list(np.frombuffer(data, "u1").reshape(4, -1))).view("<i4").ravel()
    *counts, unsigned = np.split(numbers[3:], np.cumsum(numbers[:3]))
    steps = (unsigned >> 1) ^ -(unsigned & 1)
    points = np.column_stack(list(steps.reshape(2, -1).cumsum(axis=1))) / STEPS_PER_DEGREE
    offsets = tuple(np.append(0, count.cumsum()) for count in counts)
    return shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, points, offsets)


@cache
def _archive() -> zipfile.ZipFile:
    """Held in memory, so that forked workers share no file position."""
    return zipfile.ZipFile(io.BytesIO(bundled("reference/borders.zip").read_bytes()))
