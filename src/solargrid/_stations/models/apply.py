"""Each model applied to the stations, with the error to expect of it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solargrid import radiation
from solargrid._messages import (
    Option,
    Phrase,
    advice,
    phrase,
    serious,
    warn,
)
from solargrid._stations.models.coefficients import Coefficients
from solargrid._stations.models.weather import Weather, first_known
from solargrid._types import (
    CloudSource,
)
from solargrid.radiation import _angstrom, _berlyand, _hargreaves

NEEDS = {
    "angstrom": phrase("sunshine (sunshine_h)"),
    "berlyand": phrase(
        "cloud (cloud_okta, cloud_tenths or cloud_pct) or a cloud grid{option}",
        option=advice(" ({option})", option=Option("--cloud", "cloud=")),
    ),
    "bird": phrase("sunshine, temperature and humidity (sunshine_h, temp_c and rh_pct)"),
    "hargreaves": phrase("daily extremes of temperature (tmax_c and tmin_c)"),
}
# RMSE of long-term monthly means against pyranometers, from benchmarks/station_models.py, rounded up. It is
# a share of H0 because errors in dull months are no smaller in K, though much larger as a share of H.
ERRORS = {"angstrom": 0.04, "berlyand": 0.06, "berlyand_grid": 0.09, "bird": 0.08, "hargreaves": 0.07}
# The same for radiation that a table holds and no pyranometer measured; docs/models.md gives the evidence.
ERRORS |= {"satellite": 0.045, "reanalysis": 0.06, "computed": 0.06}
# Share of the value by which two field pyranometers differ, and the same for one flagged as suspect.
_MEASURED_ERROR, _SUSPECT_ERROR = 0.03, 0.10
# The models were made for lowlands. This much per km is allowed for, the size of FAO's height term.
_ERROR_PER_KM = 0.02
_BRIGHTEST = 0.85  # K of a cloudless month at 5,000 m
_SCOPES: dict[tuple[str, ...], Phrase] = {
    ("station",): phrase("station"),
    ("zone",): phrase("zone"),
    ("station", "zone"): phrase("station or zone"),
}


class Result(NamedTuple):
    """By (station, month); NaN where the model lacks its inputs."""

    ghi: np.ndarray
    stderr: np.ndarray
    diffuse: np.ndarray  # NaN unless the model gives its own split


def run_model(
    source: str,
    weather: Weather,
    coefficients: Coefficients | None = None,
    *,
    cloud: np.ndarray | None = None,
    height: bool = False,
) -> Result:
    """``cloud`` replaces the stations' own. ``height`` corrects FAO's coefficients for elevation."""
    model = source.removesuffix("_grid")
    given = coefficients if coefficients is not None and coefficients.model == model else None
    diffuse = np.full(weather.h0.shape, np.nan)
    a, b, error = given.lookup(weather.stations) if given else (diffuse,) * 3
    if model == "angstrom":
        fao_a, fao_b = _angstrom.default_at_height(weather.elevation[:, None] if height else 0.0)
        ghi = radiation.angstrom_prescott(
            weather.sunshine, weather.day_length, weather.h0, a=first_known(a, fao_a), b=first_known(b, fao_b)
        )
    elif model == "berlyand":
        ghi = weather.h0 * _berlyand.berlyand_clearness(
            weather["cloud"] if cloud is None else cloud,
            weather.lat,
            a=first_known(a, _berlyand.cloud_coefficient(weather.lat)[:, None]),
            b=first_known(b, _berlyand.B),
        )
    elif model == "hargreaves":
        ghi = radiation.hargreaves(
            weather["tmax"], weather["tmin"], weather.h0, a=first_known(a, _hargreaves.INLAND)
        )
    else:
        ghi, _, diffuse = radiation.bird_hulstrom(
            weather.sunshine, weather.temp, weather["rh"], weather.lat, pressure=weather.pressure
        )
    if given:
        _warn_of_use(given, weather, ghi, covered=np.isfinite(a))
    share = np.hypot(np.fmax(ERRORS[source], error), _ERROR_PER_KM * weather.elevation[:, None] / 1000)
    return Result(ghi, np.where(np.isnan(ghi), np.nan, share * weather.h0), diffuse)


def from_table(origin: str, weather: Weather) -> Result:
    """The table's own radiation, at the stations where it has that origin."""
    ghi = np.where(weather.origin == origin, weather.given, np.nan)
    stderr = ghi * np.where(weather.suspect, _SUSPECT_ERROR, _MEASURED_ERROR)
    if origin != "measured":
        stderr = np.maximum(
            stderr, np.hypot(ERRORS[origin], _ERROR_PER_KM * weather.elevation[:, None] / 1000) * weather.h0
        )
    return Result(ghi, stderr, np.where(weather.given_diffuse <= ghi, weather.given_diffuse, np.nan))


def _warn_of_use(given: Coefficients, weather: Weather, ghi: np.ndarray, covered: np.ndarray) -> None:
    used = np.isfinite(ghi)
    if given.warning and (used & covered).any():
        warn(given.warning)
    elif (bright := (covered & (weather.clearness(ghi) > _BRIGHTEST)).any(axis=1)).any():
        too_bright = phrase(
            "The coefficients {name} give more than a cloudless sky does at {stations}.",
            name=given.label,
            stations=weather.names(bright),
        )
        remedy = advice("Check them, or leave them out to use the defaults.")
        warn(serious("coefficients-too-high", too_bright, remedy))
    matching = advice("Coefficients are matched by station id, by name or by a zone column.")
    if (missed := (used & ~covered).any(axis=1)).any():
        uncovered = phrase(
            "The coefficients {name} do not cover {stations}, where the {model} model's defaults are used.",
            name=given.label,
            stations=weather.names(missed),
            model=given.model,
        )
        warn(serious("coefficients-unmatched", uncovered, matching))
    elif given.path and used.any() and (kinds := given.unmatched(weather.stations)):
        unmatched = phrase(
            "No {kind} named in the coefficients {name} is in the table, so only their "
            "more general rows are used.",
            kind=_SCOPES[tuple(kinds)],
            name=given.label,
        )
        warn(serious("coefficients-unmatched", unmatched, matching))


def grid_cloud(weather: Weather, source: CloudSource | None, unit: str | None) -> np.ndarray:
    """Cloud fraction from the grid that applies, by (station, month); NaN where none does."""
    from solargrid._fields.cloud import cloud_field

    field = cloud_field(source, weather.lat, weather.lon, unit)
    if field is None:
        return np.full(weather.h0.shape, np.nan)
    cloud = np.where(field.covers(weather.lat, weather.lon), field.sample(weather.lat, weather.lon), np.nan)
    return np.broadcast_to(cloud.T, weather.h0.shape)
