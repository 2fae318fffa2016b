"""PVGIS, of the European Commission: hourly series, monthly irradiation and typical years."""

import re
from typing import Any

import pandas as pd

from solargrid._errors import InputError
from solargrid._tables.common.cells import Cells
from solargrid._tables.common.sheet import Format, Sheet
from solargrid._tables.publishers.top import Top

_COLUMNS = {
    "time": "time_utc", "time(UTC)": "time_utc", "T2m": "temp_c", "RH": "rh_pct", "SP": "pressure_pa",
    "WS10m": "wind_m_s", "WD10m": "wind_dir_deg", "G(h)": "ghi_w_m2", "Gd(h)": "dhi_w_m2",
    "Gb(n)": "dni_w_m2", "H(h)_m": "ghi_kwh_m2_month", "Hb(n)_m": "dni_kwh_m2_month",
}  # fmt: skip
# A series is for the plane that was asked for, whole or in components.
_ON_THE_PLANE = {"G(i)": "ghi_w_m2", "Gd(i)": "dhi_w_m2", "Gb(i)+Gd(i)": "ghi_w_m2"}


def describe(top: Top) -> Format | None:
    series = top.header("time", "G(i)") or top.header("time", "Gb(i)", "Gd(i)")
    year = top.header("time(UTC)", "G(h)")
    months = top.header("year", "month") if re.search(r"\bHb?\(\w+\)_m", top.text) else None
    if not (header := series or year or months):
        # Before 2019 its typical years spelled out their headers.
        old = top.header("Date&Time (UTC)", "Infrared radiation downwards (W/m2)")
        return old and Format(
            name="PVGIS typical year",
            origin="satellite",
            header_row=old.row,
            patterns={"Infrared.*": "ignore"},
            stamp="middle",
        )
    if series and top.number("Slope") != 0:
        raise InputError(
            "it is a PVGIS series for a plane that is not stated to be horizontal. Download it again, for a "
            "fixed plane with a slope of 0."
        )
    return Format(
        name=f"PVGIS {'hourly' if series else 'typical year' if year else 'monthly'}",
        origin="reanalysis" if top.find("database.*(ERA5|COSMO)") else "satellite",
        separator=header.separator,
        header_row=header.row,
        columns=_COLUMNS | _ON_THE_PLANE,
        patterns={r"[GH]\w?\(.*|IR\(h\)|H_sun|Kd|Int|P": "ignore"},
        mend=_add_components,
        keep=["Gb(i)"],
        place={
            "lat": top.number(r"Latitude \(decimal degrees\)"),
            "lon": top.number(r"Longitude \(decimal degrees\)"),
            "elevation_m": top.number(r"Elevation \(m\)"),
        },
        # A series holds instants. A typical year has them under the whole hour before.
        stamp="start" if year and top.number(r"Time Offset \(h\)") > 0.25 else "middle",
    )


def _add_components(sheet: Sheet) -> None:
    for block in sheet.blocks:
        if "Gb(i)" in block.headers:
            block["Gb(i)+Gd(i)"] = Cells(block["Gb(i)"].floats() + block["Gd(i)"].floats())


def as_csv(document: Any) -> str:
    inputs, outputs = document["inputs"], document["outputs"]
    place, fixed = inputs["location"], inputs.get("mounting_system", {}).get("fixed", {})
    rows = outputs.get("hourly") or outputs.get("tmy_hourly") or outputs["monthly"]
    lines = [
        f"Latitude (decimal degrees): {place['latitude']}",
        f"Longitude (decimal degrees): {place['longitude']}",
        f"Elevation (m): {place.get('elevation')}",
        f"Irradiance Time Offset (h): {place.get('irradiance_time_offset')}",
        f"Radiation database: {inputs['meteo_data']['radiation_db']}",
        f"Slope: {fixed.get('slope', {}).get('value')}",
    ]
    return "\n".join([*lines, pd.DataFrame(rows).to_csv(index=False, lineterminator="\n")])
