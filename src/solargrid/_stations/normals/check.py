"""The findings of quality control as a table."""

from typing import Any

import pandas as pd

from solargrid._stations.normals.read import load
from solargrid._stations.quality.findings import decode


def check(
    source: Any,
    *,
    coordinates: Any = None,
    drop_suspect: bool = False,
    dem: Any = None,
    region: Any = None,
    **reading: Any,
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
        source, coordinates=coordinates, drop_suspect=drop_suspect, dem=dem, region=region, **reading
    )
    if "findings" not in stations:  # a selection of variables has left them behind
        stations = load(stations.drop_attrs(deep=False), dem=dem)
    found = decode(stations["station"].values, stations["findings"].values)
    if "month" in stations.coords:
        selected = found["month"].isna() | found["month"].isin(stations["month"].values.ravel())
        found = found[selected].reset_index(drop=True)
    return found
