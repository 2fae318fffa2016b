"""Where each station is, from its rows."""

from collections import Counter

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import phrase, serious
from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.records import conversion
from solargrid._tables.records.station_ids import identify, loose
from solargrid._tables.values.coordinates import check_not_minutes, to_degrees
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import listing, quoted

LAT, LON = Meaning("lat"), Meaning("lon")
PLACE_KEYS = frozenset({"station", "id", "name", "lat", "lon", "x", "y", "elevation"})
SAME_PLACE = 0.02  # degrees, about 2 km: rounding to whole minutes, or an instrument moved across an airfield
Places = dict[str, np.ndarray]  # station, name, zone, lat, lon, elevation, origin and rows of each station


def settle_coordinates(part: Part, context: Context) -> None:
    """Leave the part with plain lat, lon and elevation in metres, as far as it has them."""
    if part.has("x") and part.has("y"):
        _from_x_and_y(part, context)
    heights: dict[str, np.ndarray] = {}
    for written in [found for found in part.numbers if found.variable == "elevation"]:
        header, raw = part.headers[written], part.numbers.pop(written)
        found = conversion.with_unit(part, written, header, raw, "day", context)
        conversion.check_range(part, found, header, raw, 1, context)
        conversion.combine(part, heights, "elevation", header, conversion.scaled(raw, found), context)
        context.columns[header] = found.name
    if heights:
        part.numbers[Meaning("elevation")] = heights["elevation"]


def _from_x_and_y(part: Part, context: Context) -> None:
    x, y = part.numbers.pop(Meaning("x")), part.numbers.pop(Meaning("y"))
    if context.options.table_crs:
        known = ~np.isnan(x + y)
        x, y = to_degrees(x, y, context.options.table_crs)
        if (lost := known & ~(np.isfinite(x) & (np.abs(y) <= 90))).any():
            problem = (
                f"the point lies outside {context.options.table_crs}. Check --table-crs, and which is x."
            )
            raise context.error(part.origins[lost.argmax()], part.headers[Meaning("x")], problem)
    elif (np.abs(x) > 360).any() or (np.abs(y) > 90).any():
        raise InputError(
            f"{part.label}: its x and y are not degrees. Name their CRS, as in --table-crs EPSG:32639 for "
            "UTM zone 39N."
        )
    else:
        context.note(f"{part.label}: x is read as longitude, and y as latitude.")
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


def take_places(part: Part, context: Context) -> Places:
    """Move what describes a station out of the part's rows."""
    texts: dict[str, Cells] = {key: part.keys.pop(key) for key in ("name", "zone") if key in part.keys}
    numbers = {f.variable: part.numbers.pop(f) for f in (LAT, LON, Meaning("elevation")) if f in part.numbers}
    places = per_station(part.keys["station"], texts, numbers, part.origins, context)
    headers = [part.headers[axis] for axis in (LAT, LON) if axis in part.headers]
    if len(headers) == 2 and not any(map(context.given, headers)):
        check_not_minutes(places["lat"], places["lon"], headers, context)
    return places


def per_station(
    ids: Cells, texts: dict[str, Cells], numbers: dict[str, np.ndarray], origins: np.ndarray, context: Context
) -> Places:
    """The first value that each station has in each column. Its coordinates must be the same throughout."""
    codes, count = ids.index, len(ids.values)
    places = {
        "station": ids.values,
        "origin": origins[first_rows(codes, count)],
        "rows": np.bincount(codes, minlength=count),
    }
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
            station, one, other = quoted(ids.at(row)), *map(context.where, origins[[first, row]])
            if key != "elevation":
                raise InputError(
                    f"Station {station} has {key} {values[first]:g} in {one} but {values[row]:g} in {other}. "
                    "Correct one or, if they are two stations, give each its own id."
                )
            said = phrase(
                "Station {station} has elevation {first:g} in {one} but {second:g} in {other}. The first "
                "is used.",
                station=station, first=values[first], second=values[row], one=one, other=other,
            )  # fmt: skip
            context.warn(serious("two-elevations", said))
    return places


def merge_places(each: list[Places], context: Context) -> tuple[Places, np.ndarray]:
    """One entry for each station, and the position in it of every entry that was given."""
    joined = {key: np.concatenate([places[key] for places in each]) for key in each[0]}
    ids = Cells.of(_respelled(joined, context))
    if len(ids.values) == len(ids):
        return joined, ids.index
    check_names_match(list(ids.spread(ids.values)), list(joined["name"]))
    texts = {key: Cells.of(joined[key]) for key in ("name", "zone")}
    return per_station(ids, texts, joined, joined["origin"], context), ids.index


def check_names_match(ids: list[str], names: list[str]) -> None:
    """Tables that each number their own rows have the same ids for different stations."""
    pairs = list(
        dict.fromkeys((station, loose(name)) for station, name in zip(ids, names, strict=True) if name)
    )
    id_counts, name_counts = Counter(station for station, _ in pairs), Counter(name for _, name in pairs)
    for station, name in pairs:
        if id_counts[station] > 1 and name_counts[name] > 1:
            both = [n for s, n in zip(ids, names, strict=True) if s == station and n]
            raise InputError(
                f"The tables number their stations differently: {quoted(station)} is "
                f"{' and '.join(map(quoted, dict.fromkeys(both)))}. To match by name, set the numbers aside "
                "with --column HEADER=ignore."
            )


def _respelled(places: Places, context: Context) -> np.ndarray:
    """Ids that differ only as typing does, and lie at one place, are one station."""
    ids = places["station"].copy()
    commonest: dict[str, int] = {}
    for i in np.argsort(-places["rows"], kind="stable"):
        j = commonest.setdefault(loose(ids[i]), i)
        if ids[i] != ids[j]:
            gap = abs(places["lat"][i] - places["lat"][j]) + abs(places["lon"][i] - places["lon"][j])
            if gap <= SAME_PLACE or (np.isnan(gap) and not ids[i].isdecimal()):
                context.note(f"Stations {quoted(ids[j])} and {quoted(ids[i])} are taken to be the same.")
                ids[i] = ids[j]
    return ids


def finish_places(places: Places, context: Context, remedy: str) -> None:
    if (lost := np.isnan(places["lat"] + places["lon"])).any():
        raise InputError(
            f"{context.where(places['origin'][lost.argmax()])}: no latitude and longitude for "
            f"{listing([quoted(station) for station in places['station'][lost][:1000]])}. {remedy}"
        )
    low, high = conversion.RANGES["elevation"]
    if (unreal := (places["elevation"] < low) | (places["elevation"] > high)).any():
        context.note(
            f"An impossible elevation is taken as unknown at {listing(list(places['station'][unreal]))}."
        )
        places["elevation"] = np.where(unreal, np.nan, places["elevation"])
    places["name"] = np.where(places["name"] == "", places["station"], places["name"])


def places_of(parts: list[Part], context: Context) -> Places:
    for part in parts:
        context.format = part.format
        settle_coordinates(part, context)
        identify(part, context, anonymous=part.name)
    return merge_places([take_places(part, context) for part in parts], context)[0]
