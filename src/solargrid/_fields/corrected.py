"""A smooth monthly field, drawn toward the values that stations have measured."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solargrid._fields.sampling.field import Field
from solargrid._kriging.space import arc_km, unit_vectors

# A departure is part local, part regional, and part the station's own: (share of the variance, range in km).
_SCALES, _OWN = ((0.5, 300.0), (0.3, 3000.0)), 0.2
_NODE = 0.25  # degrees


@dataclass(frozen=True, eq=False)
class Corrected:
    """The field plus the simple kriging of the stations' departures, which fade with distance."""

    field: Field
    directions: np.ndarray  # (stations, 3)
    weights: np.ndarray  # (stations, 12)

    @classmethod
    def of(cls, field: Field, lat: np.ndarray, lon: np.ndarray, departures: np.ndarray) -> Corrected:
        """``departures`` is (stations, 12), NaN where unknown. A gap takes most of its station's mean."""
        known = np.isfinite(departures)
        usual = np.nansum(departures, axis=1, keepdims=True) / (known.sum(axis=1, keepdims=True) + 1)
        used = known.any(axis=1)
        directions = unit_vectors(lat[used], lon[used])
        covariance = _covariance(directions, directions) + _OWN * np.eye(len(directions))
        return cls(field, directions, np.linalg.solve(covariance, np.where(known, departures, usual)[used]))

    @classmethod
    def none(cls, field: Field) -> Corrected:
        return cls(field, np.empty((0, 3)), np.empty((0, 12)))

    def __len__(self) -> int:
        return len(self.directions)

    def __call__(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """(points, 12)"""
        return through_nodes(self._exactly, lat, lon)

    def _exactly(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        return (
            self.field.sample(lat, lon).T
            + _covariance(unit_vectors(lat, lon), self.directions) @ self.weights
        )


def through_nodes(
    function: Callable[[np.ndarray, np.ndarray], np.ndarray], lat: np.ndarray, lon: np.ndarray
) -> np.ndarray:
    """A smooth ``function(lat, lon)``, computed only at the 0.25° nodes that surround the points."""
    from scipy.sparse import csr_array

    (row, down), (column, along) = np.divmod((lat + 90) / _NODE, 1), np.divmod(lon % 360 / _NODE, 1)
    width = round(360 / _NODE) + 2
    cells, cell = np.unique((row * width + column).astype(int), return_inverse=True)
    nodes, node = np.unique(cells[:, None] + [0, 1, width, width + 1], return_inverse=True)
    values = function(np.minimum(nodes // width * _NODE - 90, 90), (nodes % width * _NODE + 180) % 360 - 180)
    weights = np.column_stack([1 - down, down])[:, :, None] * np.column_stack([1 - along, along])[:, None]
    matrix = weights.ravel(), node.reshape(-1, 4)[cell].ravel(), np.arange(0, weights.size + 1, 4)
    return csr_array(matrix, shape=(len(lat), len(nodes))) @ values


def _covariance(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    km = arc_km(np.sqrt(np.maximum(2 - 2 * one @ other.T, 0)))
    return np.sum([share * np.exp(-km / reach) for share, reach in _SCALES], axis=0)
