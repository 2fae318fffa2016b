"""The EnergyPlus weather format, after the data dictionary in EnergyPlus's Auxiliary Programs."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

# Each field's source and uncertainty code, by the origin of the value. Anything else is "?".
_WEATHER_CODES = {
    "measured": "A7",
    "interpolated": "B8",
    "smoothed": "B8",
    "derived": "E8",
    "other_year": "E9",
    "assumed": "?9",
}
_SOLAR_CODES = {"measured": "A0", "derived": "D0", "interpolated": "?9", "other_year": "?9"}
_NO_CODE = "?0"
# Visibility, ceiling, weather (2), water, aerosol, snow (2), albedo and rain (2), all as "missing".
_UNOBSERVED = "9999,99999,9,999999999,999,0.999,999,99,999,999,99"


class Header(NamedTuple):
    """What a simulator's weather file says of its station."""

    name: str
    comment: str
    lat: float
    lon: float
    elevation: float
    utc_offset: float


def write_epw(hours: pd.DataFrame, path: Path, about: Header) -> None:
    """``hours`` has year, month, day, hour (1-24), the variables, and each one's ``_flag`` in words."""
    place = f"{about.lat:.5f},{about.lon:.5f},{about.utc_offset:g},{about.elevation:.1f}"
    header = [
        f"LOCATION,{ascii_name(about.name)},-,-,solargrid,999999,{place}",
        "DESIGN CONDITIONS,0",
        "TYPICAL/EXTREME PERIODS,0",
        "GROUND TEMPERATURES,0",
        "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0",
        f"COMMENTS 1,{about.comment}",
        "COMMENTS 2,Source flags: A measured; B interpolated or smoothed; D and E8 derived; E9 from another "
        "year; ?9 radiation filled or wind assumed. Opaque sky cover repeats total sky cover. Infrared is "
        "modelled.",
        "DATA PERIODS,1,1,Data,Monday,1/1,12/31",
    ]
    rows = [",".join(fields) for fields in zip(*_fields(hours), strict=True)]
    path.write_text("\n".join([*header, *rows, ""]), encoding="ascii", newline="\r\n")


def ascii_name(name: str) -> str:
    """The format has no quoting and no stated encoding, so a name keeps only what every reader takes.

    >>> ascii_name("Şan'ā, airport"), ascii_name("تاجوراء")
    ("San'a airport", 'Station')
    """
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = " ".join(re.sub(r"[^\w.'()-]", " ", letters).split()).lstrip("-")
    return words[:60] if re.search("[A-Za-z0-9]", words) else "Station"


def _fields(hours: pd.DataFrame) -> list[list[str]]:
    def column(name: str) -> np.ndarray:
        return hours[name].to_numpy(float) if name in hours else np.full(len(hours), np.nan)

    def text(values: np.ndarray, digits: int = 0, missing: str = "9999") -> list[str]:
        return [missing if v != v else f"{v:z.{digits}f}" for v in values.tolist()]

    tenths = 10 * column("cloud")
    # Calm is direction 0. In a record with no directions, EnergyPlus would carry that on as a north wind.
    calm = (column("wind") == 0) & ~np.isnan(column("wind_dir")).all()
    infrared = _sky_infrared(column("temp"), column("dewpoint"), tenths)
    return [
        *(text(column(name)) for name in ("year", "month", "day", "hour")),
        ["0"] * len(hours),
        _source_codes(hours, infrared),
        text(column("temp"), 1, "99.9"),
        text(column("dewpoint"), 1, "99.9"),
        text(column("rh"), 0, "999"),
        text(100 * column("pressure"), 0, "999999"),
        text(column("top_horizontal")),
        text(column("top_normal")),
        text(infrared),
        *(text(column(name)) for name in ("ghi", "dni", "dhi")),
        ["999999,999999,999999,9999"] * len(hours),  # illuminance and luminance
        text(np.where(calm, 0, column("wind_dir")), 0, "999"),
        text(column("wind"), 1, "999"),
        text(tenths, 0, "99"),
        text(tenths, 0, "99"),
        [_UNOBSERVED] * len(hours),
    ]


def _sky_infrared(temp: np.ndarray, dewpoint: np.ndarray, tenths: np.ndarray) -> np.ndarray:
    """In W/m², as EnergyPlus would compute it (Clark and Allen 1978); other programs do not."""
    clear = 0.787 + 0.764 * np.log((dewpoint + 273.15) / 273)
    cloudy = 1 + 0.0224 * tenths - 0.0035 * tenths**2 + 0.00028 * tenths**3
    return clear * cloudy * 5.6697e-8 * (temp + 273.15) ** 4


def _source_codes(hours: pd.DataFrame, infrared: np.ndarray) -> list[str]:
    """Two characters for each of 22 fields, in the order of the row."""

    def codes(name: str, table: dict[str, str]) -> list[str]:
        return [table.get(flag, _NO_CODE) for flag in hours.get(f"{name}_flag", [""] * len(hours))]

    cloud = codes("cloud", _WEATHER_CODES)
    columns = [
        *(codes(name, _WEATHER_CODES) for name in ("temp", "dewpoint", "rh", "pressure")),
        np.where(np.isnan(infrared), _NO_CODE, "E0").tolist(),
        *(codes(name, _SOLAR_CODES) for name in ("ghi", "dni", "dhi")),
        [_NO_CODE * 4] * len(hours),
        *(codes(name, _WEATHER_CODES) for name in ("wind_dir", "wind")),
        cloud,
        [code if code == _NO_CODE else "E8" for code in cloud],
        [_NO_CODE * 6] * len(hours),
    ]
    return ["".join(row) for row in zip(*columns, strict=True)]
