"""Meteostat: exports of its site and its Python library, and its bulk files. None gives a position."""

import re

from solargrid._tables.common.sheet import Format, Sheet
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
    9: "year month tavg tmin tmax prcp wspd pres tsun",
}
_NORMALS = "start end month tmin tmax prcp wspd pres tsun"


def describe(top: Top) -> Format | None:
    header = top.header("prcp", "wspd", "pres") or top.header("temp", "temp_source")
    first = top.cells(1, ",")
    named = re.fullmatch(r"[A-Z\d]{5}( ?\(\d+\))?|(?i:.*meteostat.*)", top.name)
    start = r"\d{4},\d+," if len(first) == 9 else r"\d{4}-\d\d-\d\d,"
    if not header and not (named and len(first) in _BARE and re.match(start, top.text)):
        return None
    bare = "" if header else _NORMALS if re.match(r"\d{4},\d{4},", top.text) else _BARE[len(first)]
    bulk = not header or any(name.endswith("_source") for name in header.names)
    return Format(
        name="Meteostat",
        separator=header.separator if header else ",",
        header_row=header.row if header else 0,
        headers=bare.split(),
        columns=_COLUMNS,
        patterns={r".*_source|prcp|snow|snwd|wpgt|coco|txm[nx]|start|end": "ignore"},
        keep=["end"],
        mend=_latest_normals,
        # Gaps are filled from weather forecasts.
        flags={name: (f"{name}_source", "mosmix|forecast") for name in _COLUMNS},
        place={"utc_offset": 0} if bulk else {},
    )


def _latest_normals(sheet: Sheet) -> None:
    """A file of normals has twelve rows for each period."""
    for i, block in enumerate(sheet.blocks):
        if "end" in block.headers:
            sheet.blocks[i] = block.take((ends := block["end"].floats()) == ends.max())
