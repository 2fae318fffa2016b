"""Which station has which years."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from solargrid._stations.normals.dataset import by_year_of, observations
from solargrid._stations.normals.in_period import period_of
from solargrid._stations.years.period import Period, covered_well

# What a month can have, best first.
KINDS = (("ghi",), ("sunshine",), ("cloud", "tmax"))
NOTHING = len(KINDS)


class Coverage(NamedTuple):
    span: Period
    best: np.ndarray  # (station, year, month): the position in KINDS of the best that is known, or NOTHING
    suspect: np.ndarray  # whether that value is
    period: Period  # the one given, or else the one that a map would take


def coverage(stations: xr.Dataset) -> Coverage | None:
    """None for long-term means."""
    record = by_year_of(observations(stations))
    if record is None or (well := covered_well(record)) is None:
        return None
    span = Period(int(record.years[0]), int(record.years[-1]))
    count, _, months = next(iter(record.values.values())).shape
    best = np.full((count, span.length, months), NOTHING, np.int8)
    suspect, years = np.zeros(best.shape, bool), record.years - span.first
    for kind, names in reversed(list(enumerate(KINDS))):
        for name in filter(record.values.__contains__, reversed(names)):
            known = np.isfinite(record.values[name])
            best[:, years] = np.where(known, kind, best[:, years])
            suspect[:, years] = np.where(known, record.suspect[name], suspect[:, years])
    return Coverage(span, best, suspect, period_of(stations) or well)
