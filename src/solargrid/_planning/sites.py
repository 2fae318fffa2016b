"""Radiation and yield at given points, with intervals and P90."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from statistics import NormalDist
from typing import Unpack

import numpy as np
import pandas as pd
import xarray as xr

from solargrid._atlas.model import Model
from solargrid._errors import InputError
from solargrid._fields.terrain import Terrain
from solargrid._kriging.space import arc_km, unit_vectors
from solargrid._messages import PYTHON, advice, phrase, serious, warn
from solargrid._messages.common import some
from solargrid._planning.land.dem import warn_if_coarse
from solargrid._planning.layers.climate import Climate
from solargrid._planning.layers.columns import band_names, in_unit
from solargrid._planning.layers.layer import Places
from solargrid._planning.layers.mapping import SplitName
from solargrid._planning.layers.plan import Plan
from solargrid._shade.places import Shade, shade_of_sites
from solargrid._tables import Reading, TableOptions, read_sites
from solargrid._types import TableSource, Units
from solargrid._units import MONTHS, Unit, radiation_unit

CAVEAT = (
    "Intervals and P90 are for the long-term mean. They leave out year-to-year variation, which the one-year "
    "P90 adds."
)
_NEAR = 300.0  # km within which a site is never called remote, however dense the network
_P90 = NormalDist().inv_cdf(0.9)
Columns = dict[str, np.ndarray]  # each (sites,) or (sites, 12)


def sites(
    model: Model,
    at: TableSource,
    *,
    interval: float = 90,
    units: Units = "kwh",
    years: int | None = None,
    layers: str | Sequence[str] | None = None,
    pv_losses: float | None = None,
    split: SplitName = "auto",
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """Monthly and annual radiation and PV yield at points, with intervals and P90.

    ``_p90_`` is the value that the long-term mean exceeds with 90 % probability. ``_p90_one_year_`` is that
    which a single year does: it combines the map's error with the variation from year to year.

    Parameters
    ----------
    model
        What ``fit`` returns. If that was given a DEM, the yield allows for the terrain's shade, and
        ``ghi_shaded_`` stands beside ``ghi_``, which is always that of open ground.
    at
        A file, DataFrame or GeoDataFrame with ``lat`` and ``lon``, and optionally ``station``, ``name``
        and ``elevation_m``. A missing height is taken from the elevation grid.
    interval
        The probability, in per cent, that the long-term mean lies between ``low`` and ``high``.
    units
        ``kwh``, ``mj`` or ``w``. The names of the columns end in the unit.
    years
        Adds the P90 of a mean over that many years, such as ``ghi_annual_p90_10_years_kwh_m2_day``.
    layers, pv_losses, split
        As for `layers`. By default ``pv`` and ``dni``, and ``shaded`` with a DEM; ``layers=()`` gives none.
    **reading
        How to read ``at``, as for ``read_stations``: ``columns``, ``sheet``, ``encoding`` and so on.

    Returns
    -------
    One row per site and month, with the site's annual values beside each. From annual means, one per site,
    without layers. ``variability`` says whether the variation is ``learned`` from stations or a ``default``.
    """
    request = Request(interval, radiation_unit(units), years, layers, pv_losses, split)
    if not hasattr(model, "predict"):
        raise InputError("sites needs a fitted model. Pass what solargrid.fit(stations) returns.")
    return site_table(model, read_places(at, **reading), request)


@dataclass(frozen=True)
class Request:
    """What the table is to hold. It is checked when it is made, before any long work."""

    interval: float
    unit: Unit
    years: int | None
    layers: str | Sequence[str] | None = None
    pv_losses: float | None = None
    split: str = "auto"

    def __post_init__(self) -> None:
        if not isinstance(self.interval, Real) or not 1 <= self.interval < 100:
            raise InputError(
                f"The interval is {self.interval!r}. Give a percentage from 1 to under 100, such as 95."
            )
        if self.years is not None and not (isinstance(self.years, Integral) and 1 <= self.years <= 100):
            raise InputError(f"The years are {self.years!r}. Give how many, from 1 to 100, such as 10.")
        self.plan(monthly=True, has_dem=True)

    def plan(self, *, monthly: bool, has_dem: bool) -> Plan | None:
        if not (self.layers or self.pv_losses is not None or (self.layers is None and monthly)):
            return None
        if not monthly:
            raise InputError("Layers need monthly values, but the stations have annual means only.")
        plan = Plan.of(
            ["pv", "dni", *["shaded"] * has_dem] if self.layers is None else self.layers, self.pv_losses
        )
        if not has_dem:
            plan.refuse_without_dem()
        return plan

    @property
    def spans(self) -> dict[str, int]:
        """Numbers of years, by their part of a column's name."""
        return {"one_year": 1} | (
            {f"{self.years}_years": self.years} if self.years and self.years > 1 else {}
        )


def read_places(at: TableSource, **reading: Unpack[Reading]) -> pd.DataFrame:
    return read_sites(at, TableOptions(**reading)).frame.reset_index(drop=True)


def site_labels(places: pd.DataFrame) -> pd.Series:
    return places["name"].where(places["name"].fillna("") != "", places["station"])


