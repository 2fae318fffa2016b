"""The findings of quality control as a table."""

from __future__ import annotations

from typing import Unpack

import pandas as pd
import xarray as xr

from solargrid._messages import (
    Phrase,
)
from solargrid._stations.normals.read import Coordinates, load
from solargrid._stations.quality.findings import decode, reason_phrases
from solargrid._stations.years.period import PeriodSource
from solargrid._tables import Reading
from solargrid._types import (
    RasterSource,
    RegionSource,
    StationsSource,
)


def check(
    source: StationsSource,
    *,
    coordinates: Coordinates | None = None,
    drop_suspect: bool = False,
    dem: RasterSource | None = None,
    region: RegionSource | None = None,
    period: PeriodSource | None = None,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """List what is wrong with a station table, or with the stations of a ``read_stations`` result.

    Takes the arguments of ``read_stations``. Returns one row per finding, gravest first:

    - ``station``, ``year``, ``month``, ``day``: where and when; empty where they do not apply.
    - ``variable``, ``value``, and the ``limit`` that it passed, in the Dataset's units.
    - ``severity``: "impossible" (left out), "suspect" (kept unless ``drop_suspect``) or "note".
    - ``check``, a fixed name for the rule, and ``reason``, the same in words.

    >>> table = pd.DataFrame({"station": "Kufra", "lat": 24.2, "lon": 23.3, "elevation_m": 408,
    ...                       "ghi_kwh_m2_day": [8.58]})
    >>> check(table)[["station", "value", "severity", "reason"]]
      station  value severity                           reason
    0   Kufra   8.58  suspect  more than a cloudless sky gives
    """
    stations = load(
        source,
        coordinates=coordinates,
        drop_suspect=drop_suspect,
        dem=dem,
        region=region,
        period=period,
        **reading,
    )
    if "findings" not in stations:  # a selection of variables has left them behind
        stations = load(stations.drop_attrs(deep=False), dem=dem)
    found = decode(stations["station"].values, stations["findings"].values)
    if "month" in stations.coords:
        selected = found["month"].isna() | found["month"].isin(stations["month"].values.ravel())
        found = found[selected].reset_index(drop=True)
    return found


def reasons(stations: xr.Dataset) -> dict[str, Phrase]:
    """For each ``reason`` that `check` gives for these stations, the phrase that words it in any language."""
    checked = stations if "findings" in stations else load(stations.drop_attrs(deep=False))
    return reason_phrases(checked["findings"].values)
