"""Open whatever the user gave as one raster: files, folders, zips or a DataArray."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

import numpy as np

from solargrid._errors import InputError
from solargrid._io.rasters.files import SEVERAL, File, existing, is_collection, raster_files
from solargrid._io.rasters.formats.opening import Variable, variables_in, variables_of
from solargrid._io.rasters.months import by_month
from solargrid._io.rasters.mosaic import are_neighbours, mosaic, overlaps
from solargrid._io.rasters.quantities import Purpose, quantity_of, words
from solargrid._io.rasters.raster import Layers, Raster, not_a_grid, worded
from solargrid._io.rasters.series import footprint, pattern, series_of, stacked
from solargrid._messages import Notice, Phrase, advice, minor, phrase, warn
from solargrid._types import FilePath, RasterSource

_LISTED = 8


def open_raster(source: RasterSource, purpose: Purpose | None = None) -> Raster:
    """One grid, with 12 bands from January or with one.

    ``source`` is a file, a folder, a zip, a DataArray or a Dataset; or a list of them, which are the tiles or
    the months of one grid. ``PATH:NAME`` names one of several layers. Otherwise ``purpose`` chooses among
    them, and no purpose prefers radiation.
    """
    sources = source if isinstance(source, list | tuple) else [source]
    if not sources:
        raise InputError("The list of raster files is empty. Give at least one.")
    opened = [rasters_of(each, purpose) for each in _once(sources)]
    rasters = [raster for found, _ in opened for raster in found]
    whole = _one_grid(rasters, purpose, None if len(opened) > 1 else sources[0])
    for notice in (notice for _, notice in opened if notice):
        warn(notice)
    return whole


def rasters_of(source: object, purpose: Purpose | None) -> tuple[list[Raster], Notice | None]:
    """The parts of one source that serve the purpose, not yet joined, and what to say of any that do not."""
    if not isinstance(source, str | os.PathLike):
        label, variables = variables_of(source)
        chosen, notice = _chosen(variables, None, purpose, label, "dataset[{!r}]")
        return [variable.open() for variable in chosen], notice
    path, layer = existing(source)
    if not is_collection(path):
        variables = variables_in(File(path), split=layer is not None)
        if layer is not None and not any(variable.key for variable in variables):
            raise InputError(f"{path.name} has no variables to choose from. Leave out ':{layer}'.")
        if not variables:
            raise not_a_grid(path.name)
    elif not (variables := [each for file in raster_files(path) for each in _offered(file, purpose)]):
        raise InputError(f"{path.name} holds no raster, such as a GeoTIFF, NetCDF, GRIB or .hgt file.")
    example = path.name.replace("{", "{{").replace("}", "}}") + ":{}"
    chosen, notice = _chosen(variables, layer, purpose, path.name, example)
    rasters = [variable.open() for variable in chosen]
    if layer is not None and len(rasters) == 1:
        rasters = [replace(rasters[0], label=f"{path.name}:{layer}")]
    return rasters, notice


def _once(sources: Sequence[object]) -> list[object]:
    """A file that is given twice is still one file."""
    return list({existing(s) if isinstance(s, str | os.PathLike) else id(s): s for s in sources}.values())


def _offered(file: File, purpose: Purpose | None) -> list[Variable]:
    """A file of one layer goes by its name, and is not unpacked unless it is chosen."""
    if file.name.lower().endswith(SEVERAL):
        return variables_in(file)

    def only() -> Raster:
        if not (found := variables_in(file)):
            raise not_a_grid(file.label)
        chosen, _ = _chosen(found, None, purpose, file.label, "{}")
        return chosen[0].open()

    return [Variable("", (file.name,), only, file)]


def _chosen(
    variables: list[Variable], layer: str | None, purpose: Purpose | None, label: str | Phrase, example: str
) -> tuple[list[Variable], Notice | None]:
    name, keys = worded(label), _keys(variables)
    if layer is not None:
        chosen = [v for v in variables if layer == v.key] or [v for v in variables if _answers(v, layer)]
        if not chosen:
            raise InputError(f"{name} has no map called {layer!r}. {_name_one(keys, example)}")
        if len({variable.key for variable in chosen}) > 1:
            raise InputError(f"{name}:{layer} holds several variables. {_name_one(_keys(chosen), example)}")
        return chosen, None
    holds = [quantity_of(v.names) for v in variables]
    kept = [held == (purpose or "radiation") for held in holds]
    if purpose == "elevation" and not any(k and v.key for k, v in zip(kept, variables, strict=True)):
        kept = [k or held is None for k, held in zip(kept, holds, strict=True)]  # tiles go by any name
    elif not any(kept) and purpose is not None:
        kept = [held is None for held in holds]
    chosen = [variable for variable, keep in zip(variables, kept, strict=True) if keep] or variables
    if purpose and not any(kept) and len(variables) > 1:
        raise InputError(
            f"{name} holds no {purpose} by the names of its layers, {', '.join(keys[: 4 * _LISTED])}. "
            f"Give another file, or if one of these is {purpose} after all, name it after a colon."
        )
    if len({variable.key.lower() for variable in chosen}) > 1:
        raise InputError(f"{name} holds several variables. {_name_one(_keys(chosen), example)}")
    if len(chosen) == len(variables):
        return chosen, None
    used = _keys(chosen)
    left = [key for key in keys if key not in used]
    taken = phrase(
        "From {source}, {used} is used, and not {others}.", source=label, used=_some(used), others=_some(left)
    )
    other = advice("To use another, name it, as in {example}", example=example.format((left or used)[0]))
    return chosen, minor("grid-layer-chosen", taken, other)


def _key(variable: Variable) -> str:
    """What to type for it: a variable's name, or a file's without its month or its tile."""
    if variable.key or variable.file is None:
        return variable.key
    stem = PurePosixPath(variable.file.name).stem
    return re.sub(r"^.*[NS]\d\d\w*?[EW]\d{3}(_\d\d)?_(?=\w)|(?<=[a-zA-Z])(?<!bio)_(0[1-9]|1[0-2])$", "", stem)


def _keys(variables: list[Variable]) -> list[str]:
    return list(dict.fromkeys(map(_key, variables)))


def _answers(variable: Variable, layer: str) -> bool:
    """By its key, or by the end of its file's path, with or without the suffix."""
    wanted = layer.replace("\\", "/").lower()
    whole = variable.file.whole_name.lower() if variable.file else ""
    ends = whole, whole.rpartition(".")[0], whole.rpartition("/")[0]
    return _key(variable).lower() == wanted or any(end.endswith(f"/{wanted}") for end in ends)


