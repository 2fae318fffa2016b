"""Points as Earth-centred coordinates, between which distance is a chord."""

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS = 6371.0  # km


def directions(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Unit vectors, with a first axis of 3. ``lat`` and ``lon`` broadcast against each other."""
    phi, lam = np.radians(lat), np.radians(lon)
    ring = np.cos(phi)
    return np.stack(np.broadcast_arrays(ring * np.cos(lam), ring * np.sin(lam), np.sin(phi)))


def unit_vectors(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """`directions` of a list of points, one to a row."""
    return directions(np.asarray(lat, float), np.asarray(lon, float)).T


def arc_km(chord: ArrayLike) -> np.ndarray:
    """Along the ground, from the chord between two unit vectors."""
    return 2 * EARTH_RADIUS * np.arcsin(np.minimum(np.asarray(chord) / 2, 1))


def positions(direction: np.ndarray, height: np.ndarray, stretch: float) -> np.ndarray:
    """Coordinates in km, in which a km of height counts as ``stretch`` km of distance."""
    return direction * (EARTH_RADIUS + stretch * np.asarray(height, float))


def compact_groups(direction: np.ndarray, size: int) -> list[np.ndarray]:
    """Indices of neighbouring points, in groups of at most ``size``, by halving the longest side."""
    groups, waiting = [], [np.arange(direction.shape[1])]
    while waiting:
        group = waiting.pop()
        if len(group) <= size:
            groups.append(group)
        else:
            along = direction[np.ptp(direction[:, group], axis=1).argmax(), group]
            waiting += np.array_split(group[np.argsort(along, kind="stable")], 2)
    return groups
