"""Read station tables: daily, year by month, long-term monthly or annual."""

from typing import Any

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._tables import hijri, limits, places
from solargrid._tables.account import Account
from solargrid._tables.calendars import SOLAR_HIJRI
from solargrid._tables.cells import Cells
from solargrid._tables.given_places import join_places, place_at, typed_point
from solargrid._tables.identity import identify
from solargrid._tables.measures import read_measures
from solargrid._tables.options import NO_OPTIONS, TableOptions
from solargrid._tables.parts import Part, read_parts
from solargrid._tables.periods import TIME_KEYS, read_periods
from solargrid._tables.places import PLACE_KEYS, Places
from solargrid._tables.quantities import STATION_MEASURES
from solargrid._tables.repeats import Columns, merge_repeats
from solargrid._tables.table import Table
from solargrid._tables.text import listing, quoted
from solargrid._tables.vocabulary import ideas
from solargrid._tables.workbook import has_places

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
    account = Account(options, _WANTED)
    point = typed_point(coordinates)
    parts, lists = _sorted(list(read_parts(source, account, sheet=options.sheet)), account)
    if coordinates is None and not lists and not any(part.has("lat", "y") for part in parts):
        lists = _lists_in_workbooks(account)
    if coordinates is not None and point is None:
        lists += _read_lists(coordinates, account)
    account.check_given()

    read = [read_rows(part, account, anonymous=parts[0].name if point else part.name) for part in parts]
    stations, columns = _together(read, [part.label for part in parts], account)
    if point:
        place_at(stations, point)
    if lists:
        join_places(stations, places_of(lists, account), account)
    places.finish_places(stations, account, _WHERE)
    columns = merge_repeats(columns, account)
    return _table(stations, columns, account)


def _sorted(read: list[Part], account: Account) -> tuple[list[Part], list[Part]]:
    """Tables of measurements, and tables of places, which serve as their lists of coordinates."""
    parts, lists = [part for part in read if part.has(*STATION_MEASURES)], []
    for part in (part for part in read if not part.has(*STATION_MEASURES)):
        if parts and part.lists_places():
            lists.append(part)
        elif not parts or not any("other" in ideas(header) for header in part.unused):  # as rainfall is
            account.check_given()
            raise nothing_measured(part)
    return parts, lists


def _lists_in_workbooks(account: Account) -> list[Part]:
    """A workbook often keeps the stations' positions on a sheet of their own."""
    lists = []
    for path in [path for path in account.paths if path.suffix.lower() in (".xlsx", ".xlsm")]:
        if has_places(path, account):
            lists += _read_lists(path, account)
    for part in lists:
        account.note(f"Coordinates come from {part.label}.")
    return lists


def nothing_measured(part: Part, sought: str = "radiation, sunshine, cloud or temperature") -> InputError:
    others = (
        f" These were not understood: {listing([quoted(h) for h in part.unused], 12)}." if part.unused else ""
    )
    return InputError(
        f"{part.label} has no column of {sought}.{others} Name a column's meaning and unit with --column, as "
        "in --column HEADER=ghi_mj_m2_day, =ghi_j_cm2_day, =ghi_w_m2, =sunshine_h, =cloud_okta or =temp_c."
        + (" If the columns are stations, use values for HEADER." if "station" not in part.keys else "")
    )


def _read_lists(coordinates: Any, account: Account) -> list[Part]:
    account.wanted = PLACE_KEYS | {"zone"}
    lists = list(read_parts(coordinates, account, sheet=None))
    account.wanted = _WANTED
    for part in lists:
        if not part.has("lat", "y") or not part.has("lon", "x") or not part.keys.keys() & {"station", "name"}:
            raise InputError(
                f"{part.label} needs the columns station, lat and lon to serve as --coordinates. "
                "Name them with --column HEADER=station, =lat and =lon."
            )
    return lists


def places_of(parts: list[Part], account: Account) -> Places:
    for part in parts:
        places.settle_coordinates(part, account)
        identify(part, account, anonymous=part.name)
    return places.merge_places([places.take_places(part, account) for part in parts], account)[0]


def read_rows(part: Part, account: Account, *, anonymous: str) -> tuple[Places, Columns]:
    places.settle_coordinates(part, account)
    identify(part, account, anonymous=anonymous)
    if "ghi" in account.wanted:
        limits.check_places(part.label, len(part.keys["station"].values))
    periods = read_periods(part, account)
    measures = read_measures(part, periods, account)
    columns: Columns = {
        "station": part.keys["station"],
        "origin": part.origins,
        **periods.columns,
        **measures,
    }
    if periods.calendar == SOLAR_HIJRI and periods.step == "month":
        columns = hijri.to_gregorian_months(merge_repeats(columns, account), list(measures))
    return places.take_places(part, account), columns


def _together(
    read: list[tuple[Places, Columns]], labels: list[str], account: Account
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
    stations, positions = places.merge_places([each for each, _ in read], account)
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


def _table(stations: Places, columns: Columns, account: Account) -> Table:
    codes = columns["station"].index
    frame: dict[str, Any] = {}
    for key in ("station", "name", "lat", "lon", "elevation", "zone"):
        if stations[key].dtype != object:
            frame[key] = stations[key][codes]
        elif any(stations[key]):
            distinct = Cells.of(stations[key])
            frame[key] = pd.Categorical.from_codes(distinct.index[codes], distinct.values)
    frame |= {name: columns[name] for name in ("year", "month", "date", *STATION_MEASURES) if name in columns}
    return account.table(frame, columns["origin"])