def _some(keys: list[str]) -> tuple[str, ...] | Phrase:
    if len(keys) <= _LISTED:
        return tuple(keys)
    return phrase("{some}, and {count} more", some=tuple(keys[:_LISTED]), count=len(keys) - _LISTED)


def _name_one(keys: list[str], example: str) -> str:
    more = ", …" * (len(keys) > 4 * _LISTED)
    return f"Name one of {', '.join(keys[: 4 * _LISTED])}{more}, as in {example.format(keys[0])}"


def _one_grid(rasters: list[Raster], purpose: Purpose | None, source: object) -> Raster:
    """``source`` is the one path that all the rasters came from, if there is one."""
    path, layer = existing(source) if isinstance(source, str | os.PathLike) else (None, None)
    if purpose == "elevation":
        tiles = [_heights(raster) for raster in rasters]
    else:
        tiles = [stacked(series) for series in series_of(rasters)]
        tiles = tiles if path is None else _without_annual(tiles)
    _require_alike(tiles, purpose, path)
    whole = mosaic(tiles)
    if path is not None and len(rasters) > 1:
        whole = replace(whole, label=f"{path.name}:{layer}" if layer else path.name)
    return whole if purpose == "elevation" else by_month(whole)


def _without_annual(tiles: list[Raster]) -> list[Raster]:
    """A download may hold a layer both for the year and by month, which tells more."""
    monthly = [tile for tile in tiles if len(tile.band_of) == 12]
    kept = []
    for tile in tiles:
        same = (t for t in monthly if footprint(t) == footprint(tile) and _family(t) == _family(tile))
        if len(tile.band_of) == 1 and (months := next(same, None)):
            used = phrase(
                "{annual} is not used, since the same is there by month: {months}.",
                annual=tile.label,
                months=months.label,
            )
            warn(minor("grid-layer-chosen", used))
        else:
            kept.append(tile)
    return kept


