"""For a map: the stations brought to one period, and the error that short records leave in them."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from solargrid._messages import warn
from solargrid._stations.models.estimate import moved_with
from solargrid._stations.models.short_records import short_record_error
from solargrid._stations.models.weather import Weather
from solargrid._stations.normals.dataset import by_year_of, observations
from solargrid._stations.normals.in_period import in_period, period_of
from solargrid._stations.wording import notes_of
from solargrid._stations.years.period import covered_well
from solargrid._units import MONTH_WEIGHTS


def in_common_period(stations: xr.Dataset, *, again: bool = False) -> xr.Dataset:
    """Bring the means, and any estimates, to the years that the network covers well, and say which.

    Stations that have a period keep it, and tables of normals have none. ``again`` repeats the work for
    that period from the present stations alone, so that any that were taken out lend nothing.
    """
    period, plain = period_of(stations), observations(stations)
    if (period and not again) or (record := by_year_of(plain)) is None:
        return stations
    if (chosen := period or covered_well(record)) is None:
        return stations
    result = in_period(plain, record, chosen, asked=period is not None)
    for note in notes_of(result):
        if note.kind.startswith("period") and not again:
            warn(note)
    return moved_with(stations, result) if "source" in stations else result


class ShortRecords(NamedTuple):
    """Standard errors in kWh/m²/day, by (station, month) or for annual means (station, 1)."""

    best: np.ndarray  # the part of ``ghi_stderr`` that comes from missing years
    modelled: np.ndarray  # the same of ``ghi_model_stderr``


def short_records(estimates: xr.Dataset) -> ShortRecords:
    weather = Weather(estimates)
    sources = (estimates[name].transpose("station", ...).to_numpy() for name in ("source", "model_source"))
    errors = [
        short_record_error(weather, source[:, None] if weather.annual else source) for source in sources
    ]
    return ShortRecords(*((error @ MONTH_WEIGHTS)[:, None] if weather.annual else error for error in errors))
