"""What the user may give for a grid: rasters, or tables with a row for each node."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from solargrid._errors import InputError
from solargrid._io.local import local_path
from solargrid._io.rasters import Raster, open_raster
from solargrid._io.rasters.files import existing, files_under, is_collection, raster_files, reading
from solargrid._io.rasters.formats.opening import is_raster
from solargrid._io.rasters.quantities import Purpose
from solargrid._io.rasters.sources import grids_among
from solargrid._types import FilePath, RasterSource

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
Source = TypeVar("Source")


def open_grid(source: RasterSource, purpose: Purpose | None = None) -> Raster:
    return open_raster(source, purpose)


def as_grids(sources: Source | Sequence[Source] | None) -> list[Source | list[Source]]:
    """The values of a repeatable option, one for each grid.

    Files that are the months, the years or the tiles of one grid become a list, and others stay apart.
    """
    if len(given := as_list(sources)) < 2:
        return [*given]
    paths: dict[int, FilePath] = {
        i: source
        for i, source in enumerate(given)
        if isinstance(source, str | os.PathLike) and not is_table(source)
    }
    groups = [[i] for i in range(len(given)) if i not in paths or len(paths) == 1]
    if len(paths) > 1:
        places = list(paths)
        groups += [[places[i] for i in group] for group in grids_among(list(paths.values()), None)]
    return [given[group[0]] if len(group) == 1 else [given[i] for i in group] for group in sorted(groups)]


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
