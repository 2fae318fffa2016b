"""Fit a model of radiation to stations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from solargrid._atlas.fitting.options import FitOptions
from solargrid._atlas.fitting.run import fit_stations
from solargrid._atlas.model import Model
from solargrid._stations.models.resolve_coefficients import CoefficientsSource
from solargrid._types import (
    CloudSource,
    CloudUnit,
    Covariates,
    Method,
    ModelName,
    RasterSource,
    StationsSource,
)


def fit(
    stations: StationsSource | None = None,
    *,
    model: ModelName | None = None,
    coefficients: CoefficientsSource | None = None,
    background: RasterSource | Sequence[RasterSource] | None = None,
    cloud: CloudSource | None = None,
    cloud_unit: CloudUnit | None = None,
    dem: RasterSource | None = None,
    covariates: Covariates | None = None,
    method: Method = "cokriging",
    covariance: Mapping[str, float | str] | str | None = None,
    keep_outliers: bool = False,
) -> Model:
    """Learn how radiation varies between the stations.

    Parameters
    ----------
    stations
        The result of `read_stations` or `estimate`, or anything that `read_stations` reads. Without stations
        the result is the background alone, with its own error.
    model, coefficients
        As for `estimate`. Without them, stations that have been estimated are taken as they are.
        Under ``auto`` the background's level counts as far as the stations' values are unsure. A named model
        sets the level alone.
    background
        Your own maps of global radiation, such as the Global Solar Atlas, in place of the bundled background,
        level included. An annual map and a monthly one combine.
    cloud
        A monthly cloud grid: a table of nodes, a raster or a DataArray. False for none. In Yemen the
        default is the bundled grid.
    cloud_unit
        ``fraction``, ``percent``, ``okta`` or ``tenths``, for a raster that does not state it.
    dem
        An elevation raster or its tiles, in place of the bundled 5′ grid.
    covariates
        Monthly or annual rasters in any unit. Each is used only if
        the stations show that it helps.
    method
        ``cokriging``, or for comparison ``ordinary``, ``idw`` or ``first-guess``.
    covariance
        Parameters to fix instead of fitting: ``family`` (exponential, spherical or gaussian), ``range_km``,
        ``sill`` and ``nugget`` (variances of the clearness index), and ``height_km_per_km``.
    keep_outliers
        Whether to trust a pyranometer whose whole year is at odds with the other stations, and a network
        that is at odds with the background.
    """
    options = FitOptions(
        model=model,
        coefficients=coefficients,
        background=background,
        cloud=cloud,
        cloud_unit=cloud_unit,
        dem=dem,
        covariates=covariates,
        method=method,
        covariance=covariance,
        keep_outliers=keep_outliers,
    )
    return Model(fit_stations(stations, options))
