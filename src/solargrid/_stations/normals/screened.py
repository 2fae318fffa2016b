"""A station table after quality control, at its own time step, for calibration."""

from __future__ import annotations

from typing import Unpack

import numpy as np
import pandas as pd
import xarray as xr

from solargrid._errors import InputError
from solargrid._messages import (
    warn,
)
from solargrid._stations.normals.dataset import as_frame
from solargrid._stations.normals.read import Coordinates, open_source, read_stations, screen_table
from solargrid._stations.quality.summary import summarise
from solargrid._stations.years.period import Period, PeriodSource
from solargrid._tables import Reading
from solargrid._types import (
    RasterSource,
    StationsSource,
)


def read_records(
    source: StationsSource,
    *,
    coordinates: Coordinates | None = None,
    drop_suspect: bool = False,
    dem: RasterSource | None = None,
    period: PeriodSource | None = None,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """The table's rows with impossible values blanked, elevations filled, and ``ghi_flag`` (1 suspect).

    The columns are the table reader's. A Dataset or ``stations.nc`` gives its long-term means.
    A ``period`` keeps the rows of those years.
    ``attrs`` holds the ``paths`` that were read.
    """
    opened = open_source(source, coordinates, drop_suspect, reading)
    span = None if period is None else Period.parse(period)
    if isinstance(opened, xr.Dataset):
        return _from_dataset(opened if span is None else read_stations(opened, period=span))
    result = screen_table(opened, reading, drop_suspect, dem)
    rows = result.rows
    frame = opened.frame.assign(elevation=result.sites.elevation[rows.site], **rows.values)
    if "ghi" in frame:
        frame["ghi_flag"] = (frame["ghi"].notna() & rows.suspect.get("ghi", False)).astype(np.int8)
    if "ghi_origin" in frame:
        frame["ghi_origin"] = "measured" if result.sites.origin is None else result.sites.origin[rows.site]
    if span is not None:
        if not span.holds(rows.year).any():
            raise InputError(f"No row of the table is dated in {span}. Choose another period, or give none.")
        frame = frame[span.holds(rows.year)]
    frame.attrs |= {"paths": tuple(opened.paths)}
    for note in summarise(result, opened.columns):
        warn(note)
    return frame


def _from_dataset(stations: xr.Dataset) -> pd.DataFrame:
    frame = as_frame(stations).assign(ghi_flag=0)
    for name in ("ghi_flag", "ghi_annual_flag"):
        if name in stations and "ghi" in frame:
            frame["ghi_flag"] = stations[name].transpose("station", ...).values.ravel()
    frame.attrs |= {"paths": stations.encoding.get("paths", ())}
    return frame
