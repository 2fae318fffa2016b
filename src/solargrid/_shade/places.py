"""The shade, and the mean height, of a map's cells or of single sites."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solargrid._fields.terrain import Terrain
from solargrid._regions.grid import Window
from solargrid._shade.exposure import SLOPE, WIDTH, Surface, changes, exposure
from solargrid._shade.ground import Ground, Piece
from solargrid._shade.horizons import horizons, site_gradient, site_horizon
from solargrid.radiation._tilt import Exposure


class Shade(NamedTuple):
    """Ground that the DEM lacks counts as open and level."""

    surfaces: tuple[Surface, ...]
    changes: np.ndarray  # (places, WIDTH for each surface)

    def on(self, surface: Surface) -> Exposure:
        start = self.surfaces.index(surface) * WIDTH
        return exposure(surface, self.changes[:, start : start + WIDTH])

    def take(self, places: slice) -> Shade:
        return self._replace(changes=self.changes[places])


def shade_of_cells(
    ground: Ground, window: Window, wanted: np.ndarray, surfaces: Sequence[Surface]
) -> tuple[Shade, np.ndarray, np.ndarray]:
    """Also each cell's mean height where the DEM has one, and the share of the cell where it has."""

    def of(piece: Piece) -> np.ndarray:
        heights, horizon = piece.heights(), horizons(piece)
        lat = piece.lat.ravel()
        if (coarse := ground.dem.cell_km / 10) > 0.1:  # each latitude needs a table
            lat = np.round(lat / coarse) * coarse
        gradient = piece.gradient().reshape(2, -1) if SLOPE in surfaces else None
        found = [changes(surface, lat, horizon.reshape(-1, len(lat)), gradient) for surface in surfaces]
        return np.column_stack([*found, heights.ravel()]).reshape(*heights.shape, -1)

    means, known = ground.means(window, wanted, of, WIDTH * len(surfaces) + 1)
    return Shade(tuple(surfaces), means[:, :-1]), means[:, -1] / np.where(known > 0, known, np.nan), known


def shade_of_sites(
    dem: Terrain, lat: np.ndarray, lon: np.ndarray, surfaces: Sequence[Surface]
) -> tuple[Shade, np.ndarray]:
    """Also whether the DEM has each site."""
    values, known = np.zeros((len(lat), WIDTH * len(surfaces))), dem.has_data(lat, lon)
    for site in np.flatnonzero(known):
        horizon = site_horizon(dem, lat[site], lon[site])[:, None]
        gradient = site_gradient(dem, lat[site], lon[site])[:, None]
        values[site] = np.hstack([changes(surface, lat[[site]], horizon, gradient) for surface in surfaces])
    return Shade(tuple(surfaces), values), known
