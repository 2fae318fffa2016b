"""A set of model coefficients, and which of them apply to each station and month."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from solargrid._messages import (
    Notice,
    Phrase,
    phrase,
)
from solargrid._stations.models.coefficient_file import Row
from solargrid._units import MONTHS

SUMMER = (MONTHS >= 4) & (MONTHS <= 9)
SEASON_MONTHS = {"year": np.ones(12, bool), "apr-sep": SUMMER, "oct-mar": ~SUMMER}
_LABELS = {"table": phrase("table"), "from calibration": phrase("from calibration")}


@dataclass(frozen=True)
class Coefficients:
    """Rows for one model. The most particular row wins: station, zone, Köppen class, then everywhere."""

    name: str
    model: str
    rows: tuple[Row, ...]
    warning: Notice | None = None  # given whenever the set is used
    path: Path | None = None

    @property
    def label(self) -> str | Phrase:
        """The name within a message."""
        return _LABELS.get(self.name, self.name)

    def lookup(self, stations: xr.Dataset) -> np.ndarray:
        """a, b and error as (3, station, month); NaN where no row applies."""
        values = np.full((3, stations.sizes["station"], 12), np.nan)
        places = self._places(stations)
        for row in sorted(self.rows, key=_precedence):
            kind, name = row.scope
            chosen = np.array(places[kind].get(_key(kind, name), []), int)
            values[np.ix_(np.arange(3), chosen, SEASON_MONTHS[row.season])] = np.reshape(
                [row.a, row.b, row.error], (3, 1, 1)
            )
        return values

    def _places(self, stations: xr.Dataset) -> dict[str, dict[str, list[int]]]:
        """For each kind of scope in use, the positions of the stations that answer to each name."""
        places: dict[str, dict[str, list[int]]] = {}
        for kind in {row.scope[0] for row in self.rows}:
            found = places[kind] = {}
            for labels in _labels(kind, stations):
                # An id outranks another station's name.
                taken = set(found)
                for position, label in enumerate(labels):
                    if (key := _key(kind, str(label))) not in taken:
                        found.setdefault(key, []).append(position)
        if "station" in places:
            _add_unpadded(places["station"], {_key(*r.scope) for r in self.rows if r.scope[0] == "station"})
        return places

    def unmatched(self, stations: xr.Dataset) -> list[str]:
        """Of "station" and "zone", those that have rows, none of which applies to any station."""
        places = self._places(stations)
        matched = {row.scope[0] for row in self.rows if _key(*row.scope) in places[row.scope[0]]}
        return [kind for kind in ("station", "zone") if kind in places and kind not in matched]


def _add_unpadded(found: dict[str, list[int]], wanted: set[str]) -> None:
    """A spreadsheet saves 0076 as 76. Let one stand for the other where it can mean no other station."""
    spellings: dict[str, list[str]] = {}
    for key in filter(str.isdecimal, wanted | found.keys()):
        spellings.setdefault(key.lstrip("0"), []).append(key)
    for keys in spellings.values():
        rows, ids = [key for key in keys if key in wanted], [key for key in keys if key in found]
        if len(rows) == len(ids) == 1:
            found[rows[0]] = found[ids[0]]


def _precedence(row: Row) -> tuple[int, bool]:
    return ("all", "koppen", "zone", "station").index(row.scope[0]), row.season != "year"


def _labels(kind: str, stations: xr.Dataset) -> list[np.ndarray]:
    if kind == "all":
        return [np.full(stations.sizes["station"], "")]
    if kind == "koppen":
        from solargrid._fields.koppen import koppen

        return [koppen(stations["lat"].to_numpy(), stations["lon"].to_numpy())]
    names = ("station", "name") if kind == "station" else ("zone",)
    return [stations[name].to_numpy() for name in names if name in stations.variables]


def _key(kind: str, label: str) -> str:
    label = unicodedata.normalize("NFKC", label).casefold().strip()
    if kind == "zone":  # "3", "3.0" and "Zone 3" are one zone
        return re.sub(r"^zone[\s_-]*(?=\d)|(?<=\d)\.0$", "", label)
    return label
