"""KNMI, the Dutch weather service: daily and hourly data of its stations."""

import re

import numpy as np

from solargrid._tables.common.sheet import Format
from solargrid._tables.publishers.top import NUMBER, Top

_DAILY = {
    "TG": "temp_tenths_c", "TN": "tmin_tenths_c", "TX": "tmax_tenths_c", "Q": "ghi_j_cm2_day",
    "SQ": "sunshine_tenths_h_day", "NG": "cloud_okta", "UG": "rh_pct", "PG": "pressure_msl_tenths_hpa",
}  # fmt: skip
_HOURLY = {
    "HH": "hour_utc", "H": "hour_utc", "T": "temp_tenths_c", "TD": "dewpoint_tenths_c", "Q": "ghi_j_cm2",
    "SQ": "sunshine_tenths_h", "N": "cloud_okta", "U": "rh_pct", "P": "pressure_msl_tenths_hpa",
    "FH": "wind_tenths_m_s", "DD": "wind_dir_deg",
}  # fmt: skip
_STATION = re.compile(
    rf"^#\s*(\d{{3}}):?\s+({NUMBER})\s+({NUMBER})\s+({NUMBER})\s+([^,;\t\n]*)", re.MULTILINE
)


def describe(top: Top) -> Format | None:
    header = top.header("STN", "YYYYMMDD")
    if not header or (_DAILY | _HOURLY).keys().isdisjoint(header.names):
        return None
    hourly = not {"HH", "H"}.isdisjoint(header.names)
    return Format(
        name=f"KNMI {'hourly' if hourly else 'daily'}",
        separator=header.separator,
        header_row=header.row,
        headers=header.names,
        columns={"STN": "station", "YYYYMMDD": "date"} | (_HOURLY if hourly else _DAILY),
        patterns={r"(?-i:(?!LAT|LON|ALT|NAME)[A-Z][A-Z\d]{0,4})": "ignore"},  # RH is rain
        codes={"SQ": {-1: 0}, "DD": {990: np.nan}},  # under three minutes of sun; a changing wind
        places={
            station: {"name": name.strip(), "lat": lat, "lon": lon, "elevation_m": height}
            for station, lon, lat, height, name in _STATION.findall(top.text)
        },
        stamp="end" if hourly else None,
    )
