"""Everything that is known at a point without a station, and the grids that it comes from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solargrid._atlas.method import priors
from solargrid._atlas.method.backgrounds import combined
from solargrid._fields.background import background_field, background_setting
from solargrid._fields.radiation_map import RadiationMap
from solargrid._fields.relief import relief_field
from solargrid._fields.sampling.field import Bounds, Field
from solargrid._fields.sea import sea_field
from solargrid._fields.terrain import elevation_field
from solargrid._kriging.space import directions
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._berlyand import clear_sky_clearness, cloud_coefficient, cloud_factor
from solargrid.radiation._geometry import monthly_extraterrestrial

_TABLE_STEP = 0.01  # degrees of latitude between which H0 is linear to better than 1e-7 of its annual mean


class Places(NamedTuple):
    """The last axis runs over the points. Monthly arrays have 12 rows, or 1 for annual maps."""

    direction: np.ndarray  # (3, n)
    height: np.ndarray  # (n,) km
    above: np.ndarray  # (n,) km above the ground that the background holds for
    upland: np.ndarray  # (n,) km of height whose seasons the background lacks
    snow: np.ndarray  # (n,) on mountains, from 0 to 1
    sea: np.ndarray  # (n,) share of the surroundings
    relief: np.ndarray  # (5, n)
    variability: np.ndarray  # (2, n) variance of the background's annual and seasonal error, where 1 is usual
    top: np.ndarray  # (months, n) H0
    background: np.ndarray  # (months, n) K
    bundled: np.ndarray | None  # (months, n) the bundled background's K, if the user's maps replace it
    cloud: np.ndarray | None  # (months, n) K, by Berlyand's formula
    covariates: tuple[np.ndarray, ...]  # each (12, n) or (1, n), as given

    def take(self, index: np.ndarray) -> Places:
        arrays = (None if array is None else array[..., index] for array in self[:-1])
        return Places(*arrays, tuple(array[:, index] for array in self.covariates))  # type: ignore[arg-type, call-arg]


@dataclass(frozen=True)
class Grids:
    monthly: bool
    elevation: Field
    cloud: Field | None = None
    covariates: tuple[Field, ...] = ()
    backgrounds: tuple[RadiationMap, ...] = ()  # as `in_order` gives them

    @property
    def paths(self) -> tuple[Path, ...]:
        """The user's files behind them."""
        fields = self.elevation, self.cloud, *self.covariates, *self.backgrounds
        return tuple(path for field in fields if field for path in field.paths)

    def at(self, lat: np.ndarray, lon: np.ndarray, elevation: np.ndarray | None = None) -> Places:
        """At scattered points. Elevations in m; those that are NaN come from the grid."""
        metres = np.full(len(lat), np.nan) if elevation is None else np.array(elevation, float)
        if (unknown := np.isnan(metres)).any():
            metres[unknown] = self.elevation.sample(lat[unknown], lon[unknown])[0]
        return self._places(
            directions(lat, lon),
            metres,
            lambda field: field.sample(lat, lon),
            lambda of: _by_latitude(of, lat),
        )

    def on(self, lat: np.ndarray, lon: np.ndarray, mask: np.ndarray) -> Places:
        """At the chosen cells of a block of rows and columns, which is much faster."""
        cells, counts = None if mask.all() else np.flatnonzero(mask), mask.sum(axis=1)

        def chosen(block: np.ndarray) -> np.ndarray:
            flat = block.reshape(len(block), -1)
            return flat if cells is None else flat.take(cells, axis=1)

        return self._places(
            chosen(directions(lat[:, None], lon)),
            chosen(self.elevation.sample_grid(lat, lon))[0],
            lambda field: chosen(field.sample_grid(lat, lon)),
            lambda of: np.repeat(of(lat).T.astype("float32"), counts, axis=-1),
        )

    def detached(self, bounds: Bounds) -> Grids:
        """The same values inside the bounds, without need of the user's files."""
        elevation = self.elevation if self.elevation is elevation_field() else self.elevation.crop(bounds)
        covariates = tuple(field.crop(bounds) for field in self.covariates)
        backgrounds = tuple(field.crop(bounds) for field in self.backgrounds)
        return Grids(self.monthly, elevation, self.cloud and self.cloud.crop(bounds), covariates, backgrounds)

    def _places(
        self,
        direction: np.ndarray,
        metres: np.ndarray,
        sample: Callable[[Field], np.ndarray],
        by_latitude: Callable[[Callable[[np.ndarray], np.ndarray]], np.ndarray],
    ) -> Places:
        top, bundled, cloud = by_latitude(monthly_extraterrestrial), sample(background_field()), None
        background, own, coarseness = combined(bundled, top, self.backgrounds, sample)
        covariates = tuple(sample(field) for field in self.covariates)
        if self.cloud is not None:
            factor = cloud_factor(sample(self.cloud), by_latitude(cloud_coefficient))
            cloud = by_latitude(clear_sky_clearness) * factor
        if not self.monthly:
            weights = MONTH_WEIGHTS[:, None] * top
            top = weights.sum(axis=0, keepdims=True)
            background, bundled = ((k * weights).sum(axis=0) / top for k in (background, bundled))
            cloud = None if cloud is None else (cloud * weights).sum(axis=0) / top
            covariates = tuple(MONTH_WEIGHTS[None] @ c if len(c) > 1 else c for c in covariates)
        height, (error, ground, snow) = metres / 1000, sample(background_setting())
        above = priors.ABOVE_REACH * np.tanh((height - ground) / priors.ABOVE_REACH) * coarseness
        return Places(
            direction,
            height,
            above,
            above + (1 - own) * ground,
            snow,
            sample(sea_field())[0],
            sample(relief_field()),
            _variability(error, direction[2].astype(error.dtype), snow, own),
            top,
            background,
            bundled if self.backgrounds else None,
            cloud,
            covariates,
        )


def _variability(error: np.ndarray, sine: np.ndarray, snow: np.ndarray, own: np.ndarray) -> np.ndarray:
    squared = sine * sine
    causes = np.array(
        [np.log(error / priors.USUAL_ERROR), np.square(np.square(1 - squared)), snow, own, own * squared]
    )
    return np.exp(np.array(priors.VARIABILITY, causes.dtype).T @ causes)


def _by_latitude(function: Callable[[np.ndarray], np.ndarray], lat: np.ndarray) -> np.ndarray:
    """``function(lat).T``, from a table where that is less work."""
    steps = lat / _TABLE_STEP
    if len(lat) < 500 or len(lat) < np.ptp(steps):
        return function(lat).T
    below = np.floor(steps).astype(int)
    table = function(np.arange(below.min(), below.max() + 2).clip(-9000, 9000) * _TABLE_STEP).T
    index = below - below.min()
    return table.take(index, axis=-1) + np.diff(table).take(index, axis=-1) * (steps - below)
