"""The two forms of the WMO climate normals: a sheet for each station, and a world table for each element."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import phrase, serious
from solargrid._tables.common.cells import Block, Cells, NumberedRow
from solargrid._tables.common.context import Context
from solargrid._tables.words.meanings import meaning
from solargrid._tables.words.months import month_columns
from solargrid._tables.words.text import fold, label, some

# The principal parameters have the same code and unit everywhere; others are known by their names.
_PRINCIPAL = {3: "tmax_c", 4: "tmin_c", 5: "temp_c", 6: "pressure_msl_hpa", 8: "sunshine_h_month"}
_PLACE = ["station", "name", "lat", "lon", "elevation_m"]


def is_station_sheet(top: str) -> bool:
    top = top[:20_000].lower().replace(" ", "_")
    return "wmo_number" in top and "parameter_code" in top


def station_sheet(sheet_label: str, rows: Iterable[NumberedRow], context: Context) -> list[Block]:
    """One block, with months across, for each mean or sum. Counts and extremes are left out."""
    blocks, name, element = [], "", ""
    place: list = []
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
            place, heading = [_number(texts[0]) or name, name, *[*row, "", "", ""][1:4]], []
        elif fold(heading[0]).startswith("parameter"):
            element, heading = f"{texts[1]} ({texts[2]})", []
        elif place and keys[2] in ("mean", "sum") and (found := context.meaning(element)):
            months = month_columns(tuple(heading)).get("", [])
            if found.variable in context.measures and months:
                values = [*place, element, *(row[i] if i < len(row) else "" for i in months)]
                headers = [*_PLACE, "element", *(heading[i] for i in months)]
                blocks.append(Block(headers, [Cells.filled(v, 1) for v in values], np.array([number])))
    if not blocks:
        raise InputError(
            f"{sheet_label} is a WMO station sheet, but lacks the station's coordinates or any sunshine, "
            "cloud, radiation or temperature. Leave this file out."
        )
    context.note("Read as WMO climate normals, one sheet for each station.")
    return blocks


def composite(sheet_label: str, block: Block, context: Context) -> Block:
    """Spell out the codes of a world table. Any other block is returned as it is."""
    keys = [fold(header) for header in block.headers]
    if not {"elem", "rgn", "id", "station", "latitude"} <= set(keys):
        return block
    elem, number, name, lat = (keys.index(key) for key in ("elem", "id", "station", "latitude"))
    headers, columns = list(block.headers), list(block.columns)
    headers[number], headers[name] = "WMO ID", "Station name"
    columns[elem] = columns[elem].mapped(_element)
    columns[number] = columns[number].mapped(lambda cell: _number(label(cell)))
    columns[name] = columns[name].mapped(lambda cell: label(cell).replace("_", " "))
    context.note("Read as a world table of WMO climate normals.")
    block = replace(block, headers=headers, columns=columns)
    nowhere = columns[lat].mapped(lambda cell: label(cell).startswith("-99"))
    if (lost := nowhere.spread(nowhere.values).astype(bool)).any():
        names = [columns[name].at(row) for row in np.flatnonzero(lost)]
        context.warn(
            serious(
                "no-coordinates",
                phrase(
                    "{table}: left out for want of coordinates: {stations}.",
                    table=sheet_label,
                    stations=some(names),
                ),
            )
        )
        block = block.take(~lost)
    return block


def _element(cell: object) -> str:
    code = label(cell)
    return (
        _PRINCIPAL.get(int(code), f"WMO element {code}") if code.isdecimal() and not meaning(code) else code
    )


def _number(text: str) -> str:
    """The world tables pad the five-digit WMO number to eight; the sheets do not."""
    return text.lstrip("0").zfill(5) if text.isdecimal() else text
