"""From a station table to long-term means."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias, Unpack

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._io.stored.stations_file import is_stations_file, read_stations_file
from solargrid._messages import Notice, warn
from solargrid._stations.normals.dataset import PLACE, as_frame, is_stationless, stations_dataset
from solargrid._stations.quality.findings import decode
from solargrid._stations.quality.screen import Screened, screen
from solargrid._stations.quality.summary import summarise
from solargrid._stations.records.variables import VARIABLES
from solargrid._stations.wording import notes_of
from solargrid._stations.years.period import Period, PeriodSource
from solargrid._tables import Reading, Table, TableOptions, read_station_table
from solargrid._types import (
    RasterSource,
    RegionSource,
    StationsSource,
    TableSource,
)

# A table of positions; or one station's latitude, longitude and perhaps elevation, as numbers or text.
Coordinates: TypeAlias = "TableSource | Sequence[float]"


def read_stations(
    source: StationsSource,
    *,
    coordinates: Coordinates | None = None,
    drop_suspect: bool = False,
    dem: RasterSource | None = None,
    region: RegionSource | None = None,
    period: PeriodSource | None = None,
    **reading: Unpack[Reading],
) -> xr.Dataset:
    """Read a station table, check it, and average it to long-term monthly means.

    ``source`` is a path, a list of paths, a DataFrame or a GeoDataFrame, with daily values, monthly
    means by year, long-term monthly means or annual means. A ``stations.nc`` is opened whole, and
    an earlier result is passed through.

    Impossible values are left out. Suspect ones are flagged, and kept unless ``drop_suspect``. A few
    warnings sum up what was found, and ``check`` lists it. ``coordinates`` is a second table with the
    stations' positions. Missing elevations come from the raster ``dem``, or from the bundled one. With a
    ``region`` (a name, file, geometry or box), only the stations in and around it are read. Other
    keywords (``columns``, ``sheet``, ``encoding``, ...) say what the table does not say itself.

    Each station is averaged over its own years, unless a ``period`` is given: ``(1991, 2020)``, or one year.
    Then the years that it lacks are made up from its neighbours and from its other instruments, and
    ``ghi_period_stderr`` and so on hold the error that this leaves.

    Returns a Dataset on (station, month) with those present of ``ghi``, ``dhi``, ``dni`` (kWh/m²/day),
    ``sunshine`` (h/day), ``cloud`` (0-1), ``temp``, ``tmax``, ``tmin``, ``rh``, ``pressure`` and
    ``pressure_msl``; the years behind each mean in ``ghi_years`` and so on; and ``ghi_flag``, 1 where
    suspect. Annual means give ``ghi_annual`` and so on, with no month dimension. Radiation that is not
    measured is marked by ``ghi_origin``: satellite, reanalysis or computed.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"station": "Aden", "lat": 12.8, "lon": 45.0, "elevation_m": 3,
    ...                       "year": [2020, 2021], "month": 1, "ghi_mj_m2_day": [18.0, 21.6]})
    >>> january = read_stations(table).sel(station="Aden", month=1)
    >>> float(january.ghi), int(january.ghi_years)
    (5.5, 2)
    """
    span = None if period is None else Period.parse(period)
    opened = open_source(source, coordinates, drop_suspect, reading)
    stations = _checked(opened, drop_suspect, dem, region, span, reading)
    # Whoever holds a result has seen its warnings already, and the table reader has given its own.
    known = notes_of(source) if isinstance(source, xr.Dataset) and "findings" in source else []
    said = {note.worded() for note in (opened.notices if isinstance(opened, Table) else known)}
    notes = [note for note in notes_of(stations) if note.worded() not in said]
    values = (stations[name].values for name in stations.data_vars if _is_value(str(name)))
    if all(np.isnan(each).all() for each in values) and not is_stationless(stations):
        found = [note.worded() for note in notes]
        raise InputError(" ".join([f"{_label(stations)} has no usable value.", *found, _NOTHING_LEFT]))
    for note in notes:
        warn(note)
    return stations


_NOTHING_LEFT = "`solargrid check` shows how the table was understood."


def _is_value(name: str) -> bool:
    return name.removesuffix("_annual") in VARIABLES


def _label(stations: xr.Dataset) -> str:
    return ", ".join(path.name for path in stations.encoding.get("paths", ())) or "The table"


def load(
    source: StationsSource,
    *,
    coordinates: Coordinates | None = None,
    drop_suspect: bool = False,
    dem: RasterSource | None = None,
    region: RegionSource | None = None,
    period: PeriodSource | None = None,
    **reading: Unpack[Reading],
) -> xr.Dataset:
    """The Dataset, with no warnings, and even if nothing in it is usable."""
    span = None if period is None else Period.parse(period)
    return _checked(
        open_source(source, coordinates, drop_suspect, reading), drop_suspect, dem, region, span, reading
    )


def _checked(
    opened: xr.Dataset | Table,
    drop_suspect: bool,
    dem: RasterSource | None,
    region: RegionSource | None,
    period: Period | None,
    reading: Reading,
) -> xr.Dataset:
    notes: list[Notice] = []
    resolved = None
    if region is not None:
        from solargrid._stations.normals.nearby import dataset_near, table_near

        if isinstance(opened, xr.Dataset):
            opened, resolved = dataset_near(opened, region)
        else:
            opened, resolved, notes = table_near(opened, region)
    if isinstance(opened, Table):
        result = screen_table(opened, reading, drop_suspect, dem)
        notes = [*opened.notices, *notes, *summarise(result, opened.columns)]
        opened = stations_dataset(result, opened, notes)
    if period is not None:
        from solargrid._stations.normals.in_period import in_asked_period

        opened = in_asked_period(opened, period)
    if resolved is not None:  # so that a map of that region need not find it again
        opened = opened.copy()
        opened.encoding["region"] = resolved
    return opened


def open_source(
    source: StationsSource, coordinates: Coordinates | None, drop_suspect: bool, reading: Reading
) -> xr.Dataset | Table:
    """A Dataset if the source has been through quality control before, and otherwise a table."""
    options = _options(reading)
    if isinstance(source, list | tuple) and len(source) == 1:
        source = source[0]
    if isinstance(source, str | Path) and is_stations_file(source):
        source = read_stations_file(source)
    if not isinstance(source, xr.Dataset):
        return read_station_table(source, options, coordinates=coordinates)
    if "station" in source.coords and "station" not in source.dims:
        source = _one_station(source)
    checked = "findings" in source or "format_version" in source.attrs
    if checked and not (drop_suspect and _has_suspect(source)):
        return source
    return Table(as_frame(source), paths=list(source.encoding.get("paths", ())))


def screen_table(table: Table, reading: Reading, drop_suspect: bool, dem: RasterSource | None) -> Screened:
    """Quality control, told how the table was read."""
    stated, totals = _stated_by(reading, table), "sunshine_h_month" in table.columns.values()
    return screen(table.frame, drop_suspect=drop_suspect, dem=dem, stated=stated, sunshine_totals=totals)


def _stated_by(reading: Reading, table: Table) -> set[str]:
    """The variables whose unit the user has given, and "calendar" if that is given or the years show it."""
    meanings = (str(name).lower().partition("_") for name in (reading.get("columns") or {}).values())
    known = reading.get("calendar") or any(notice.kind == "solar-hijri" for notice in table.notices)
    return {variable for variable, _, unit in meanings if unit} | ({"calendar"} if known else set())


def _options(reading: Reading) -> TableOptions:
    known = TableOptions.__dataclass_fields__
    if unknown := [name for name in reading if name not in known]:
        raise TypeError(f"Unknown option {unknown[0]!r}. The options for reading are {', '.join(known)}.")
    return TableOptions(**reading)


def _one_station(stations: xr.Dataset) -> xr.Dataset:
    """Restore the dimension that ``.sel(station="Aden")`` removes."""
    places = [name for name in PLACE if name in stations.coords]
    return stations.reset_coords(places).expand_dims("station").set_coords(places)


def _has_suspect(stations: xr.Dataset) -> bool:
    """Whether a result still holds suspect values; refuses those from which they cannot be taken out."""
    if "findings" not in stations or json.loads(stations.attrs.get("reading", "{}")).get("drop_suspect"):
        return False
    found = decode(stations["station"].values, stations["findings"].values)
    found = found[found["severity"] == "suspect"]
    if found["year"].notna().any():
        raise InputError(
            f"{_label(stations)} already holds means over years that include the suspect values. "
            "To leave those out, read the original table with --drop-suspect."
        )
    return not found.empty
