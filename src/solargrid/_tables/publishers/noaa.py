"""NOAA's Global Summary of the Day (GSOD) and Global Historical Climatology Network (GHCN)."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, NumberedRow
from solargrid._tables.common.sheet import WHOLE_LINES, Format, Sheet
from solargrid._tables.publishers.top import NUMBER, Top, lines_of

_GSOD = {
    "TEMP": "temp_f", "MAX": "tmax_f", "MIN": "tmin_f", "DEWP": "dewpoint_f", "SLP": "pressure_msl_hpa",
    "STP": "ignore",  # written without its thousands, and 999.9 also stands for no value
}  # fmt: skip
_GSOD_FIELDS = {"DATE": 2, "TEMP": 3, "SLP": 7, "MAX": 17, "MIN": 18}  # of its text, which has no gaps
_TEMPERATURES = {"TMAX": "tmax", "TMIN": "tmin", "TAVG": "temp"}
_GHCN = {"TSUN": "sunshine_min", "ACSH": "cloud_pct", "RHAV": "rh_pct"}
_TENTHS = {name: f"{ours}_tenths_c" for name, ours in _TEMPERATURES.items()}
_OTHER_ELEMENTS = {
    r"(?-i:(?!NAME|DATE|YEAR|LONG|ELEV|PSUN|AC[MS])[A-Z][A-Z\d]{3})|.*_ATTRIBUTES|.*FLAG|OBS_TIME": "ignore"
}
_ID = r"[A-Z]{2}[A-Z\d][A-Z\d-]{8}"
_LONG = ["ID", "DATE", "ELEMENT", "DATA_VALUE", "M_FLAG", "Q_FLAG", "S_FLAG", "OBS_TIME"]
_LISTED = re.compile(rf"({_ID}) +({NUMBER}) +({NUMBER}) +({NUMBER}) .. (.{{1,30}})")


def describe(top: Top) -> Format | None:
    return _gsod(top) or _ghcn_table(top) or _ghcn_archive(top)


def _gsod(top: Top) -> Format | None:
    gsod = Format(name="NOAA GSOD", columns=_GSOD, missing=[9999.9])
    if re.match(r"STN---[ ,]WBAN[ ,]+YEARMODA.* MAX ", top.text):
        return replace(gsod, separator=WHOLE_LINES, read=_read_op)
    # Unrecognised, its °F would pass for °C; so a change of case or of the ids must not hide it.
    capitals = replace(top, text=top.text[:20_000].upper())
    header = capitals.header("TEMP", "MAX", "MIN")
    if not header or {"STATION", "STN"}.isdisjoint(header.names):
        return None
    numbered = re.fullmatch(r"[A-Z\d]\d{8,10}", capitals.beneath(header).get("STATION", ""))
    if not (numbered and "DATE" in header.names) and not {"DEWP", "SLP"} <= set(header.names):
        return None
    others = r".*_ATTRIBUTES|VISIB|WDSP|MXSPD|GUST|PRCP|SNDP|FRSHTT"
    return replace(
        gsod, separator=header.separator, header_row=header.row, patterns=_GSOD | {others: "ignore"}
    )


def _read_op(rows: Iterable[NumberedRow]) -> list[Block]:
    data = [
        (number, [cells[0] + cells[1], *(cells[i] for i in _GSOD_FIELDS.values())])
        for number, line in lines_of(rows)
        if not line.startswith("STN") and len(cells := re.findall(r"[^\s,*]+", line)) > 18
    ]
    return [Block.of(["STATION", *_GSOD_FIELDS], data)]


def _ghcn_table(top: Top) -> Format | None:
    """A column for each element, daily or monthly."""
    header = top.header("STATION", "DATE")
    if not header:
        return None
    ruled = top.beneath(header).get("STATION", "").startswith("---")
    if not re.fullmatch(f"(GHCND:)?{_ID}", top.beneath(header, 1 + ruled).get("STATION", "")):
        return None
    return Format(
        name="NOAA GHCN",
        separator=WHOLE_LINES if ruled else header.separator,
        read=_read_ruled if ruled else None,
        header_row=header.row,
        columns=_GHCN | _TEMPERATURES | {"STATION_NAME": "name"},
        patterns=_OTHER_ELEMENTS,
        # Daily values have flags of measurement, quality and source; monthly ones start with a count.
        flags={name: (f"{name}_ATTRIBUTES", r"^[A-Z ]?,[A-Z],\w(,\d*)?$") for name in _GHCN | _TEMPERATURES},
        mend=_find_scale,
    )


def _read_ruled(rows: Iterable[NumberedRow]) -> list[Block]:
    """An order as text: the dashes under each name show how wide its column is."""
    (_, names), (_, rule), *lines = lines_of(rows)
    spans = [slice(*dashes.span()) for dashes in re.finditer("-+", rule)]
    data = [(number, [line[span].strip() for span in spans]) for number, line in lines]
    return [Block.of([names[span].strip() for span in spans], data)]


def _find_scale(sheet: Sheet) -> None:
    """The archive has tenths of °C. Orders have °C with decimals, or °F, and do not say which."""
    blocks = sheet.blocks
    columns = {
        h: np.concatenate([b[h].floats() for b in blocks]) for h in _TEMPERATURES if h in blocks[0].headers
    }
    values = np.concatenate([np.zeros(0), *columns.values()])
    if not len(values := values[values > -9999]):
        return
    spread = columns.get("TMAX", np.nan) - columns.get("TMIN", np.full(1, np.nan))
    spread = spread[spread > 0]
    if (values % 1 > 0).any():
        unit = "f" if np.quantile(values, 0.99) > 55 else "c"
    elif np.quantile(np.abs(values), 0.99) > 135 or (len(spread) and np.median(spread) > 45):
        unit = "tenths_c"
    elif blocks[0].headers[1] in ("NAME", "STATION_NAME"):  # as in an order from Climate Data Online
        unit = "f"
    else:
        sheet.format = replace(
            sheet.format,
            doubts=dict.fromkeys(columns, "Fahrenheit (_f) or tenths of a degree Celsius (_tenths_c)"),
        )
        return
    scaled = {name: f"{ours}_{unit}" for name, ours in _TEMPERATURES.items()}
    sheet.format = replace(sheet.format, columns={**sheet.format.columns, **scaled})


def _ghcn_archive(top: Top) -> Format | None:
    """A row for each value or each month, and the list of stations that goes with them."""
    ghcn = Format(name="NOAA GHCN", columns=_GHCN | _TENTHS, patterns=_OTHER_ELEMENTS)
    if re.match(rf"{_ID}\d{{6}}[A-Z][A-Z\d]{{3}}[ \d-]{{5}}", top.text):
        return replace(ghcn, separator=WHOLE_LINES, read=_read_dly)
    if _LISTED.match(top.text):
        return replace(ghcn, name="NOAA GHCN list of stations", separator=WHOLE_LINES, read=_read_list)
    headed = top.text.startswith("ID,DATE,ELEMENT,DATA_VALUE")
    if not headed and not re.match(rf"{_ID},\d{{8}},[A-Z][A-Z\d]{{3}},", top.text):
        return None
    return replace(
        ghcn,
        separator=",",
        header_row=int(headed),
        headers=_LONG,
        columns={**ghcn.columns, "ID": "station", "DATA_VALUE": "value"},
        flags={"DATA_VALUE": ("Q_FLAG", ".")},
    )


def _read_dly(rows: Iterable[NumberedRow]) -> list[Block]:
    data = []
    for number, line in lines_of(rows):
        if (element := line[17:21]) in _GHCN | _TENTHS:
            for day, start in enumerate(range(21, len(line), 8), 1):
                value, failed = line[start : start + 5], line[start + 6 : start + 7].strip()
                if value != "-9999" and not failed:
                    data.append((number, [line[:11], f"{line[11:17]}{day:02}", element, value]))
    if not data:
        raise InputError("it is a GHCN file without sunshine, cloud or temperature. Leave it out.")
    return [Block.of(["station", "date", "element", "value"], data)]


def _read_list(rows: Iterable[NumberedRow]) -> list[Block]:
    data = [(number, found.groups()) for number, line in lines_of(rows) if (found := _LISTED.match(line))]
    return [Block.of(["station", "lat", "lon", "elevation_m", "name"], data)]
