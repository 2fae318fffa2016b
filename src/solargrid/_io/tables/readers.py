"""Read tables that have the standard column names."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solargrid._io.tables.options import NO_OPTIONS, TableOptions
from solargrid._io.tables.table import Table
from solargrid._units import DAYS_IN_MONTH

_SAME = ("station", "name", "lat", "lon", "zone", "year", "month", "date")
_SCALES = {
    "elevation_m": ("elevation", 1), "sunshine_h": ("sunshine", 1), "cloud_okta": ("cloud", 8),
    "cloud_tenths": ("cloud", 10), "cloud_pct": ("cloud", 100), "temp_c": ("temp", 1), "tmax_c": ("tmax", 1),
    "tmin_c": ("tmin", 1), "rh_pct": ("rh", 1), "pressure_hpa": ("pressure", 1), "wind_m_s": ("wind", 1),
    "pressure_msl_hpa": ("pressure_msl", 1), "dewpoint_c": ("dewpoint", 1), "wind_dir_deg": ("wind_dir", 1),
}  # fmt: skip


def _read(source: Any, options: TableOptions, watts: float = 1000 / 24) -> Table:
    sources = source if isinstance(source, list | tuple) else [source]
    paths = [Path(s) for s in sources if not isinstance(s, pd.DataFrame)]
    raw = pd.concat(
        [s if isinstance(s, pd.DataFrame) else pd.read_csv(s, dtype={"station": str}) for s in sources],
        ignore_index=True,
    ).rename(columns=options.columns or {})
    scales: dict[str, tuple[str, Any]] = dict(_SCALES)
    for name in ("ghi", "dhi", "dni"):
        scales |= {f"{name}_kwh_m2_day": (name, 1), f"{name}_mj_m2_day": (name, 3.6)}
        scales[f"{name}_w_m2"] = (name, watts)
    if "month" in raw:
        scales["sunshine_h_month"] = ("sunshine", DAYS_IN_MONTH[raw["month"] - 1])
    out = {c: raw[c] for c in _SAME if c in raw}
    out |= {name: raw[c].astype(float) / scale for c, (name, scale) in scales.items() if c in raw}
    for column in ("date", "time", "time_end_utc"):
        if column in raw:
            out[column[:4]] = pd.to_datetime(raw[column], utc=True).dt.tz_localize(None)
    known = {c: c for c in raw if c in scales or c in _SAME or c.startswith("time")}
    labels = [p.name for p in paths] or ["the table"]
    ignored = [c for c in raw if c not in known]
    return Table(pd.DataFrame(out), [], known, ignored, paths, labels, np.arange(len(raw)) + 2)


def read_station_table(source: Any, options: TableOptions = NO_OPTIONS, *, coordinates: Any = None) -> Table:
    table = _read(source, options)
    frame = table.frame
    frame["station"] = frame["station"].astype(str)
    frame["name"] = frame.get("name", frame["station"])
    frame["elevation"] = frame.get("elevation", np.nan)
    return table


def read_sites(source: Any, options: TableOptions = NO_OPTIONS) -> Table:
    return read_station_table(source, options)


def read_cloud_nodes(source: Any, options: TableOptions = NO_OPTIONS) -> Table:
    return _read(source, options)


def read_hourly(source: Any, options: TableOptions = NO_OPTIONS) -> Table:
    table = _read(source, options, watts=1)
    in_utc = "time_end_utc" in table.columns
    table.frame["utc_offset"] = 0.0 if in_utc else np.nan
    table.frame.attrs["stamp"] = "end" if in_utc else None
    return table
