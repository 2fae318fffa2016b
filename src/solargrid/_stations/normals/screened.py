"""A station table after quality control, at its own time step, for calibration."""

from __future__ import annotations

from typing import Unpack

import numpy as np
import pandas as pd
import xarray as xr

from solargrid._messages import (
    warn,
)
from solargrid._stations.normals.dataset import as_frame
from solargrid._stations.normals.read import Coordinates, open_source
from solargrid._stations.quality.screen import screen
from solargrid._stations.quality.summary import summarise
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
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """The table's rows with impossible values blanked, elevations filled, and ``ghi_flag`` (1 suspect).

    The columns are the table reader's. A Dataset or ``stations.nc`` gives its long-term means.
    ``attrs`` holds the ``paths`` that were read.
    """
    opened = open_source(source, coordinates, drop_suspect, reading)
    if isinstance(opened, xr.Dataset):
        return _from_dataset(opened)
    result = screen(opened.frame, drop_suspect=drop_suspect, dem=dem)
    rows = result.rows
    frame = opened.frame.assign(elevation=result.sites.elevation[rows.site], **rows.values)
    if "ghi" in frame:
        frame["ghi_flag"] = (frame["ghi"].notna() & rows.suspect.get("ghi", False)).astype(np.int8)
    frame.attrs |= {"paths": tuple(opened.paths)}
    for note in summarise(result):
        warn(note)
    return frame


def _from_dataset(stations: xr.Dataset) -> pd.DataFrame:
    frame = as_frame(stations).assign(ghi_flag=0)
    for name in ("ghi_flag", "ghi_annual_flag"):
        if name in stations and "ghi" in frame:
            frame["ghi_flag"] = stations[name].transpose("station", ...).values.ravel()
    frame.attrs |= {"paths": stations.encoding.get("paths", ())}
    return frame
