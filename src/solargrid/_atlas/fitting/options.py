"""The options of a fit, and the grids that they name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypedDict

import numpy as np
import xarray as xr

from solargrid._atlas.method.backgrounds import in_order
from solargrid._atlas.method.places import Grids
from solargrid._atlas.method.settings import METHODS, Settings, choice, fixed_covariance
from solargrid._errors import InputError
from solargrid._fields.cloud import cloud_field
from solargrid._fields.covariate import covariate_field
from solargrid._fields.radiation_map import radiation_map
from solargrid._fields.sources import as_grids
from solargrid._fields.terrain import elevation_field
from solargrid._stations.models.resolve_coefficients import CoefficientsSource
from solargrid._types import CloudSource, CloudUnit, Covariates, Method, ModelName, RasterSource


class FitOptions(TypedDict, total=False):
    """As described at `solargrid.fit`."""

    model: ModelName | None
    coefficients: CoefficientsSource | None
    background: RasterSource | Sequence[RasterSource] | None
    cloud: CloudSource | None
    cloud_unit: CloudUnit | None
    dem: RasterSource | None
    covariates: Covariates | None
    method: Method
    covariance: Mapping[str, float | str] | str | None
    keep_outliers: bool


def settings_of(options: FitOptions) -> Settings:
    if unknown := [name for name in options if name not in FitOptions.__annotations__]:
        raise TypeError(
            f"Unknown option {unknown[0]!r}. The options are {', '.join(FitOptions.__annotations__)}."
        )
    settings = Settings(
        choice(options.get("method", "cokriging"), METHODS, "method"),
        fixed_covariance(options.get("covariance")),
        bool(options.get("keep_outliers")),
    )
    if settings.fixed and settings.method not in ("cokriging", "ordinary"):
        raise InputError(f"The method {settings.method} has no covariance to fix. Leave out --covariance.")
    return settings


def grids_of(options: FitOptions, monthly: bool, lat: np.ndarray, lon: np.ndarray) -> Grids:
    """``lat`` and ``lon`` are the stations', which decide on the default cloud grid."""
    cloud = cloud_field(options.get("cloud"), lat, lon, options.get("cloud_unit"))
    covariates, backgrounds = (_grids(options.get("covariates")), _grids(options.get("background")))
    return Grids(
        monthly,
        elevation_field(options.get("dem")),
        cloud,
        tuple(map(covariate_field, covariates)),
        in_order(map(radiation_map, backgrounds)),
    )


def _grids(rasters: Covariates | None) -> list[RasterSource]:
    """Files that are the months or the tiles of one grid go together."""
    return as_grids(listed(rasters))  # type: ignore[arg-type, return-value]


def listed(rasters: Covariates | None) -> list[RasterSource]:
    if isinstance(rasters, Mapping) and not isinstance(rasters, xr.Dataset):
        return [
            value.rename(key) if isinstance(value, xr.DataArray) else value for key, value in rasters.items()
        ]
    if rasters is None:
        return []
    return list(rasters) if isinstance(rasters, list | tuple) else [rasters]  # type: ignore[list-item]
