"""Köppen-Geiger climate classes, from the map of Rubel, Brugger, Haslinger and Auer at 100 arc-seconds."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from solargrid._bundled import bundled

_REACH = 10  # cells, about 30 km: how far a point in the map's sea looks for land


def koppen(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """The class at each point; that of the nearest land just off a coast, and "" on the open sea.

    >>> koppen([24.2, 52.1], [23.3, 5.2]).tolist()
    ['BWh', 'Cfb']
    """
    lat, lon = np.broadcast_arrays(np.atleast_1d(lat).astype(float), np.atleast_1d(lon).astype(float))
    per_degree = _map()["shape"][0] / 180
    known = np.isfinite(lon) & (np.abs(lat) <= 90)
    row = np.floor((90 - lat[known]) * per_degree).astype(int)
    column = np.floor((lon[known] + 180) % 360 * per_degree).astype(int)
    found = _classes(row, column)
    down, across = np.mgrid[-_REACH : _REACH + 1, -_REACH : _REACH + 1].reshape(2, -1)
    for at in np.flatnonzero(found == ""):
        around = _classes(row[at] + down, column[at] + across)
        distance = np.hypot(down, across * np.cos(np.radians(lat[known][at])))
        found[at] = around[np.where(around == "", np.inf, distance).argmin()]
    result = np.full(lat.shape, "", found.dtype)
    result[known] = found
    return result


def _classes(row: np.ndarray, column: np.ndarray) -> np.ndarray:
    runs = _map()
    height, width = runs["shape"]
    cell = np.clip(row, 0, height - 1) * width + column % width
    return runs["names"][runs["classes"][np.searchsorted(runs["ends"], cell, side="right")]]


@cache
def _map() -> dict[str, np.ndarray]:
    """Runs of equal cells, row by row from the north-west: 3 MB, where the whole map would take 84."""
    with np.load(bundled("reference/koppen.npz")) as file:
        return {**file, "ends": file["lengths"].cumsum(dtype="int64")}
