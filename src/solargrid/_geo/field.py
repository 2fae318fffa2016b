"""A quantity that is known everywhere in an area: elevation, cloud, a covariate."""

from abc import ABC, abstractmethod
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from solargrid._errors import InputError, warn

Bounds = tuple[float, float, float, float]  # west, south, east, north


class Field(ABC):
    """Fields can be pickled, and sampled from several threads at once."""

    name: str
    bands: int  # 1, or 12 months
    path: Path | None  # None unless it comes from a user's file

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


def require_cover(field: Field, lat: ArrayLike, lon: ArrayLike, what: str) -> None:
    """Refuse a field that misses any of the points, or has only gaps at all those on land.

    ``what`` names the points, as in "the region" or "the stations".
    """
    lat, lon = points(lat, lon)
    remedy = "Give a raster that covers them, map a smaller region, or leave the raster out."
    if (missed := ~field.covers(lat, lon)).any():
        extent = "does not cover" if missed.all() else "covers only part of"
        raise InputError(
            f"{field.name} {extent} {what}: it misses {_places(lat[missed], lon[missed])}. {remedy}"
        )
    if not (gaps := ~field.has_data(lat, lon)).any():
        return
    from solargrid._geo.sea import sea_field  # which is itself a Field

    inland = sea_field().sample(lat, lon)[0] < 0.1
    if not (gaps := gaps & inland).any():
        return
    problem = f"{field.name} has no data for {_places(lat[gaps], lon[gaps])}"
    if gaps.sum() == inland.sum() > len(lat) / 2:
        raise InputError(f"{problem}, so it does not cover {what}. {remedy}")
    if gaps.sum() > 0.1 * inland.sum():
        warn(f"{problem}: {gaps.sum() / inland.sum():.0%} of {what}, coasts aside. The gaps are filled.")


def _places(lat: np.ndarray, lon: np.ndarray) -> str:
    def span(values: np.ndarray) -> str:
        return " to ".join(dict.fromkeys(f"{value:.2f}°" for value in (values.min(), values.max())))

    return f"places at latitude {span(lat)}, longitude {span(lon)}"
