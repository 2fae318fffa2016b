"""A quantity that is known everywhere in an area: elevation, cloud, a covariate."""

from abc import ABC, abstractmethod
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from solargrid._io.rasters.raster import Label, worded

Bounds = tuple[float, float, float, float]  # west, south, east, north


class Field(ABC):
    """Fields can be pickled, and sampled from several threads at once."""

    label: Label  # for warnings
    bands: int  # 1, or 12 months
    paths: tuple[Path, ...]  # all the user's files that it is read from

    @property
    def name(self) -> str:
        """The label in English, for errors and records."""
        return worded(self.label)

    @property
    def path(self) -> Path | None:
        return self.paths[0] if self.paths else None

    @abstractmethod
    def sample(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        """Values at points, as (bands, n). NaN occurs only at points that are not covered."""

    @abstractmethod
    def sample_grid(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        """The same values at every pair of a latitude and a longitude, as float32 (bands, ny, nx)."""

    @abstractmethod
    def covers(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        """Which points the field reaches."""

    @abstractmethod
    def crop(self, bounds: Bounds) -> "Field":
        """A field held in memory that has the same values inside the bounds."""

    def has_data(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        """Which points have values from the source itself, and not from the filling of its gaps."""
        return self.covers(lat, lon)


def points(lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    lat, lon = np.broadcast_arrays(np.asarray(lat, float), np.asarray(lon, float))
    return lat.ravel(), lon.ravel()
