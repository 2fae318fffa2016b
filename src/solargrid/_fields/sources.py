"""What the user may give for a grid: rasters, or tables with a row for each node."""

import os
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, cast

from solargrid._errors import InputError
from solargrid._fields.sampling.nodes import node_raster
from solargrid._io.archives import Archive
from solargrid._io.local import local_path
from solargrid._io.rasters import Raster, open_raster
from solargrid._io.rasters.files import (
    MOST_UNPACKED,
    existing,
    files_under,
    is_collection,
    raster_files,
    reading,
)
from solargrid._io.rasters.formats.opening import is_raster
from solargrid._io.rasters.quantities import Purpose
from solargrid._io.rasters.raster import joined
from solargrid._io.rasters.sources import grids_among
from solargrid._tables import Table, is_grid_table, read_grid_nodes
from solargrid._types import RasterSource, TableSource
from solargrid._units import MONTH_NAMES

_TABLES = (
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".gz",
    ".xlsx",
    ".xls",
    ".ods",
    ".geojson",
    ".json",
    ".shp",
    ".gpkg",
)
_VARIABLES: dict[Purpose | None, str] = {"radiation": "ghi", "cloud": "cloud"}
Source = TypeVar("Source")


def open_grid(source: RasterSource, purpose: Purpose | None = None) -> Raster:
    """As `open_raster`, but a CSV of evenly spaced nodes will do too, such as NASA POWER's."""
    if not lists_nodes(source) and not _is_csv(source):
        return open_raster(source, purpose)
    table = read_grid_nodes(cast(TableSource, source), _VARIABLES.get(purpose))
    raster, margin = from_nodes(table, "value")
    if margin < 1:
        raise InputError(
            f"{raster.name} lists scattered places, and not a grid. Give it as a table of stations."
        )
    variable, unit = (table.frame.attrs[key] for key in ("variable", "unit"))
    return replace(raster, unit=unit, variable=variable, names=(variable,))


def from_nodes(table: Table, column: str) -> tuple[Raster, float]:
    """A raster of a table's lat, lon, month and ``column``, and how many cells it may be extended."""
    name, frame = table.labels[0], table.frame
    frame = frame.assign(lon=(frame["lon"] % 360).round(8))
    nodes = frame.pivot_table(column, ["lat", "lon"], "month").reindex(columns=range(1, 13))
    if absent := [month for month, empty in zip(MONTH_NAMES, nodes.isna().all(), strict=True) if empty]:
        raise InputError(f"{name} has no {column} for {', '.join(absent)}. Give the nodes all 12 months.")
    lat, lon = (nodes.index.get_level_values(key).to_numpy(float) for key in ("lat", "lon"))
    raster, margin = node_raster(name, lat, lon, nodes.to_numpy(float).T)
    whole = joined([replace(raster, label=label) for label in table.labels]) if table.labels[1:] else raster
    return replace(whole, paths=tuple(table.paths)), margin


def as_grids(sources: Source | Sequence[Source] | None) -> list[Source | list[Source]]:
    """The values of a repeatable option, one for each grid.

    Files that are the months, the years or the tiles of one grid become a list, and others stay apart.
    """
    if len(given := as_list(sources)) < 2:
        return [*given]
    groups, tables, rasters = [], defaultdict(list), {}
    for i, source in enumerate(given):
        if not isinstance(source, str | os.PathLike):
            groups.append([i])
        elif lists_nodes(source) or _is_csv(source):
            tables[open_grid(source).variable].append(i)
        else:
            rasters[i] = source
    places = list(rasters)
    groups += [[places[i] for i in group] for group in grids_among(list(rasters.values()), None)]
    groups += tables.values()
    return [given[group[0]] if len(group) == 1 else [given[i] for i in group] for group in sorted(groups)]


def lists_nodes(source: object) -> bool:
    """Whether these are downloads that list the nodes of a grid, or a folder or zip of them."""
    if isinstance(source, list | tuple):
        return bool(source) and all(map(lists_nodes, source))
    if not isinstance(source, str | os.PathLike) or not is_table(source):
        return False
    path, _ = existing(source)
    with reading(path.name):
        if path.is_dir():
            return any(is_grid_table(file) for file in files_under(path) if file.suffix.lower() == ".csv")
        if not is_collection(path):
            return is_grid_table(path)
        with Archive(path, MOST_UNPACKED) as archive:
            return any(
                is_grid_table(archive.unpack(m)) for m in archive.members if m.lower().endswith(".csv")
            )


def _is_csv(source: object) -> bool:
    return all(
        isinstance(s, str | os.PathLike) and os.fspath(s).lower().endswith(".csv")
        for s in as_list(source) or [0]
    )


def as_list(sources: Source | Sequence[Source] | None) -> list[Source]:
    return [] if sources is None else list(sources) if isinstance(sources, list | tuple) else [sources]  # type: ignore[list-item]


def input_files(sources: object) -> list[Path]:
    """Every file behind some paths, which may be folders or name a layer. Other values give none."""
    if isinstance(sources, list | tuple):
        return [path for source in sources for path in input_files(source)]
    if isinstance(sources, str | os.PathLike) and os.fspath(sources):
        with suppress(InputError, OSError, ValueError):
            path, _ = local_path(sources)
            return files_under(path) if path.is_dir() else [path] * path.is_file()
    return []


def is_table(source: object) -> bool:
    """Whether this is a table of nodes, or several, and not a raster."""
    if isinstance(source, list | tuple):
        return bool(source) and all(map(is_table, source))
    if not isinstance(source, str | os.PathLike):
        return hasattr(type(source), "columns")
    path, _ = existing(source)
    if is_collection(path):
        return not raster_files(path)
    with reading(path.name):
        return path.suffix.lower() in _TABLES and not is_raster(path)
