"""Which land may be built on: limits of height and slope, and polygons to keep out of."""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Real

import numpy as np
import shapely

from solargrid._errors import InputError
from solargrid._fields.sources import as_list
from solargrid._fields.terrain import elevation_field
from solargrid._io.vectors.polygons import read_polygons
from solargrid._messages import advice, phrase, serious, warn
from solargrid._planning.land.dem import WHICH_DEM, DemOnMap
from solargrid._planning.maps import Maps
from solargrid._regions.grid import Window
from solargrid._shade.ground import Piece
from solargrid._types import Polygons


class Limits:
    """Of height in metres, and of slope in degrees."""

    def __init__(self, lowest: float | None, highest: float | None, steepest: float | None) -> None:
        self.of_height, self.steepest = lowest is not None or highest is not None, steepest
        self._low, self._high = (
            -math.inf if lowest is None else lowest,
            math.inf if highest is None else highest,
        )
        if not (isinstance(self._low, Real) and isinstance(self._high, Real) and self._low <= self._high):
            raise InputError(
                f"No height lies from {self._low} to {self._high} m. Give the lower as the minimum."
            )
        if steepest is not None and not (isinstance(steepest, Real) and 0 <= steepest <= 90):
            raise InputError(f"The greatest slope is {steepest!r}. Give degrees from 0 to 90; 10 % is 5.7°.")

    def __bool__(self) -> bool:
        return self.of_height or self.steepest is not None

    def require(self, dem: DemOnMap | None) -> None:
        if self.steepest is not None and dem is None:
            raise InputError(f"--max-slope needs a DEM. {WHICH_DEM}")

    def allow(self, metres: np.ndarray) -> np.ndarray:
        return (metres >= self._low) & (metres <= self._high)

    def shares(self, maps: Maps, dem: DemOnMap | None, window: Window, wanted: np.ndarray) -> np.ndarray:
        """The share of each wanted cell that is within the limits, judged on the DEM's own cells."""
        lon, lat = (values[wanted] for values in maps.grid.lonlat(window))
        by_centre = self.allow(elevation_field().sample(lat, lon)[0])
        if dem is None:
            return by_centre.astype(float)
        within, known = dem.ground.means(window, wanted, self._within, 1)
        dem.check_cover(known, lat, lon)
        # Where a DEM ends inside a cell, at a coast for one, the part that it has speaks for the cell.
        return np.where(known > 0, within[:, 0] / np.where(known > 0, known, 1), by_centre)

    def _within(self, piece: Piece) -> np.ndarray:
        within = self.allow(piece.heights())
        if self.steepest is not None:
            within &= np.hypot(*piece.gradient()) <= math.tan(math.radians(self.steepest)) + 1e-5
        return within


def excluded_shapes(exclude: Polygons | Sequence[Polygons] | None) -> list[shapely.Geometry]:
    return [shape for source in as_list(exclude) for shape in read_polygons(source).geometry]


def warn_of_idle_exclusions() -> None:
    fact = phrase("No exclusion polygon overlaps the atlas, so they rule nothing out.")
    warn(serious("exclusions-outside", fact, advice("Check their CRS.")))
