"""NASA POWER: a point or a region; hourly, daily, monthly or a climatology.

Radiation comes in kWh, MJ or W, by the "community" that was chosen, and only the legend says which.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from solargrid._tables.common.sheet import Format
from solargrid._tables.publishers.top import Header, Top
from solargrid._units import MONTH_NAMES

_RADIATION = {"ALLSKY_SFC_SW_DWN": "ghi", "ALLSKY_SFC_SW_DIFF": "dhi", "ALLSKY_SFC_SW_DNI": "dni"}
# With the unit that each has unless the legend gives another.
_WEATHER = {
    "T2M": ("temp", "C"), "T2M_MAX": ("tmax", "C"), "T2M_MIN": ("tmin", "C"), "T2MDEW": ("dewpoint", "C"),
    "RH2M": ("rh", "%"), "PS": ("pressure", "kPa"), "CLOUD_AMT": ("cloud", "%"), "WS10M": ("wind", "m/s"),
    "WD10M": ("wind_dir", "deg"),
}  # fmt: skip
_LEGEND = re.compile(r'^"?([A-Z][A-Z\d_]+)\s.*\(([^()]*)\)[\s,;"]*$', re.MULTILINE)
# Passed through a script, it has lost its legend, but is no more a measurement than before.
_REWORKED = Format(
    name="NASA POWER, reworked",
    origin="satellite",
    patterns=_RADIATION | {name: f"{ours} {unit}" for name, (ours, unit) in _WEATHER.items()},
)


def describe(top: Top) -> Format | None:
    header = top.header("PARAMETER", "JAN") or top.header("YEAR", "DOY") or top.header("YEAR", "MO", "DY")
    if not header and (end := next((i for i, t in enumerate(top.lines[:99], 1) if "-END HEADER-" in t), 0)):
        header = Header(end + 1, [], "")  # its columns of time were changed, but the legend still holds
    if not header or not re.search(r"NASA/POWER|ALLSKY_SFC_|\bT2M_MAX\b", top.text):
        return _REWORKED if "allsky_sfc_sw" in top.text[:5000].lower() else None
    units = dict(_LEGEND.findall("\n".join(top.lines[: header.row])))
    columns = {name: f"{ours} {units.get(name, unit)}" for name, (ours, unit) in _WEATHER.items()}
    for name, ours in _RADIATION.items():
        columns[name] = f"{ours} {units.get(name, '').replace('MJ/hr', 'MJ/m2')}"
    if "PARAMETER" in header.names:
        step = "monthly" if "YEAR" in header.names else "climatology"
        # Here these are the extremes of a whole month, and not the means of the daily ones.
        columns |= {"T2M_MAX": "ignore", "T2M_MIN": "ignore"}
    else:
        step = "hourly" if "HR" in header.names or "Hourly" in top.lines[1] else "daily"
    lon = top.number("Location:.*longitude")
    place = {"lat": top.number("Location:.*latitude"), "lon": lon, "elevation_m": top.number("region =")}
    # Its "local solar time" is the whole hour of the nearest fifteenth meridian. Older files name no clock.
    clock, solar = top.find(r"^.?Dates.* in (UTC|LST)"), np.floor(lon / 15 + 0.5)
    if step == "hourly" and clock:
        place["utc_offset"] = 0 if clock == "UTC" else solar
    return Format(
        name=f"NASA POWER {'regional ' * bool(top.find('(Location: *Regional)'))}{step}",
        origin="satellite",
        separator=header.separator,
        header_row=header.row,
        columns=columns,
        patterns={r"(?-i:(ALLSKY|CLRSKY|TOA|CLOUD|SG|SI|T2M|W[SD]\d+M|PRECTOT).*)|TS": "ignore"},
        place=place,
        standard_time=None if clock else solar,
        stamp="start",
    )


def as_csv(document: Any) -> str:
    """The JSON of a point."""
    lon, lat, *height = document["geometry"]["coordinates"]
    about, series = document["header"], document["properties"]["parameter"]
    lines = [
        about["title"],
        f"Dates in {about.get('time_standard', '')}",
        f"Location: latitude {lat} longitude {lon}",
        f"Elevation of the region = {height[0] if height else ''}",
        *(f"{name} ({legend['units']})" for name, legend in document["parameters"].items()),
    ]
    table = pd.DataFrame(series)
    keys = table.index.str
    if "JAN" in table.index:
        table = table.T.rename_axis("PARAMETER")
    elif len(table.index[0]) == 6:  # 202001 to 202013, which is the year
        table.index = pd.MultiIndex.from_arrays([keys[:4], keys[4:]])
        table = table.unstack(0).T.iloc[:, :12].rename_axis(["PARAMETER", "YEAR"])
        table.columns = [name[:3].upper() for name in MONTH_NAMES]
    else:
        fields = {"YEAR": keys[:4], "MO": keys[4:6], "DY": keys[6:8], "HR": keys[8:]}
        table.index = pd.MultiIndex.from_frame(pd.DataFrame({k: v for k, v in fields.items() if v[0]}))
    return "\n".join([*lines, table.to_csv(lineterminator="\n")])
