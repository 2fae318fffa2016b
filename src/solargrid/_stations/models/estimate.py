"""Radiation at every station: measured where it can be, modelled elsewhere."""

from __future__ import annotations

import warnings
from typing import cast

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._messages import (
    COMMAND_LINE,
    SolargridWarning,
    phrase,
    serious,
    warn,
)
from solargrid._stations.models.apply import NEEDS, Result, from_table, grid_cloud, run_model
from solargrid._stations.models.coefficients import Coefficients
from solargrid._stations.models.diffuse import diffuse_at_stations, fit_factor
from solargrid._stations.models.estimate_dataset import Chosen, with_estimates
from solargrid._stations.models.resolve_coefficients import (
    CoefficientsSource,
    describe,
    described,
    resolve_coefficients,
)
from solargrid._stations.models.weather import Weather, first_known
from solargrid._stations.normals.dataset import empty_dataset, is_estimate, is_stationless
from solargrid._stations.normals.read import read_stations
from solargrid._stations.records.variables import ORIGINS
from solargrid._types import (
    CloudSource,
    CloudUnit,
    ModelName,
    StationsSource,
)
from solargrid._units import MONTHS

MODELS = ("auto", *NEEDS)
# Best first. Bird needs sunshine too, and is less accurate than Ångström-Prescott wherever it was tested.
_OWN = ("angstrom", "berlyand", "hargreaves")
# Sunshine and cloud in a satellite's or a reanalysis's table were derived from its radiation, whereas
# computed radiation was derived from the sunshine or cloud beside it.
_AUTO = ("satellite", "reanalysis", "angstrom", "berlyand", "computed", "hargreaves")


def estimate(
    stations: StationsSource,
    *,
    model: ModelName = "auto",
    coefficients: CoefficientsSource | None = None,
    cloud: CloudSource | None = None,
    cloud_unit: CloudUnit | None = None,
) -> xr.Dataset:
    """Global horizontal irradiation at each station and month, with its source and standard error.

    Parameters
    ----------
    stations : the result of `read_stations`, or anything that it reads.
    model : "auto" takes, for each station and month, the first of: the measurement, the table's satellite
        or reanalysis radiation, Ångström-Prescott (corrected for height unless coefficients are given),
        Berlyand from the station's cloud, the table's computed radiation, Hargreaves, Berlyand from the
        cloud grid. "angstrom", "berlyand", "bird" or "hargreaves" applies that model,
        as published, at every station.
    coefficients : ``(a, b)``; a preset ("fao", "iran", "iran:isfahan", "iran:zone-3", "libya",
        "libya-seasonal:kufra", ...); the result of `calibrate` or its file; or a table (path or DataFrame)
        with the columns a and b and any of station, zone and season.
    cloud : a cloud grid (path or DataArray), or False for none. In and about Yemen the default is the
        bundled grid.
    cloud_unit : "fraction", "percent", "okta" or "tenths", for a raster that does not state it.

    Returns
    -------
    The stations with ``ghi``, ``ghi_stderr``, ``source``, ``ghi_annual`` and ``ghi_annual_stderr``; the
    parts of ``ghi`` on the horizontal, ``beam`` and ``diffuse``; and for comparison ``ghi_measured``,
    ``ghi_model``, ``ghi_model_stderr`` and ``model_source``. Radiation is in kWh/m²/day. A table of annual
    means gives annual values only, named ``ghi_annual_measured`` and so on.
    """
    model = checked_model(model)
    weather = Weather(as_stations(stations))
    if not len(weather.lat):
        return no_stations()
    given = resolve_coefficients(coefficients, model, weather.stations)
    best, modelled = _choose(weather, model, given, cloud, cloud_unit)
    _require_values(best, weather, model)
    if given and not np.char.startswith(modelled.source, given.model).any():
        unused = phrase(
            "The coefficients {name} are not used: no station's estimate is by {model}.",
            name=given.label,
            model=given.model,
        )
        warn(serious("coefficients-unused", unused))
    return _assembled(weather, model, given, best, modelled)


def _choose(
    weather: Weather,
    model: str,
    given: Coefficients | None,
    cloud: CloudSource | None,
    cloud_unit: str | None,
) -> tuple[Chosen, Chosen]:
    """The best values, and the best without a pyranometer."""
    best = modelled = _modelled(weather, model, given, cloud, cloud_unit)
    if model == "auto":
        best = _first_of({"measured": from_table("measured", weather)}, modelled)
    return _with_polar_night(best, weather), _with_polar_night(modelled, weather)


def _assembled(
    weather: Weather, model: str, given: Coefficients | None, best: Chosen, modelled: Chosen
) -> xr.Dataset:
    split = diffuse_at_stations(weather, best.ghi, model)
    result = with_estimates(weather, best._replace(diffuse=first_known(best.diffuse, split)), modelled)
    result.attrs = {key: value for key, value in result.attrs.items() if key != "coefficients"}
    result.attrs |= {"model": model, "diffuse_factor": fit_factor(weather)}
    if given:
        result.attrs["coefficients"] = describe(given)
    return result


