"""The Yemen paper's three comparisons: measurements, a model of station data, and the cloud grid."""

from __future__ import annotations

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._stations.models.apply import grid_cloud, run_model
from solargrid._stations.models.estimate import as_stations, checked_model, own_estimates
from solargrid._stations.models.resolve_coefficients import CoefficientsSource, resolve_coefficients
from solargrid._stations.models.weather import Weather
from solargrid._types import (
    CloudSource,
    CloudUnit,
    ModelName,
    StationsSource,
)
from solargrid._units import KWH

# Each deviation is |first - second| / second.
DEVIATIONS = {
    "delta1": ("from_station", "measured"),
    "delta2": ("from_grid", "from_station"),
    "delta3": ("from_grid", "measured"),
}


def compare(
    stations: StationsSource,
    *,
    model: ModelName = "berlyand",
    coefficients: CoefficientsSource | None = None,
    cloud: CloudSource | None = None,
    cloud_unit: CloudUnit | None = None,
) -> xr.Dataset:
    """Measured radiation beside the estimates from each station's own data and from the cloud grid.

    The parameters are those of `estimate`. ``model`` is applied to the station's data; the grid always
    goes through Berlyand's formula.

    Returns
    -------
    ``measured``, ``from_station`` and ``from_grid`` by (station, month), in kWh/m²/day, and by station
    the mean over the months of three absolute deviations, in %: ``delta1``, the station's estimate from the
    measurement; ``delta2``, the grid's estimate from the station's; ``delta3``, the grid's estimate from the
    measurement. A deviation is NaN where no month has both values.
    """
    model = checked_model(model)
    weather = Weather(as_stations(stations))
    if weather.annual:
        raise InputError(
            "A month-by-month comparison needs monthly values, but the table has annual means only."
        )
    given = resolve_coefficients(coefficients, model, weather.stations)
    own = own_estimates(weather, model, given)
    series = {
        "measured": weather.measured,
        "from_station": own.ghi,
        "from_grid": run_model(
            "berlyand_grid", weather, given, cloud=grid_cloud(weather, cloud, cloud_unit)
        ).ghi,
    }
    result = xr.Dataset(coords=weather.stations["lat"].coords).assign_coords(month=weather.stations["month"])
    for name, values in series.items():
        result[name] = (("station", "month"), np.array(values), {"units": KWH.cf})
    for name, (value, reference) in DEVIATIONS.items():
        deviation = abs(result[value] / result[reference].where(result[reference] > 0) - 1)
        result[name] = (100 * deviation.mean("month")).assign_attrs(units="%")
    if all(result[name].isnull().all() for name in DEVIATIONS):
        raise InputError(
            "There is nothing to compare. A station needs two of these in the same month: "
            f"measured radiation, the inputs of the {model} model, and a cloud grid (--cloud)."
        )
    return result.assign_attrs(model=", ".join(sorted(set(own.source.ravel()) - {""})) or model)
