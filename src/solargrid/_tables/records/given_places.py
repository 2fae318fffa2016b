"""Coordinates from outside a table: a second table, or numbers that the user typed."""

import re
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import phrase, serious
from solargrid._messages.common import some
from solargrid._tables.common.context import Context
from solargrid._tables.records.places import LAT, LON, SAME_PLACE, Places, check_names_match
from solargrid._tables.records.station_ids import loose
from solargrid._tables.values.angles import angle
from solargrid._tables.values.numbers import CellError
from solargrid._tables.words.text import listing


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
            "--coordinates gives one place, but there are several stations: "
            f"{listing(list(places['station']))}. Give it a file with the columns station, lat, lon and "
            "elevation_m."
        )
    places["lat"][0], places["lon"][0] = point[:2]
    if not np.isnan(point[2]):
        places["elevation"][0] = point[2]


def join_places(places: Places, listed: Places, context: Context) -> None:
    """Take coordinates from a list of stations, matched by id or else by name."""
    check_names_match([*places["station"], *listed["station"]], [*places["name"], *listed["name"]])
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
        context.warn(
            serious(
                "coordinates-overridden",
                phrase(
                    "The list of coordinates overrides the table's own for {stations}.",
                    stations=some(places["station"][moved]),
                ),
            )
        )
    for key in ("lat", "lon", "elevation"):
        places[key] = np.where((match >= 0) & ~np.isnan(listed[key][match]), listed[key][match], places[key])
    for key in ("name", "zone"):
        places[key] = np.where((match >= 0) & (places[key] == ""), listed[key][match], places[key])
