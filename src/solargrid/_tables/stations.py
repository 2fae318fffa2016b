"""Read station tables: daily, year by month, long-term monthly or annual."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import minor, phrase
from solargrid._tables.columns.unknown import nothing_measured
from solargrid._tables.common import limits
from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.options import NO_OPTIONS, TableOptions
from solargrid._tables.common.part import Part
from solargrid._tables.common.sheet import ORIGINS
from solargrid._tables.common.table import Table
from solargrid._tables.files.sources import is_workbook
from solargrid._tables.files.workbook import has_places
from solargrid._tables.records import places
from solargrid._tables.records.given_places import join_places, place_at, typed_point
from solargrid._tables.records.periods import TIME_KEYS
from solargrid._tables.records.places import PLACE_KEYS, SAME_PLACE, Places, places_of
from solargrid._tables.records.repeats import Columns, merge_repeats
from solargrid._tables.records.rows import read_rows
from solargrid._tables.records.station_ids import loose
from solargrid._tables.records.whole_days import whole_days
from solargrid._tables.stages import read_parts
from solargrid._tables.words.text import listing, quoted
from solargrid._tables.words.units import STATION_MEASURES
from solargrid._types import TableSource

_WANTED = PLACE_KEYS | {"zone", *TIME_KEYS, "hour", "minute", "utc_offset", "ghi_origin", *STATION_MEASURES}
_STEPS = {
    ("date",): "daily values",
    ("year", "month"): "monthly values by year",
    ("month",): "long-term monthly means",
    ("year",): "annual means by year",
    (): "annual means",
}
_MOVED = 0.2  # degrees, about 20 km: as from a town to its airport
_WHERE = (
    "Add the columns lat and lon, or list the stations in a second file and add --coordinates FILE. "
    "For a single station, --coordinates LAT,LON,ELEVATION will do."
)


def read_station_table(
    source: TableSource,
    options: TableOptions = NO_OPTIONS,
    *,
    coordinates: TableSource | Sequence[float] | None = None,
) -> Table:
    """One row for each station and time, in the library's units. Hourly records become daily rows.

    ``source`` is a file, a folder, a zip, a DataFrame or a list of them. ``coordinates`` is another, joined
    on the station id, or for a single station its latitude, longitude and elevation. Among several tables,
    those that cannot be used are left out with a warning.
    """
    context = Context(options, _WANTED)
    point = typed_point(coordinates)
    parts, lists = _sorted(read_parts(source, context, sheets_asked=options.sheets), context)
    if coordinates is None and not lists and not any(part.has("lat", "y") for part in parts):
        lists = _lists_in_workbooks(context)
    if coordinates is not None and point is None:
        lists += _read_lists(coordinates, context)
    context.check_given()

    read = []
    for part in parts:
        with context.attempt(part.label):
            found, columns = read_rows(part, context, anonymous=parts[0].name if point else part.name)
            if len(parts) > 1 and not any(name.split()[0] in STATION_MEASURES for name in columns):
                raise InputError(f"{part.label} has no measured value.")
            # Rows that contradict one another within a table are that table's fault.
            columns = columns if "middle" in columns else merge_repeats(columns, context)
            read.append(_Rows(part, found, columns))
    if not (point or lists):
        read = _placed(read, context)
    _tell_publishers_apart(read)
    read = _in_one_place(read, context)
    context.settle(go_on=bool(read))
    context.keep_only([rows.part for rows in read], parts)

    stations, positions = places.merge_places([rows.places for rows in read], context)
    limits.check_places(listing(rows.label for rows in read), len(stations["station"]))
    if point:
        place_at(stations, point)
    if lists:
        join_places(stations, places_of(lists, context), context)
    places.finish_places(stations, context, _WHERE)
    return _table(stations, _together(read, stations, positions, context), context)


class _Rows(NamedTuple):
    part: Part
    places: Places
    columns: Columns

    @property
    def label(self) -> str:
        return self.part.label


def _sorted(read: list[Part], context: Context) -> tuple[list[Part], list[Part]]:
    """Tables of measurements, and tables of places, which serve as their lists of coordinates."""
    parts, lists = [part for part in read if part.has(*STATION_MEASURES)], []
    for part in (part for part in read if not part.has(*STATION_MEASURES)):
        if (parts or context.faults) and part.lists_places():
            lists.append(part)
        else:
            context.faults.append((part.label, nothing_measured(part, context)))
    if not parts:
        if len(read) == len(context.faults):
            context.check_given()
        context.settle(go_on=False)
    return parts, lists


def _placed(read: list[_Rows], context: Context) -> list[_Rows]:
    """Without the tables whose stations have coordinates nowhere, if others have."""
    known = {loose(s) for rows in read for s in rows.places["station"][~np.isnan(rows.places["lat"])]}
    kept = []
    for rows in read:
        if known and known.isdisjoint(map(loose, rows.places["station"])):
            context.faults.append(
                (rows.label, InputError(f"{rows.label} has no latitude and longitude. {_WHERE}"))
            )
        else:
            kept.append(rows)
    return kept


def _tell_publishers_apart(read: list[_Rows]) -> None:
    """Points are known by their coordinates, but two publishers' estimates for one point are two records."""
    first: dict[str, str] = {}
    for rows in read:
        if rows.part.format.origin != "measured":
            publisher = rows.part.format.name.replace("NASA ", "").split()[0].rstrip(",")
            rows.places["station"] = np.array(
                [
                    f"{point} {publisher}"
                    if re.fullmatch(r"[-\d.]+, [-\d.]+", point)
                    and first.setdefault(point, publisher) != publisher
                    else point
                    for point in rows.places["station"]
                ],
                object,
            )


