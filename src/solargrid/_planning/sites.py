"""Radiation at given points, with intervals and the value that is exceeded with 90 % probability."""

from __future__ import annotations

from numbers import Real
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from solargrid._errors import InputError, warn
from solargrid._kriging.space import arc_km, unit_vectors
from solargrid._tables import TableOptions, read_sites
from solargrid._tables.text import listing
from solargrid._units import MONTHS, Unit, radiation_unit

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._atlas.model import Model

CAVEAT = (
    "Intervals and P90 are for the long-term mean. They leave out year-to-year variation, so a single year "
    "falls below P90 more often than one time in ten."
)
_NEAR = 300.0  # km within which a site is never called remote, however dense the network


def sites(model: Model, at: Any, *, interval: float = 90, units: str = "kwh", **reading: Any) -> pd.DataFrame:
    """Monthly and annual radiation at points, with intervals and P90.

    P90 is the value that the long-term mean exceeds with 90 % probability. Like the intervals, it leaves
    out year-to-year variation, so it is not the P90 of a single year.

    Parameters
    ----------
    model
        What ``fit`` returns.
    at
        A file, DataFrame or GeoDataFrame with ``lat`` and ``lon``, and optionally ``station``, ``name``
        and ``elevation_m``. A missing height is taken from the elevation grid.
    interval
        The probability, in per cent, that the long-term mean lies between ``low`` and ``high``.
    units
        ``kwh``, ``mj`` or ``w``. The names of the columns end in the unit.
    **reading
        How to read ``at``, as for ``read_stations``: ``columns``, ``sheet``, ``encoding`` and so on.

    Returns
    -------
    One row per site and month, with the site's annual values beside each. From annual means, one per site.
    """
    unit = radiation_unit(units)
    check_interval(interval)
    if not hasattr(model, "predict"):
        raise InputError("sites needs a fitted model. Pass what solargrid.fit(stations) returns.")
    return site_table(model, read_places(at, **reading), interval, unit)


def check_interval(interval: float) -> None:
    if not isinstance(interval, Real) or not 1 <= interval < 100:
        raise InputError(f"The interval is {interval!r}. Give a percentage from 1 to under 100, such as 95.")


def read_places(at: Any, **reading: Any) -> pd.DataFrame:
    return read_sites(at, TableOptions(**reading)).frame.reset_index(drop=True)


def site_table(model: Model, places: pd.DataFrame, interval: float, unit: Unit) -> pd.DataFrame:
    lat, lon, elevation = (places[name].to_numpy(float) for name in ("lat", "lon", "elevation"))
    nearest = _remoteness(places, model.stations)  # first, to name a stray site that predict would refuse
    predicted = model.predict(lat=lat, lon=lon, elevation=elevation)
    table = places[["station", "name"]].astype(object).assign(lat=lat, lon=lon)
    table["elevation_m"] = predicted["elevation"].to_numpy()
    table["nearest_station_km"] = nearest
    annual = pd.DataFrame(_columns(predicted, "ghi_annual", interval, unit))
    if "ghi" in predicted:
        table, annual = (part.loc[part.index.repeat(12)].reset_index(drop=True) for part in (table, annual))
        table = table.assign(month=np.tile(MONTHS, len(places)), **_columns(predicted, "ghi", interval, unit))
    table = table.join(annual).assign(interval_pct=interval)
    table.attrs["note"] = CAVEAT
    return table


def _columns(predicted: xr.Dataset, name: str, interval: float, unit: Unit) -> dict[str, np.ndarray]:
    mean, error = (
        predicted[key].transpose("station", ...).to_numpy().astype(float).ravel() * unit.per_kwh
        for key in (name, f"{name}_stderr")
    )
    reach = NormalDist().inv_cdf(0.5 + interval / 200) * error
    columns = {
        "": mean,
        "_stderr": error,
        "_low": np.maximum(mean - reach, 0),
        "_high": mean + reach,
        "_p90": np.maximum(mean + NormalDist().inv_cdf(0.1) * error, 0),
    }
    return {f"{name}{kind}_{unit.suffix}": values for kind, values in columns.items()}


def _remoteness(places: pd.DataFrame, stations: xr.Dataset) -> np.ndarray:
    """km to the nearest station with data; warns of sites that the network can say little about."""
    from scipy.spatial import KDTree

    known = stations["ghi" if "ghi" in stations else "ghi_annual"].notnull().transpose("station", ...)
    useful = known.to_numpy().reshape(stations.sizes["station"], -1).any(axis=1)
    network = KDTree(unit_vectors(stations["lat"], stations["lon"])[useful])
    nearest = arc_km(network.query(unit_vectors(places["lat"], places["lon"]))[0])
    spacing = np.median(arc_km(network.query(network.data, k=2)[0][:, 1])) if network.n > 1 else 0
    if (remote := nearest > max(2 * spacing, _NEAR)).any():
        labels = places["name"].where(places["name"].fillna("") != "", places["station"])
        far = [f"{label} ({km:,.0f} km)" for label, km in zip(labels[remote], nearest[remote], strict=True)]
        warn(
            f"Far from every station: {listing(far)}. Values there are extrapolated. "
            "Check that latitude and longitude are not swapped."
        )
    return nearest
