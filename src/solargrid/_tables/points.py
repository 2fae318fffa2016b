"""Read lists of sites, and the nodes of a grid."""

import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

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
from solargrid._tables.layout.titles import VALUES
from solargrid._tables.publishers import recognise
from solargrid._tables.publishers.top import Top
from solargrid._tables.records import places
from solargrid._tables.records.places import PLACE_KEYS, places_of
from solargrid._tables.records.repeats import merge_repeats
from solargrid._tables.records.rows import read_rows
from solargrid._tables.stages import read_parts
from solargrid._tables.stations import read_station_table
from solargrid._tables.words.text import listing
from solargrid._tables.words.units import RADIATION, STATION_MEASURES
from solargrid._types import TableSource

_UNITS = {"sunshine": "h/day", "cloud": "fraction", "rh": "%", "pressure": "hPa", "pressure_msl": "hPa"}
_REMEDY = "Give every row a latitude and a longitude; name their columns with --column HEADER=lat and =lon."


def read_sites(source: TableSource, options: TableOptions = NO_OPTIONS) -> Table:
    """One row for each site: station, name, lat, lon and elevation. Sites without ids are numbered."""
    context = Context(options, PLACE_KEYS)
    parts = _located(source, context)
    count = 0
    for part in parts:
        limits.check_places(part.label, count + len(part.origins), sites=True)
        if not any(any(cells.values) for cells in part.keys.values()):
            part.keys["station"] = Cells.of([str(count + i + 1) for i in range(len(part.origins))])
        elif "name" in part.keys and "station" not in part.keys:
            _number_namesakes(part, count)
        count += len(part.origins)
    sites = places_of(parts, context)
    places.finish_places(sites, context, _REMEDY)
    return context.table(
        {key: sites[key] for key in ("station", "name", "lat", "lon", "elevation")}, sites["origin"]
    )


def _number_namesakes(part: Part, before: int) -> None:
    """Villages share names, and some points have none. Then numbers serve as ids, one for each place."""
    position = [
        values for found, values in part.numbers.items() if found.variable in ("lat", "lon", "x", "y")
    ]
    if np.isnan(position).any():  # a place written once for several rows, or a slip that is reported later
        return
    names = part.keys["name"].spread(part.keys["name"].values)
    site = pd.MultiIndex.from_arrays([names, *position]).factorize()[0]
    if site.max() + 1 > len(set(names) - {""}):
        ids = (before + site + 1).astype(str).astype(object)
        part.keys["station"], part.keys["name"] = Cells.of(ids), Cells.of(np.where(names == "", ids, names))
        part.headers["station"] = part.headers["name"]


def read_cloud_nodes(source: TableSource, options: TableOptions = NO_OPTIONS) -> Table:
    """One row for each node and month: lat, lon, month and cloud as a fraction. Years are averaged."""
    context = Context(
        options,
        (PLACE_KEYS | {"cloud", "month", "year", "date", "time"}) - {"station", "id", "name", "elevation"},
    )
    frames = []
    for part in _located(source, context):
        if not part.has("cloud"):
            raise nothing_measured(part, context, "cloud")
        nodes, columns = read_rows(part, context, anonymous="")
        places.finish_places(nodes, context, _REMEDY)
        if "month" not in columns or "cloud" not in columns:
            raise InputError(
                f"{part.label} needs monthly cloud values. Give it the columns lat, lon, month and "
                "cloud_tenths."
            )
        columns = merge_repeats(columns, context)
        _check_cloud(columns["cloud"], columns["origin"], context)
        codes = columns["station"].index
        place = {"lat": nodes["lat"][codes], "lon": nodes["lon"][codes]}
        frames.append(pd.DataFrame(place | {key: columns[key] for key in ("month", "cloud", "origin")}))
    groups = pd.concat(frames).groupby(["lat", "lon", "month"], sort=False, as_index=False)
    frame = groups.agg({"cloud": "mean", "origin": "first"})
    return context.table(dict(frame.drop(columns="origin").items()), frame["origin"].to_numpy())


def _located(source: TableSource, context: Context) -> list[Part]:
    parts = read_parts(source, context, sheets_asked=context.options.sheets)
    context.settle(go_on=False)
    for part in parts:
        if not part.has("lat", "y") or not part.has("lon", "x"):
            raise InputError(f"{part.label} has no columns of latitude and longitude. {_REMEDY}")
    return parts


def _check_cloud(cloud: np.ndarray, origins: np.ndarray, context: Context) -> None:
    """A grid passes through no quality control, so a single impossible value is refused here."""
    if (wrong := (cloud < 0) | (cloud > 1.0001)).any():
        raise InputError(
            f"{context.where(origins[wrong.argmax()])}: the cloud covers {cloud[wrong.argmax()]:.0%} of the "
            "sky. Correct the value, or check the scale: --column HEADER=cloud_okta, =cloud_tenths or "
            "=cloud_pct."
        )


def cloud_header(source: TableSource) -> str:
    """The header of the cloud column, or what stands for the numbers of a table with the months across."""
    context = Context(NO_OPTIONS, frozenset({"lat", "lon", "month", "year", "date", "cloud"}))
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        for part in read_parts(source, context, sheets_asked=[]):
            for found in part.numbers:
                if found.variable == "cloud":
                    return part.headers[found]
    return VALUES


def is_grid_table(path: Path) -> bool:
    """Whether a file is a download that lists the nodes of a grid, as NASA POWER's for a region does."""
    with path.open("rb") as stream, suppress(InputError):
        return (
            "regional" in recognise(Top(path.stem, stream.read(20_000).decode("utf-8-sig", "replace"))).name
        )
    return False


def read_grid_nodes(source: TableSource, variable: str | None = None) -> Table:
    """One row for each node and month: lat, lon, month and value. Days and years are averaged.

    Without a ``variable`` it is ghi, or failing that the first that the table has. The frame's ``attrs``
    name the "variable" and its "unit".
    """
    table = read_station_table(source)
    rows = table.frame
    present = [name for name in STATION_MEASURES if name in rows]
    if (variable := variable or present[0]) not in present or not {"date", "month"} & set(rows):
        raise InputError(
            f"{listing(table.labels)} has no monthly or daily {variable}, but {listing(present)}. Download "
            "it again with that parameter."
        )
    month = rows["date"].dt.month if "date" in rows else rows["month"]
    means = rows.assign(month=month, value=rows[variable]).groupby(["lat", "lon", "month"], as_index=False)
    frame = means["value"].mean()
    frame.attrs.update(
        variable=variable, unit=_UNITS.get(variable, "kWh/m2/day" if variable in RADIATION else "degC")
    )
    return replace(table, frame=frame, origins=None)
