"""From stations and options to a fit."""

from __future__ import annotations

import json
from dataclasses import replace

import numpy as np
import xarray as xr

from solargrid._atlas.fitting.fitted import Fitted, recorded
from solargrid._atlas.fitting.notes import fit_notes
from solargrid._atlas.fitting.options import FitOptions, grids_of, listed, settings_of
from solargrid._atlas.fitting.reach import covered_stations
from solargrid._atlas.method.network import Network, has_estimates
from solargrid._atlas.method.outliers import learn_robustly
from solargrid._atlas.method.places import Grids
from solargrid._errors import InputError
from solargrid._fields.sources import input_files
from solargrid._messages import kept_notices, warn
from solargrid._stations.common_period import in_common_period
from solargrid._stations.models.estimate import as_stations, checked_model, estimate, no_stations
from solargrid._stations.normals.read import read_stations
from solargrid._stations.wording import notes_of
from solargrid._threads import one_blas_thread
from solargrid._types import StationsSource

MOST_STATIONS = 8000


def fit_stations(stations: StationsSource | None, options: FitOptions) -> Fitted:
    settings, table = settings_of(options), _table(stations, options)
    if checked_model(options.get("model") or table.attrs.get("model", "auto")) == "auto":
        table = in_common_period(table)
    with kept_notices() as notes:
        grids = grids_of(options, "month" in table.dims, table["lat"].to_numpy(), table["lon"].to_numpy())
        table = _estimated(table, grids, options)
        network = _network(table, grids)
    model = table.attrs.get("model", options.get("model"))
    settings = replace(
        settings,
        free_level=model not in (None, "auto"),
        has_coefficients="coefficients" in table.attrs,
        too_bright=_lost_bright_values(table),
    )
    with one_blas_thread(len(network)):
        learned, outliers = learn_robustly(network, settings) if len(network) else (None, [])
    given = {name: options.get(name) for name in FitOptions.__annotations__} | {
        "model": model,
        "background": listed(options.get("background")),
        "covariates": listed(options.get("covariates")),
        "method": settings.method,
        "covariance": settings.fixed,
        "keep_outliers": settings.keep_outliers,
    }
    inputs = (*table.encoding.get("paths", ()), *input_files(options.get("coefficients")), *grids.paths)
    fitted = Fitted(table, grids, settings, network, learned, outliers, recorded(given), inputs, ())
    for note in (own := list(fit_notes(fitted))):
        warn(note)
    return replace(fitted, notes=(*notes_of(table), *notes, *own))


def _table(stations: StationsSource | None, options: FitOptions) -> xr.Dataset:
    if stations is None:
        stations = no_stations()
    elif not isinstance(stations, xr.Dataset):
        stations = read_stations(stations, dem=options.get("dem"))
    table = as_stations(stations)
    if table.sizes["station"] > MOST_STATIONS:
        raise InputError(
            f"{table.sizes['station']:,} stations are more than the {MOST_STATIONS:,} that one fit takes. "
            "Give --region, so that only those in and around it are used."
        )
    if not table.sizes["station"]:
        _refuse_needless(options)
    return table


def _refuse_needless(options: FitOptions) -> None:
    needless = {
        "--model": options.get("model") not in (None, "auto"),
        "--coefficients": options.get("coefficients") is not None,
        "--covariate": bool(listed(options.get("covariates"))),
        "--method": settings_of(options).is_plain,
        "--covariance": bool(options.get("covariance")),
    }
    if flag := next((flag for flag, given in needless.items() if given), None):
        other = " A radiation map goes in --background." * (flag == "--covariate")
        raise InputError(f"{flag} needs stations. Give a table of them, or leave it out.{other}")


def _lost_bright_values(table: xr.Dataset) -> bool:
    dropped = json.loads(table.attrs.get("reading", "{}")).get("drop_suspect")
    return bool(dropped) and any(note.kind == "implausibly-high" for note in notes_of(table))


def _estimated(table: xr.Dataset, grids: Grids, options: FitOptions) -> xr.Dataset:
    model, coefficients = options.get("model"), options.get("coefficients")
    if has_estimates(table) and model is None and coefficients is None:
        return table
    return estimate(table, model=model or "auto", coefficients=coefficients, cloud=grids.cloud or False)


def _network(table: xr.Dataset, grids: Grids) -> Network:
    lat, lon, elevation = (table[name].to_numpy().astype(float) for name in ("lat", "lon", "elevation"))
    network = Network.of(table, grids.at(lat, lon, elevation))
    if not len(lat):
        return network
    if not len(network):
        raise InputError("No station has radiation for a month with daylight. `solargrid check` shows why.")
    return network.take(np.flatnonzero(covered_stations(grids, lat[network.station], lon[network.station])))