def _in_one_place(read: list[_Rows], context: Context) -> list[_Rows]:
    """Publishers revise a station's position between years, and now and then give two stations one number."""
    first: dict[str, _Rows] = {}
    kept = []
    for rows in read:
        own = rows.places
        if rows.part.format.name and len(own["station"]) == 1 and not np.isnan(own["lat"][0]):
            station, other = quoted(own["station"][0]), first.setdefault(own["station"][0], rows)
            gap = max(abs(own[axis][0] - other.places[axis][0]) for axis in ("lat", "lon"))
            if gap > _MOVED:
                problem = (
                    f"{rows.label}: station {station} lies elsewhere in {other.label}. Give each its own id."
                )
                context.faults.append((rows.label, InputError(problem)))
                continue
            if gap > SAME_PLACE:
                said = phrase(
                    "Station {station} has moved since {table}. Its position there is used.",
                    station=station,
                    table=other.label,
                )
                context.warn(minor("station-moved", said))
                own["lat"], own["lon"] = other.places["lat"].copy(), other.places["lon"].copy()
        kept.append(rows)
    return kept


def _lists_in_workbooks(context: Context) -> list[Part]:
    """A workbook often keeps the stations' positions on a sheet of their own."""
    lists = []
    for path in [path for path in context.paths if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")]:
        if is_workbook(path) and not context.faults and has_places(path, context):
            lists += _read_lists(path, context)
    for part in lists:
        context.note(f"Coordinates come from {part.label}.")
    return lists


def _read_lists(coordinates: Any, context: Context) -> list[Part]:
    options, faults = context.options, context.faults
    context.wanted, context.options, context.faults = (
        PLACE_KEYS | {"zone"},
        replace(options, header_row=None),
        [],
    )
    lists = read_parts(coordinates, context, sheets_asked=[])
    context.settle(go_on=False)
    context.wanted, context.options, context.faults = _WANTED, options, faults
    for part in lists:
        if not part.has("lat", "y") or not part.has("lon", "x") or not part.keys.keys() & {"station", "name"}:
            raise InputError(
                f"{part.label} needs the columns station, lat and lon to serve as --coordinates. "
                "Name them with --column HEADER=station, =lat and =lon."
            )
    return lists


def _together(read: list[_Rows], stations: Places, positions: np.ndarray, context: Context) -> Columns:
    """The rows of all tables, with each station's position in ``stations``.

    Stations may differ in time step. The rows of the coarser ones then lack a date, or a year.
    """
    maps = np.split(positions, np.cumsum([len(rows.places["station"]) for rows in read])[:-1])
    for mapping, rows in zip(maps, read, strict=True):
        rows.columns["station"] = Cells(stations["station"], mapping[rows.columns["station"].index])
    tables = [(rows.label, rows.columns) for rows in read if "middle" not in rows.columns]
    # Joined first, since a day may start in one file and end in the next.
    if short := [rows for rows in read if "middle" in rows.columns]:
        tables.append(
            (short[0].label, whole_days(_joined([rows.columns for rows in short]), stations, context))
        )
    by_step: dict[str, list[Columns]] = {}
    first: dict[int, tuple[str, str]] = {}
    for source, table in tables:
        step = _STEPS[tuple(key for key in ("date", "year", "month") if key in table)]
        by_step.setdefault(step, []).append(table)
        if ("annual" in step) != ("annual" in (usual := next(iter(by_step)))):
            raise InputError(
                f"{tables[0][0]} holds {usual}, but {source} holds {step}. Annual means can be read only "
                "with files of the same time step: average the finer one first."
            )
        for code in np.unique(table["station"].index).tolist() if len(tables) > 1 else ():
            other, its_step = first.setdefault(code, (source, step))
            if its_step != step:
                raise InputError(
                    f"{other} holds {its_step}, but {source} holds {step}, both for station "
                    f"{quoted(stations['station'][code])}. Its files need the same time step: leave one out, "
                    "or average the finer one first."
                )
    if not any(name in table for _, table in tables for name in STATION_MEASURES):
        raise InputError(
            f"{listing(rows.label for rows in read)} has no measured value. Give a table of the stations' "
            "own records."
        )
    joined = [_joined(group) for group in by_step.values()]
    return _joined([merge_repeats(table, context) for table in joined] if len(read) > 1 else joined)


def _joined(tables: list[Columns]) -> Columns:
    if len(tables) == 1:
        return tables[0]
    ids = [table.pop("station") for table in tables]
    columns: Columns = {"station": Cells(ids[0].values, np.concatenate([each.index for each in ids]))}
    for name in dict.fromkeys(name for table in tables for name in table):
        blank = np.datetime64("NaT", "s") if name == "date" else np.nan
        pieces = [
            t.pop(name) if name in t else np.full(len(i), blank) for t, i in zip(tables, ids, strict=True)
        ]
        columns[name] = np.concatenate(pieces)
    return columns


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
    if "ghi_origin" in columns:
        frame["ghi_origin"] = pd.Categorical.from_codes(
            np.nan_to_num(columns["ghi_origin"]).astype(int), ORIGINS
        )
    return context.table(frame, columns["origin"])