def moved_with(estimates: xr.Dataset, moved: xr.Dataset) -> xr.Dataset:
    """The estimates after their observations have become ``moved``, by the same model and coefficients.

    Only the change is computed, so values from a cloud grid that is no longer at hand stay as they are.
    """
    model = estimates.attrs.get("model", "auto")
    given = described(estimates.attrs["coefficients"]) if "coefficients" in estimates.attrs else None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SolargridWarning)  # they were given the first time
        before, after = (
            _assembled(weather, model, given, *_choose(weather, model, given, False, None))
            for weather in (Weather(estimates), Weather(moved))
        )
    result = moved.assign_attrs(estimates.attrs | after.attrs | moved.attrs)
    for name in filter(is_estimate, estimates.data_vars):
        old = estimates[name].transpose("station", ...)
        if old.dtype.kind == "f" and name in after:
            old = old.copy(data=old.to_numpy() + np.nan_to_num((after[name] - before[name]).to_numpy()))
        result[name] = old
    return result


def no_stations() -> xr.Dataset:
    """What `estimate` returns, with no station in it: the stations of a map from the background alone."""
    weather = Weather(empty_dataset())
    nothing = Chosen.empty(weather.h0.shape)
    return with_estimates(weather, nothing, nothing).assign_attrs(model="auto", diffuse_factor=1.0)


def as_stations(stations: StationsSource) -> xr.Dataset:
    """A selection of checked stations is taken even if it holds no value, since the cloud grid needs none."""
    if not (
        isinstance(stations, xr.Dataset) and "format_version" in stations.attrs and "station" in stations.dims
    ):
        stations = read_stations(stations)
    if not (stations.sizes["station"] or is_stationless(stations)):
        raise InputError("The selection holds no station.")
    if "source" in stations and not {"ghi_measured", "ghi_annual_measured"} & set(stations.data_vars):
        raise InputError(
            "These estimates have lost ghi_measured, so modelled values would pass for measured ones. "
            "Keep all the variables that estimate returns."
        )
    if "month" in stations.coords and not np.array_equal(stations["month"], MONTHS):
        raise InputError("Estimates need all twelve months in order. Select months from the result instead.")
    return stations


def checked_model(model: str) -> ModelName:
    name = str(model).lower().replace("å", "a").replace("ö", "o")
    if name not in MODELS:
        raise InputError(f"Unknown model {model!r}. Choose from {', '.join(MODELS)}.")
    return cast(ModelName, name)


def own_estimates(
    weather: Weather, model: str, given: Coefficients | None, order: tuple[str, ...] = _OWN
) -> Chosen:
    """The best that the stations' own sunshine, cloud and temperature give."""
    auto = model == "auto"
    results = {
        name: from_table(name, weather) if name in ORIGINS else run_model(name, weather, given, height=auto)
        for name in (order if auto else [model])
    }
    return _first_of(results, Chosen.empty(weather.h0.shape))


def _modelled(
    weather: Weather,
    model: str,
    given: Coefficients | None,
    cloud: CloudSource | None,
    cloud_unit: str | None,
) -> Chosen:
    chosen = own_estimates(weather, model, given, _AUTO)
    if model not in ("auto", "berlyand"):
        return chosen
    gaps = np.isnan(chosen.ghi) & (np.isnan(weather.measured) | (model != "auto"))
    # A grid that the user names is opened even if no gap needs it, so that a wrong path is noticed.
    if not gaps.any() and (cloud is None or cloud is False):
        return chosen
    from_grid = np.where(gaps, grid_cloud(weather, cloud, cloud_unit), np.nan)
    return _first_of({"berlyand_grid": run_model("berlyand_grid", weather, given, cloud=from_grid)}, chosen)


def _first_of(results: dict[str, Result], otherwise: Chosen) -> Chosen:
    chosen = otherwise
    for source, result in reversed(results.items()):
        known = np.isfinite(result.ghi)
        pairs = zip((*result, np.array(source)), chosen, strict=True)
        chosen = Chosen(*(np.where(known, new, old) for new, old in pairs))
    return chosen


def _with_polar_night(chosen: Chosen, weather: Weather) -> Chosen:
    """Observers leave dark months blank, but their radiation is known."""
    dark = (weather.h0 == 0) & np.isnan(chosen.ghi) & np.isfinite(chosen.ghi).any(axis=1, keepdims=True)
    zero = np.where(dark, 0.0, np.nan)
    return _first_of({"polar_night": Result(zero, zero, zero)}, chosen)


def _require_values(best: Chosen, weather: Weather, model: str) -> None:
    empty = np.isnan(best.ghi).all(axis=1)
    if model == "auto":
        needs = phrase(
            "An estimate needs measured radiation, sunshine, cloud, or daily extremes of temperature"
        )
    else:
        needs = phrase("The {model} model needs {inputs}", model=model, inputs=NEEDS[model])
    if empty.all():
        remedy = "`solargrid check` shows which columns were understood"
        other = "" if model == "auto" else "; the model auto uses whatever there is"
        raise InputError(f"{COMMAND_LINE.say(needs)}, which no station has. {remedy}{other}.")
    if empty.any():
        missing = phrase("No radiation for {stations}. {needs}.", stations=weather.names(empty), needs=needs)
        warn(serious("no-radiation", missing))
