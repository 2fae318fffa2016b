"""EnergyPlus weather files. They hold a typical year, whose radiation is usually modelled."""

from collections.abc import Iterable

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, Cells, NumberedRow
from solargrid._tables.common.sheet import WHOLE_LINES, Format
from solargrid._tables.publishers.top import Top, lines_of, to_float

# Position in a row, standard name, and the value at or above which the format means "missing".
_FIELDS = [
    (6, "temp_c", 99.9),
    (7, "dewpoint_c", 99.9),
    (8, "rh_pct", 999),
    (9, "pressure_pa", 999999),
    (13, "ghi_w_m2", 9999),
    (14, "dni_w_m2", 9999),
    (15, "dhi_w_m2", 9999),
    (20, "wind_dir_deg", 999),
    (21, "wind_m_s", 999),
    (22, "cloud_tenths", 99),
]
_SITE = {"name": 1, "lat": 6, "lon": 7, "utc_offset": 8, "elevation_m": 9}
_HEADER_LINES = 8


def describe(top: Top) -> Format | None:
    if not top.text.lstrip().startswith("LOCATION,") or "DESIGN CONDITIONS" not in top.text[:4096]:
        return None
    site = top.lines[0].split(",")
    if len(site) < 10 or top.cells(_HEADER_LINES, ",")[2:3] != ["1"]:
        raise InputError("it is not an hourly EPW file with eight header lines. Export it again.")
    place = {name: site[i] for name, i in _SITE.items()}
    zone = to_float(place["utc_offset"])
    return Format(
        name="EPW", origin="computed", separator=WHOLE_LINES, read=_read, place=place, standard_time=zone
    )


def _read(rows: Iterable[NumberedRow]) -> list[Block]:
    lines = {number: line for number, line in lines_of(rows) if number > _HEADER_LINES}
    if not lines:
        raise InputError("it is an EPW file without any hours. Export it again.")
    values = np.array([_numbers(number, line.split(",")) for number, line in lines.items()])
    columns = {name: Cells(values[:, i]) for i, name in enumerate(["year", "month", "day", "hour_end"])}
    for i, (_, name, missing) in enumerate(_FIELDS, 4):
        columns[name] = Cells(np.where(values[:, i] >= missing, np.nan, values[:, i]))
    return [Block(list(columns), list(columns.values()), np.array(list(lines)))]


def _numbers(number: int, row: list[str]) -> list[float]:
    try:
        return [float(row[i].strip() or "nan") for i in (0, 1, 2, 3, *(field[0] for field in _FIELDS))]
    except (ValueError, IndexError):
        raise InputError(f"row {number} is not a full EPW row of numbers. Export the file again.") from None