def site_table(model: Model, places: pd.DataFrame, request: Request) -> pd.DataFrame:
    lat, lon, elevation = (places[name].to_numpy(float) for name in ("lat", "lon", "elevation"))
    nearest = _remoteness(places, model.stations)  # first, to name a stray site that predict would refuse
    predicted = model.predict(lat=lat, lon=lon, elevation=elevation).transpose("station", ...)
    values = {str(name): array.to_numpy().astype(float) for name, array in predicted.items()}
    metres, monthly, unit = predicted["elevation"].to_numpy(), "ghi" in values, request.unit
    columns: Columns = {name: places[name].to_numpy(object) for name in ("station", "name")}
    columns |= {"lat": lat, "lon": lon, "elevation_m": metres, "nearest_station_km": nearest}
    columns |= {"month": np.tile(MONTHS, (len(lat), 1))} if monthly else {}
    for name in ["ghi"] * monthly + ["ghi_annual"]:
        ranges = _ranges(name, values[name], values[f"{name}_stderr"], request.interval)
        columns |= _named(ranges, unit.per_kwh, unit.suffix)
    columns["interval_pct"] = np.full(len(lat), request.interval)

    climate = Climate(model.stations, request.split)
    varies, annual = climate.variability, values["ghi_annual"]
    scatter = annual * varies.at(lat, lon)
    errors = {
        span: np.hypot(values["ghi_annual_stderr"], scatter * varies.of_mean(years))
        for span, years in request.spans.items()
    }
    over_years = {f"ghi_annual_p90_{span}": _p90(annual, error) for span, error in errors.items()}
    columns |= _named({"ghi_annual_year_to_year_sd": scatter} | over_years, unit.per_kwh, unit.suffix)
    columns["variability"] = np.full(len(lat), "learned" if varies.learned else "default", object)

    dem = dem_of(model)
    if plan := request.plan(monthly=monthly, has_dem=dem is not None):
        shade = _shade(dem, places, plan) if dem and plan.surfaces else None
        where = Places(values["ghi"], values["ghi_annual_stderr"], lat, lon, metres, climate, shade)
        columns |= _layer_columns(plan, where, errors, request)
    rows = 12 if monthly else 1
    table = pd.DataFrame({name: v.ravel() if v.ndim > 1 else v.repeat(rows) for name, v in columns.items()})
    table = table.astype({"station": object, "name": object})
    table.attrs["note"] = f"{CAVEAT} {PYTHON.say(varies.basis)}"
    return table


def dem_of(model: Model) -> Terrain | None:
    field = model._fitted.grids.elevation
    return field if isinstance(field, Terrain) else None


def _shade(dem: Terrain, places: pd.DataFrame, plan: Plan) -> Shade:
    warn_if_coarse(dem)
    shade, known = shade_of_sites(
        dem, places["lat"].to_numpy(float), places["lon"].to_numpy(float), plan.surfaces
    )
    if not known.all():
        fact = phrase(
            "{dem} has no heights at these sites, which are taken as open, level ground: {names}.",
            dem=dem.label,
            names=some(list(site_labels(places)[~known])),
        )
        warn(serious("sites-off-dem", fact))
    return shade


def _layer_columns(plan: Plan, places: Places, errors: Columns, request: Request) -> Columns:
    """``errors`` are those of GHI over some years, which the layers carry through as they do the map's."""
    layers, columns = plan.at(places), Columns()
    over_years = {span: plan.at(replace(places, ghi_annual_stderr=error)) for span, error in errors.items()}
    for stem, layer in layers.items():
        values, error = layer.values.astype(float), f"{stem}_stderr"
        if stem.endswith("_stderr"):
            continue
        found = {stem.removesuffix("_monthly"): values}
        if "season" in layer.dims:
            found = dict(zip(band_names(stem, layer), values.T, strict=True))
        elif error in layers:
            found = _ranges(stem, values, layers[error].values.astype(float), request.interval)
            found |= {
                f"{stem}_p90_{span}": _p90(values, each[error].values) for span, each in over_years.items()
            }
        columns |= _named(found, *in_unit(layer, request.unit))
    return columns


def _ranges(name: str, mean: np.ndarray, error: np.ndarray, interval: float) -> Columns:
    reach = NormalDist().inv_cdf(0.5 + interval / 200) * error
    return {
        name: mean,
        f"{name}_stderr": error,
        f"{name}_low": np.maximum(mean - reach, 0),
        f"{name}_high": mean + reach,
        f"{name}_p90": _p90(mean, error),
    }


def _p90(mean: np.ndarray, error: np.ndarray) -> np.ndarray:
    return np.maximum(mean - _P90 * error, 0)


def _named(columns: Columns, factor: float, suffix: str) -> Columns:
    return {f"{name}_{suffix}": values * factor for name, values in columns.items()}


def _remoteness(places: pd.DataFrame, stations: xr.Dataset) -> np.ndarray:
    """km to the nearest station with data; warns of sites that the network can say little about."""
    from scipy.spatial import KDTree

    if not stations.sizes.get("station"):
        return np.full(len(places), np.nan)
    known = stations["ghi" if "ghi" in stations else "ghi_annual"].notnull().transpose("station", ...)
    useful = known.to_numpy().reshape(stations.sizes["station"], -1).any(axis=1)
    network = KDTree(unit_vectors(stations["lat"], stations["lon"])[useful])
    nearest = arc_km(network.query(unit_vectors(places["lat"], places["lon"]))[0])
    spacing = np.median(arc_km(network.query(network.data, k=2)[0][:, 1])) if network.n > 1 else 0
    if (remote := nearest > max(2 * spacing, _NEAR)).any():
        pairs = zip(site_labels(places)[remote], nearest[remote], strict=True)
        far = some([phrase("{name} ({km:,.0f} km)", name=label, km=km) for label, km in pairs])
        fact = phrase("Far from every station: {names}. Values there are extrapolated.", names=far)
        warn(serious("sites-remote", fact, advice("Check that latitude and longitude are not swapped.")))
    return nearest
