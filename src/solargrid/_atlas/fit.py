"""Fit a model of radiation to stations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from solargrid._atlas.fitting.fitted import Fitted, files, recorded
from solargrid._atlas.fitting.notes import fit_notes
from solargrid._atlas.fitting.reach import covered_stations
from solargrid._atlas.method.network import Network, has_estimates
from solargrid._atlas.method.outliers import learn_robustly
from solargrid._atlas.method.places import Grids
from solargrid._atlas.method.settings import METHODS, Settings, choice, fixed_covariance
from solargrid._atlas.model import Model
from solargrid._errors import InputError
from solargrid._fields.cloud import cloud_field
from solargrid._fields.covariate import covariate_field
from solargrid._fields.terrain import elevation_field
from solargrid._messages import kept_notices, warn
from solargrid._stations.models.estimate import as_stations, estimate
from solargrid._stations.normals.read import notes_of, read_stations
from solargrid._threads import one_blas_thread

MOST_STATIONS = 8000


def fit(
    stations: Any,
    *,
    model: str | None = None,
    coefficients: Any = None,
    cloud: Any = None,
    cloud_unit: str | None = None,
    dem: Any = None,
    covariates: Any = None,
    method: str = "cokriging",
    covariance: Mapping[str, Any] | str | None = None,
    keep_outliers: bool = False,
) -> Model:
    """Learn how radiation varies between the stations.

    Parameters
    ----------
    stations
        The result of `read_stations` or `estimate`, or anything that `read_stations` reads.
    model, coefficients
        As for `estimate`. Without them, stations that have been estimated are taken as they are.
    cloud
        A monthly cloud grid: a table of nodes, a raster or a DataArray. False for none. In Yemen the
        default is the bundled grid.
    cloud_unit
        ``fraction``, ``percent``, ``okta`` or ``tenths``, for a raster that does not state it.
    dem
        An elevation raster, in place of the bundled 5′ grid.
    covariates
        Monthly or annual rasters in any unit, such as a satellite radiation map. Each is used only if
        the stations show that it helps.
    method
        ``cokriging``, or for comparison ``ordinary``, ``idw`` or ``first-guess``.
    covariance
        Parameters to fix instead of fitting: ``family`` (exponential, spherical or gaussian), ``range_km``,
        ``sill`` and ``nugget`` (variances of the clearness index), and ``height_km_per_km``.
    keep_outliers
        Whether to use a pyranometer whose whole year is at odds with the other stations.
    """
    settings = Settings(choice(method, METHODS, "method"), fixed_covariance(covariance), bool(keep_outliers))
    if settings.fixed and settings.method not in ("cokriging", "ordinary"):
        raise InputError(f"The method {settings.method} has no covariance to fix. Leave out --covariance.")
    covariates = _as_list(covariates)
    table = as_stations(stations if isinstance(stations, xr.Dataset) else read_stations(stations, dem=dem))
    if table.sizes["station"] > MOST_STATIONS:
        raise InputError(
            f"{table.sizes['station']:,} stations are more than the {MOST_STATIONS:,} that one fit takes. "
            "Give --region, so that only those in and around it are used."
        )
    lat, lon, elevation = (table[name].to_numpy().astype(float) for name in ("lat", "lon", "elevation"))
    with kept_notices() as notes:
        cloud_grid = cloud_field(cloud, lat, lon, cloud_unit)
        grids = Grids(
            "month" in table.dims, elevation_field(dem), cloud_grid, tuple(map(covariate_field, covariates))
        )
        if not has_estimates(table) or model is not None or coefficients is not None:
            table = estimate(
                table, model=model or "auto", coefficients=coefficients, cloud=cloud_grid or False
            )
        network = Network.of(table, grids.at(lat, lon, elevation))
        if not len(network):
            raise InputError(
                "No station has radiation for a month with daylight. `solargrid check` shows why."
            )
        network = network.take(
            np.flatnonzero(covered_stations(grids, lat[network.station], lon[network.station]))
        )
    with one_blas_thread(len(network)):
        learned, outliers = learn_robustly(network, settings)
        options = {
            "model": table.attrs.get("model", model),
            "coefficients": coefficients,
            "cloud": cloud,
            "cloud_unit": cloud_unit,
            "dem": dem,
            "covariates": covariates,
            "method": settings.method,
            "covariance": settings.fixed,
            "keep_outliers": settings.keep_outliers,
        }
        sources = (field.path for field in (grids.elevation, cloud_grid, *grids.covariates) if field)
        inputs = (*table.encoding.get("paths", ()), *files(coefficients, *sources))
        fitted = Fitted(table, grids, settings, network, learned, outliers, recorded(options), inputs, ())
        for note in (own := list(fit_notes(fitted))):
            warn(note)
        return Model(replace(fitted, notes=(*notes_of(table), *notes, *own)))


def _as_list(covariates: Any) -> list[Any]:
    if isinstance(covariates, Mapping) and not isinstance(covariates, xr.Dataset):
        return [
            value.rename(key) if isinstance(value, xr.DataArray) else value
            for key, value in covariates.items()
        ]
    if covariates is None:
        return []
    return list(covariates) if isinstance(covariates, list | tuple) else [covariates]
