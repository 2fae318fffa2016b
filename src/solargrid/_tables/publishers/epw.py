"""Read the hours of an EnergyPlus weather file."""

import csv
from collections.abc import Iterable

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, Cells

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


def read_epw(name: str, text: Iterable[str]) -> Block:
    lines = list(csv.reader(text, quoting=csv.QUOTE_NONE))
    rows = [(number, row) for number, row in enumerate(lines, 1) if number > _HEADER_LINES and row]
    if not rows or len(lines[0]) < 10 or lines[_HEADER_LINES - 1][2:3] != ["1"]:
        raise InputError(f"{name} is not an hourly EPW file with eight header lines. Export it again.")
    values = np.array([_numbers(name, *numbered) for numbered in rows])
    columns = {name: Cells(values[:, i]) for i, name in enumerate(["year", "month", "day", "hour_end"])}
    for i, (_, name, missing) in enumerate(_FIELDS, 4):
        columns[name] = Cells(np.where(values[:, i] >= missing, np.nan, values[:, i]))
    columns |= {name: Cells.filled(lines[0][i], len(rows)) for name, i in _SITE.items()}
    return Block(list(columns), list(columns.values()), np.array([number for number, _ in rows]))


def _numbers(name: str, number: int, row: list[str]) -> list[float]:
    try:
        return [float(row[i].strip() or "nan") for i in (0, 1, 2, 3, *(field[0] for field in _FIELDS))]
    except (ValueError, IndexError):
        raise InputError(
            f"{name}, row {number} is not a full EPW row of numbers. Export the file again."
        ) from None
