"""Read station tables: daily, year by month, long-term monthly or annual."""

from typing import Any

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._tables.columns.unknown import nothing_measured
from solargrid._tables.common import limits
from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.options import NO_OPTIONS, TableOptions
from solargrid._tables.common.part import Part
from solargrid._tables.common.table import Table
from solargrid._tables.files.workbook import has_places
from solargrid._tables.records import places
from solargrid._tables.records.given_places import join_places, place_at, typed_point
from solargrid._tables.records.periods import TIME_KEYS
from solargrid._tables.records.places import PLACE_KEYS, Places, places_of
from solargrid._tables.records.repeats import Columns, merge_repeats
from solargrid._tables.records.rows import read_rows
from solargrid._tables.stages import read_parts
from solargrid._tables.words.text import listing
from solargrid._tables.words.units import STATION_MEASURES
from solargrid._tables.words.vocabulary import ideas

_WANTED = PLACE_KEYS | {"zone", *TIME_KEYS, *STATION_MEASURES}
_STEPS = {
    ("date",): "daily values",
    ("year", "month"): "monthly values by year",
    ("month",): "long-term monthly means",
    ("year",): "annual means by year",
    (): "annual means",
}
_WHERE = (
    "Add the columns lat and lon, or list the stations in a second file and add --coordinates FILE. "
    "For a single station, --coordinates LAT,LON,ELEVATION will do."
)


def read_station_table(source: Any, options: TableOptions = NO_OPTIONS, *, coordinates: Any = None) -> Table:
    """One row for each station and time, in the library's units.

    ``source`` is a path, a DataFrame or a list of them. ``coordinates`` is another, joined on the station
    id, or for a single station its latitude, longitude and elevation.
    """
    context = Context(options, _WANTED)
    point = typed_point(coordinates)
    parts, lists = _sorted(list(read_parts(source, context, sheet=options.sheet)), context)
    if coordinates is None and not lists and not any(part.has("lat", "y") for part in parts):
        lists = _lists_in_workbooks(context)
    if coordinates is not None and point is None:
        lists += _read_lists(coordinates, context)
    context.check_given()

    read = [read_rows(part, context, anonymous=parts[0].name if point else part.name) for part in parts]
    stations, columns = _together(read, [part.label for part in parts], context)
    if point:
        place_at(stations, point)
    if lists:
        join_places(stations, places_of(lists, context), context)
    places.finish_places(stations, context, _WHERE)
    columns = merge_repeats(columns, context)
    return _table(stations, columns, context)


def _sorted(read: list[Part], context: Context) -> tuple[list[Part], list[Part]]:
    """Tables of measurements, and tables of places, which serve as their lists of coordinates."""
    parts, lists = [part for part in read if part.has(*STATION_MEASURES)], []
    for part in (part for part in read if not part.has(*STATION_MEASURES)):
        if parts and part.lists_places():
            lists.append(part)
        elif not parts or not any("other" in ideas(header) for header in part.unused):  # as rainfall is
            context.check_given()
            raise nothing_measured(part)
    return parts, lists


def _lists_in_workbooks(context: Context) -> list[Part]:
    """A workbook often keeps the stations' positions on a sheet of their own."""
    lists = []
    for path in [path for path in context.paths if path.suffix.lower() in (".xlsx", ".xlsm")]:
        if has_places(path, context):
            lists += _read_lists(path, context)
    for part in lists:
        context.note(f"Coordinates come from {part.label}.")
    return lists


def _read_lists(coordinates: Any, context: Context) -> list[Part]:
    context.wanted = PLACE_KEYS | {"zone"}
    lists = list(read_parts(coordinates, context, sheet=None))
    context.wanted = _WANTED
    for part in lists:
        if not part.has("lat", "y") or not part.has("lon", "x") or not part.keys.keys() & {"station", "name"}:
            raise InputError(
                f"{part.label} needs the columns station, lat and lon to serve as --coordinates. "
                "Name them with --column HEADER=station, =lat and =lon."
            )
    return lists


def _together(
    read: list[tuple[Places, Columns]], labels: list[str], context: Context
) -> tuple[Places, Columns]:
    tables = [columns for _, columns in read]
    steps = [_STEPS[tuple(key for key in ("date", "year", "month") if key in table)] for table in tables]
    if other := next((i for i, step in enumerate(steps) if step != steps[0]), 0):
        raise InputError(
            f"{labels[0]} holds {steps[0]}, but {labels[other]} holds {steps[other]}. "
            "Files that are read together need the same time step: average the finer one first."
        )
    if not any(name in table for table in tables for name in STATION_MEASURES):
        raise InputError(
            f"{listing(labels)} has no measured value. Give a table of the stations' own records."
        )
    stations, positions = places.merge_places([each for each, _ in read], context)
    limits.check_places(listing(labels), len(stations["station"]))
    maps = np.split(positions, np.cumsum([len(each["station"]) for each, _ in read])[:-1])
    codes = [mapping[table.pop("station").index] for mapping, table in zip(maps, tables, strict=True)]
    columns: Columns = {"station": Cells(stations["station"], np.concatenate(codes))}
    for name in dict.fromkeys(name for table in tables for name in table):
        pieces = [
            t.pop(name) if name in t else np.full(len(c), np.nan) for t, c in zip(tables, codes, strict=True)
        ]
        columns[name] = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
    return stations, columns


def _table(stations: Places, columns: Columns, context: Context) -> Table:
    codes = columns["station"].index
    frame: dict[str, Any] = {}
    for key in ("station", "name", "lat", "lon", "elevation", "zone"):
        if stations[key].dtype != object:
            frame[key] = stations[key][codes]
        elif any(stations[key]):
            distinct = Cells.of(stations[key])
            frame[key] = pd.Categorical.from_codes(distinct.index[codes], distinct.values)
    frame |= {name: columns[name] for name in ("year", "month", "date", *STATION_MEASURES) if name in columns}
    return context.table(frame, columns["origin"])