def _family(raster: Raster) -> str:
    return re.sub(r"annual|yearly|monthly|[# ]", "", pattern(raster))


def _heights(raster: Raster) -> Raster:
    """A reanalysis repeats the height of its ground at every date."""
    count = len(raster.band_of)
    if count > 1 and not (
        raster.timing and raster.timing.dates is not None and quantity_of(raster.names) == "elevation"
    ):
        raise InputError(f"{raster.name} has {count} bands. Give an elevation raster with one band.")
    return replace(raster, band_of=np.zeros(1, int), timing=None, layers=partial(_first, raster.layers))


def _first(read: Layers, _: slice, rows: slice, columns: slice) -> np.ndarray:
    return read(slice(0, 1), rows, columns)


def _require_alike(tiles: list[Raster], purpose: Purpose | None, collection: Path | None) -> None:
    if len(tiles) == 1:
        return
    shares = overlaps(tiles)
    # A coarse DEM may lie under a fine one, and the maps of two countries may overlap under one file name.
    nested = (
        np.array([[purpose == "elevation" or a.file == b.file for a in tiles] for b in tiles])
        if shares.max() > 0.5
        else True
    )
    if (clash := np.where(nested, np.minimum(shares, shares.T) > 0.98, shares > 0.5)).any():
        one, other = (tiles[i] for i in np.argwhere(clash)[0])
        raise InputError(
            f"{one.name} and {other.name} cover the same area, and are neither tiles nor months of one grid. "
            + _remedy(collection, one, other)
        )
    for tile in tiles[1:]:
        if _unit(tile) != _unit(tiles[0]):
            first, second = (repr(each.unit) if each.unit else "no stated unit" for each in (tiles[0], tile))
            raise InputError(
                f"{tiles[0].name} is in {first}, and {tile.name} in {second}. Give tiles in one unit."
            )
        if not _same_times(tile, tiles[0]):
            raise InputError(
                f"{tiles[0].name} and {tile.name} hold different months or dates. Give tiles of one period."
            )


def _remedy(collection: Path | None, one: Raster, other: Raster) -> str:
    if collection is None:
        return "Give one of them."
    if one.series:  # naming one of its files would give one month
        return "Put the files of one grid in a folder of their own, and give that."
    part = one.file if one.file != other.file else one.folder.removeprefix(f"{collection.as_posix()}/")
    return f"Name one, as in {collection.name}:{part}"


def _unit(raster: Raster) -> str:
    return re.sub(r"^(m|met(er|re)s?)$", "", words(raster.unit))


def _same_times(one: Raster, other: Raster) -> bool:
    if one.timing is None or other.timing is None:
        return len(one.band_of) == len(other.band_of)
    return np.array_equal(one.timing.months, other.timing.months)


def grids_among(sources: Sequence[FilePath], purpose: Purpose | None) -> list[list[int]]:
    """Which of several paths make one grid together: its months or years, or its tiles."""
    owner = {id(r.layers): (i, r) for i, source in enumerate(sources) for r in rasters_of(source, purpose)[0]}
    series = series_of([raster for _, raster in owner.values()])
    links = [[owner[id(raster.layers)][0] for raster in each] for each in series]
    tiles = [stacked(each) for each in series]
    for i, tile in enumerate(tiles):
        links += [links[i] + links[j] for j in range(i) if _are_tiles(tile, tiles[j])]
    groups = [{i} for i in range(len(sources))]
    for link in map(set, links):
        groups = [group for group in groups if not group & link] + [
            set().union(*(g for g in groups if g & link))
        ]
    return sorted(sorted(group) for group in groups)


def _are_tiles(one: Raster, other: Raster) -> bool:
    if one.to_pixel or other.to_pixel or _unit(one) != _unit(other) or not _same_times(one, other):
        return False
    if one.variable != other.variable or quantity_of([one.file]) != quantity_of([other.file]):
        return False
    return are_neighbours(one, other)
