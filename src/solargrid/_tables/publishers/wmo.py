"""The two forms of the WMO climate normals: a sheet for each station, and a world table for each element."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import phrase, serious
from solargrid._messages.common import some
from solargrid._tables.common.cells import Block, NumberedRow
from solargrid._tables.common.sheet import Format, Sheet
from solargrid._tables.publishers.top import Top
from solargrid._tables.words.meanings import meaning, resembles
from solargrid._tables.words.months import month_columns, month_of
from solargrid._tables.words.text import fold, label
from solargrid._tables.words.units import STATION_MEASURES
from solargrid._units import MONTH_NAMES

# The principal parameters have the same code and unit everywhere; others are known by their names.
_PRINCIPAL = {3: "tmax_c", 4: "tmin_c", 5: "temp_c", 6: "pressure_msl_hpa", 8: "sunshine_h_month"}
_PLACE = ["station", "name", "lat", "lon", "elevation_m"]


def describe(top: Top) -> Format | None:
    start = top.text[:20_000].lower().replace(" ", "_")
    if "wmo_number" in start and "parameter_code" in start:
        return Format(name="WMO normals, station sheet", read=_station_sheet, mend=_ignore_others)
    if top.header("Elem", "Rgn", "ID", "Station", "Latitude"):
        columns = {"ID": "station", "Station": "name"}
        return Format(name="WMO normals, world table", columns=columns, mend=_spell_out)
    return None


def _station_sheet(rows: Iterable[NumberedRow]) -> list[Block]:
    """A row, with months across, for each mean or sum. Counts and extremes are left out."""
    data, name, element = [], "", ""
    place: list[object] = []
    heading: list[str] = []
    for number, row in rows:
        texts = [label(cell) for cell in row] + [""] * 5
        keys = [fold(text).replace(" ", "_") for text in texts[:3]]
        if keys[0] == "station_name":
            name = texts[1].replace("_", " ")
        elif keys[0] in ("wmo_number", "parameter_code"):
            heading = texts
        elif not any(texts) or not heading:
            continue
        elif fold(heading[1]) == "latitude":
            place, heading = [_id(texts[0], name), name, *[*row, "", "", ""][1:4]] if texts[1] else [], []
        elif fold(heading[0]).startswith("parameter"):
            element, heading = f"{texts[1]} ({texts[2]})", []
        elif place and keys[2] in ("mean", "sum") and not element.lower().endswith("(count)"):
            months = month_columns(tuple(heading)).get("", [])
            values = {m.number: row[i] for i in months if i < len(row) and (m := month_of(heading[i]))}
            if any(map(label, values.values())):
                data.append((number, [*place, element, *(values.get(month, "") for month in range(1, 13))]))
    if not data:
        raise InputError("it is a WMO station sheet without coordinates or without values. Fill it in.")
    return [Block.of([*_PLACE, "element", *MONTH_NAMES], data)]


def _ignore_others(sheet: Sheet) -> None:
    others = [element for element in sheet.blocks[0]["element"].values if not _is_wanted(element)]
    sheet.format = replace(sheet.format, columns=dict.fromkeys(others, "ignore"))


def _is_wanted(element: str) -> bool:
    """Also those that only resemble radiation, sunshine or cloud, so that the user is told of them."""
    if found := meaning(element):
        return found.variable in STATION_MEASURES
    return resembles(element) in ("ghi", "sunshine", "cloud") and not re.search("(?i)days|count", element)


def _id(number: str, name: str) -> str:
    """Stations without a WMO number have N/A, a row of nines or the like in its place."""
    return _number(number) if re.search("[1-8]", number) else name


def _spell_out(sheet: Sheet) -> None:
    for i, block in enumerate(sheet.blocks):
        block["Elem"] = block["Elem"].mapped(_element)
        block["ID"] = block["ID"].mapped(lambda cell: _number(label(cell)))
        block["Station"] = block["Station"].mapped(lambda cell: label(cell).replace("_", " "))
        if (lost := block["Latitude"].floats() <= -99).any():
            names = some(block["Station"].at(row) for row in np.flatnonzero(lost))
            said = phrase(
                "{table}: left out for want of coordinates: {stations}.", table=sheet.label, stations=names
            )
            sheet.notices.append(serious("no-coordinates", said))
            sheet.blocks[i] = block.take(~lost)


def _element(cell: object) -> str:
    code = label(cell)
    return (
        _PRINCIPAL.get(int(code), f"WMO element {code}") if code.isdecimal() and not meaning(code) else code
    )


def _number(text: str) -> str:
    """The world tables pad the five-digit WMO number to eight; the sheets do not."""
    return text.lstrip("0").zfill(5) if text.isdecimal() else text
