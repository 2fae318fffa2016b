"""Meteostat: exports of its site and its Python library, and its bulk files. None gives a position."""

import re

from solargrid._tables.common.sheet import Format
from solargrid._tables.publishers.top import Top

_COLUMNS = {
    "tavg": "temp_c", "temp": "temp_c", "tmin": "tmin_c", "tmax": "tmax_c", "dwpt": "dewpoint_c",
    "rhum": "rh_pct", "pres": "pressure_msl_hpa", "tsun": "sunshine_min", "cldc": "cloud_okta",
    "wspd": "wind_km_h", "wdir": "wind_dir_deg",
}  # fmt: skip
# The older bulk files have no header, and are named for their station.
_BARE = {
    11: "date tavg tmin tmax prcp snow wdir wspd wpgt pres tsun",
    13: "date hour temp dwpt rhum prcp snow wdir wspd wpgt pres tsun coco",
}


def describe(top: Top) -> Format | None:
    header = top.header("prcp", "wspd", "pres") or top.header("temp", "temp_source")
    first = top.cells(1, ",")
    bare = re.fullmatch(r"[A-Z\d]{5}", top.name) and re.match(r"\d{4}-\d\d-\d\d,", top.text)
    if not header and not (bare and len(first) in _BARE):
        return None
    bulk = not header or any(name.endswith("_source") for name in header.names)
    return Format(
        name="Meteostat",
        separator=header.separator if header else ",",
        header_row=header.row if header else 0,
        headers=() if header else _BARE[len(first)].split(),
        columns=_COLUMNS,
        patterns={r".*_source|prcp|snow|snwd|wpgt|coco|txm[nx]": "ignore"},
        # Gaps are filled from weather forecasts.
        flags={name: (f"{name}_source", "mosmix|forecast") for name in _COLUMNS},
        place={"utc_offset": 0} if bulk else {},
    )
