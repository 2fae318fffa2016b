"""Where each station is: from its rows, from a second table, or from numbers that the user typed."""

import re
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._io.tables import convert
from solargrid._io.tables.account import Account
from solargrid._io.tables.angles import angle
from solargrid._io.tables.cells import Cells
from solargrid._io.tables.frames import to_degrees
from solargrid._io.tables.identity import loose
from solargrid._io.tables.meanings import Meaning
from solargrid._io.tables.numbers import CellError
from solargrid._io.tables.parts import Part
from solargrid._io.tables.text import listing, quoted

LAT, LON = Meaning("lat"), Meaning("lon")
PLACE_KEYS = frozenset(
    {"station", "id", "name", "lat", "lon", "lat_minutes", "lon_minutes", "x", "y", "elevation"}
)
SAME_PLACE = 0.02  # degrees, about 2 km: rounding to whole minutes, or an instrument moved across an airfield
Places = dict[str, np.ndarray]  # station, name, zone, lat, lon, elevation and origin, for each station


def settle_coordinates(part: Part, account: Account) -> None:
    """Leave the part with plain lat, lon and elevation in metres, as far as it has them."""
    for axis in (LAT, LON):
        minutes = part.numbers.pop(Meaning(f"{axis.variable}_minutes"), None)
        if minutes is not None and axis in part.numbers:
            part.numbers[axis] += np.copysign(np.nan_to_num(minutes) / 60, part.numbers[axis])
    if part.has("x") and part.has("y"):
        _from_x_and_y(part, account)
    heights: dict[str, np.ndarray] = {}
    for written in [found for found in part.numbers if found.variable == "elevation"]:
        header, raw = part.headers[written], part.numbers.pop(written)
        found = convert.with_unit(part, written, account)
        raw[np.isin(raw, (9999, 99999))] = np.nan
        convert.check_range(part, found, header, raw, 1, account)
        convert.combine(part, heights, "elevation", header, convert.scaled(raw, found), account)
        account.columns[header] = found.name
    if heights:
        part.numbers[Meaning("elevation")] = heights["elevation"]


def _from_x_and_y(part: Part, account: Account) -> None:
    x, y = part.numbers.pop(Meaning("x")), part.numbers.pop(Meaning("y"))
    if account.options.table_crs:
        known = ~np.isnan(x + y)
        x, y = to_degrees(x, y, account.options.table_crs)
        if (lost := known & ~(np.isfinite(x) & (np.abs(y) <= 90))).any():
            problem = (
                f"the point lies outside {account.options.table_crs}. Check --table-crs, and which is x."
            )
            raise account.error(part.origins[lost.argmax()], part.headers[Meaning("x")], problem)
    elif (np.abs(x) > 360).any() or (np.abs(y) > 90).any():
        raise InputError(
            f"{part.label}: its x and y are not degrees. Name their CRS, as in --table-crs EPSG:32639 for UTM zone 39N."
        )
    else:
        account.note(f"{part.label}: x is read as longitude, and y as latitude.")
    part.numbers[LON], part.numbers[LAT] = np.where(x > 180, x - 360, x), y


def first_rows(codes: np.ndarray, count: int, known: np.ndarray | None = None) -> np.ndarray:
    """For each code, the first row that has it (and is ``known``), or -1."""
    # Only a row that starts a run can be a first, and there are usually few of those.
    marked = codes if known is None else np.where(known, codes, -1)
    starts = np.flatnonzero(np.r_[True, marked[1:] != marked[:-1]] & (marked >= 0))
    found, where = np.unique(marked[starts], return_index=True)
    rows = np.full(count, -1)
    rows[found] = starts[where]
    return rows


def take_places(part: Part, account: Account) -> Places:
    """Move what describes a station out of the part's rows."""
    texts = {key: part.keys.pop(key) for key in ("name", "zone") if key in part.keys}
    numbers = {f.variable: part.numbers.pop(f) for f in (LAT, LON, Meaning("elevation")) if f in part.numbers}
    return per_station(part.keys["station"], texts, numbers, part.origins, account)


def per_station(
    ids: Cells, texts: dict[str, Cells], numbers: dict[str, np.ndarray], origins: np.ndarray, account: Account
) -> Places:
    """The first value that each station has in each column. Its coordinates must be the same throughout."""
    codes, count = ids.index, len(ids.values)
    places = {"station": ids.values, "origin": origins[first_rows(codes, count)]}
    for key in ("name", "zone"):
        places[key] = np.full(count, "", object)
        if cells := texts.get(key):
            rows = first_rows(codes, count, cells.spread(cells.values != ""))
            places[key] = np.where(rows >= 0, cells.values[cells.index[rows]], "")
    for key in ("lat", "lon", "elevation"):
        places[key] = np.full(count, np.nan)
        if (values := numbers.get(key)) is None:
            continue
        rows = first_rows(codes, count, ~np.isnan(values))
        places[key] = np.where(rows >= 0, values[rows], np.nan)
        gap = places[key][codes]
        gap -= values
        moved = np.abs(gap, out=gap) > (50 if key == "elevation" else SAME_PLACE)
        if moved.any():
            row = int(moved.argmax())
            first = rows[codes[row]]
            clash = (
                f"Station {quoted(ids.at(row))} has {key} {values[first]:g} in {account.where(origins[first])} "
                f"but {values[row]:g} in {account.where(origins[row])}."
            )
            if key != "elevation":
                raise InputError(f"{clash} Correct one or, if they are two stations, give each its own id.")
            account.warn(f"{clash} The first is used.")
    return places


