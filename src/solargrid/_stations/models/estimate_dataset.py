"""The variables that `estimate` adds to a station Dataset."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from solargrid._stations.models import short_records
from solargrid._stations.models.weather import Weather
from solargrid._units import CF_FLUX, KWH, MONTH_WEIGHTS

# A model that is too high in one month mostly is in the others: annual errors are 0.8-0.9 of monthly ones.
MONTH_CORRELATION = 0.7
_MEANINGS = {
    "ghi": ("global horizontal irradiation", CF_FLUX),
    "ghi_stderr": ("global horizontal irradiation: standard error", f"{CF_FLUX} standard_error"),
    "ghi_measured": ("global horizontal irradiation, measured", CF_FLUX),
    "ghi_provided": (
        "global horizontal irradiation, from a satellite, a reanalysis or another model",
        CF_FLUX,
    ),
    "ghi_model": ("global horizontal irradiation, modelled", CF_FLUX),
    "ghi_model_stderr": (
        "global horizontal irradiation, modelled: standard error",
        f"{CF_FLUX} standard_error",
    ),
    "diffuse": ("diffuse horizontal irradiation", "surface_diffuse_downwelling_shortwave_flux_in_air"),
    "beam": ("beam horizontal irradiation", "surface_direct_downwelling_shortwave_flux_in_air"),
}


class Chosen(NamedTuple):
    """Values by (station, month), each with the name of where it came from."""

    ghi: np.ndarray
    stderr: np.ndarray
    diffuse: np.ndarray
    source: np.ndarray

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> "Chosen":
        nothing = np.full(shape, np.nan)
        return cls(nothing, nothing, nothing, np.full(shape, ""))


def with_estimates(weather: Weather, best: Chosen, modelled: Chosen) -> xr.Dataset:
    monthly = {
        "ghi": best.ghi,
        "ghi_stderr": best.stderr,
        "ghi_measured": weather.measured,
        "ghi_model": modelled.ghi,
        "ghi_model_stderr": modelled.stderr,
        "diffuse": best.diffuse,
        "beam": best.ghi - best.diffuse,
    }
    if "ghi_origin" in weather.stations.variables:
        monthly["ghi_provided"] = np.where(weather.origin == "measured", np.nan, weather.given)
    annual = {name: values @ MONTH_WEIGHTS for name, values in monthly.items()}
    for name, chosen in (("ghi_stderr", best), ("ghi_model_stderr", modelled)):
        short = short_records.short_record_error(weather, chosen.source)
        monthly[name] = np.hypot(chosen.stderr, short)
        correlation = 1 if weather.annual else short_records.MONTH_CORRELATION
        annual[name] = np.hypot(annual_stderr(chosen.stderr), annual_stderr(short, correlation))
    variables: dict[str, tuple] = {}
    for name, values in monthly.items():
        if not weather.annual:
            variables[name] = (("station", "month"), np.array(values), _attrs(name, "Monthly"))
        if weather.annual or name in ("ghi", "ghi_stderr"):
            variables[annual_name(name)] = (("station",), annual[name], _attrs(name, "Annual"))
    for name, chosen, of in (("source", best, "ghi"), ("model_source", modelled, "ghi_model")):
        attrs = {"long_name": f"Where {of} comes from"}
        if weather.annual:
            variables[name] = (("station",), chosen.source[:, 0], attrs)
        else:
            variables[name] = (("station", "month"), chosen.source, attrs)
    if weather.annual:
        _keep_exact(variables, weather.stations)
    estimates = weather.stations.assign(variables)
    if "spatial_ref" in estimates.coords:
        for name in variables:
            estimates.variables[name].encoding["grid_mapping"] = "spatial_ref"
    return estimates


def _keep_exact(variables: dict, stations: xr.Dataset) -> None:
    """Spreading a measured annual mean over the months and back leaves rounding noise; undo that."""
    original = stations.get("ghi_annual_measured", stations.get("ghi_annual"))
    if original is not None:
        measured = variables["ghi_annual_measured"][1]
        np.copyto(measured, original, where=np.isfinite(measured))
        np.copyto(variables["ghi_annual"][1], original, where=variables["source"][1] == "measured")


def annual_name(name: str) -> str:
    head, _, tail = name.partition("_")
    return f"{head}_annual_{tail}".rstrip("_")


def annual_stderr(monthly: np.ndarray, correlation: float = MONTH_CORRELATION) -> np.ndarray:
    parts = monthly * MONTH_WEIGHTS
    shared, own = parts.sum(axis=-1) ** 2, (parts**2).sum(axis=-1)
    return np.sqrt(correlation * shared + (1 - correlation) * own)


def _attrs(name: str, period: str) -> dict[str, str]:
    meaning, standard_name = _MEANINGS[name]
    return {"long_name": f"{period} mean {meaning}", "standard_name": standard_name, "units": KWH.cf}