def merge_places(each: list[Places], account: Account) -> tuple[Places, np.ndarray]:
    """One entry for each station, and the position in it of every entry that was given."""
    joined = {key: np.concatenate([places[key] for places in each]) for key in each[0]}
    ids = Cells.of(_respelled(joined, account))
    if len(ids.values) == len(ids):
        return joined, ids.index
    texts = {key: Cells.of(joined[key]) for key in ("name", "zone")}
    return per_station(ids, texts, joined, joined["origin"], account), ids.index


def _respelled(places: Places, account: Account) -> np.ndarray:
    """Ids that differ only as typing does, and lie at one place, are one station."""
    ids, first = places["station"].copy(), {}  # type: ignore[var-annotated]
    for i, station in enumerate(ids):
        j = first.setdefault(loose(station), i)
        if station != ids[j]:
            gap = abs(places["lat"][i] - places["lat"][j]) + abs(places["lon"][i] - places["lon"][j])
            if gap <= SAME_PLACE or (np.isnan(gap) and not station.isdecimal()):
                account.note(f"Stations {quoted(ids[j])} and {quoted(station)} are taken to be the same.")
                ids[i] = ids[j]
    return ids


def typed_point(given: Any) -> list[float] | None:
    """Latitude, longitude and elevation, if they were given in place of a file."""
    if isinstance(given, str | Path) and re.fullmatch(r"[-+\d.°'\"NSEW ]+(,[-+\d.°'\"NSEW ]+)+", str(given)):
        given = str(given).split(",")
    elif not (isinstance(given, list | tuple) and given and all(isinstance(item, Real) for item in given)):
        return None
    try:
        lat, lon, elevation = given if len(given) == 3 else (*given, "nan")
        point = [angle(lat, LAT), angle(lon, LON), float(elevation)]
        if abs(point[0]) <= 90 and abs(point[1]) <= 360:
            return [point[0], point[1] - 360 * (point[1] > 180), point[2]]
    except (CellError, ValueError):
        pass
    raise InputError("--coordinates takes a file, or LAT,LON or LAT,LON,ELEVATION such as 49.509,8.554,96.")


def place_at(places: Places, point: list[float]) -> None:
    if len(places["station"]) > 1:
        raise InputError(
            f"--coordinates gives one place, but there are several stations: {listing(list(places['station']))}. "
            "Give it a file with the columns station, lat, lon and elevation_m."
        )
    places["lat"][0], places["lon"][0] = point[:2]
    if not np.isnan(point[2]):
        places["elevation"][0] = point[2]


def join_places(places: Places, listed: Places, account: Account) -> None:
    """Take coordinates from a list of stations, matched by id or else by name."""
    match = np.full(len(places["station"]), -1)
    for ours, theirs, form in (
        ("station", "station", str),
        ("station", "station", loose),
        ("station", "name", loose),
        ("name", "station", loose),
    ):
        keys = pd.Series(
            np.arange(len(listed[theirs])), [form(text) or "0" * bool(text) for text in listed[theirs]]
        )
        keys = keys[~keys.index.duplicated(keep=False) & (keys.index != "")]
        found = keys.reindex(
            [form(text) or "0" * bool(text) for text in places[ours]], fill_value=-1
        ).to_numpy()
        match = np.where(match < 0, found, match)
    moved = (
        np.abs(listed["lat"][match] - places["lat"]) + np.abs(listed["lon"][match] - places["lon"])
        > SAME_PLACE
    )
    if (moved := moved & (match >= 0)).any():
        account.warn(
            f"The list of coordinates overrides the table's own for {listing(list(places['station'][moved]))}."
        )
    for key in ("lat", "lon", "elevation"):
        places[key] = np.where((match >= 0) & ~np.isnan(listed[key][match]), listed[key][match], places[key])
    for key in ("name", "zone"):
        places[key] = np.where((match >= 0) & (places[key] == ""), listed[key][match], places[key])


def finish_places(places: Places, account: Account, remedy: str) -> None:
    if (lost := np.isnan(places["lat"] + places["lon"])).any():
        raise InputError(
            f"{account.where(places['origin'][lost.argmax()])}: no latitude and longitude for "
            f"{listing([quoted(station) for station in places['station'][lost][:1000]])}. {remedy}"
        )
    low, high = convert.RANGES["elevation"]
    if (unreal := (places["elevation"] < low) | (places["elevation"] > high)).any():
        account.note(
            f"An impossible elevation is taken as unknown at {listing(list(places['station'][unreal]))}."
        )
        places["elevation"] = np.where(unreal, np.nan, places["elevation"])
    places["name"] = np.where(places["name"] == "", places["station"], places["name"])
