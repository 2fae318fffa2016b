"""A Dataset, in memory, on disk or lazy, as a stream of tiles."""

from collections.abc import Iterator
from itertools import accumulate, pairwise, product

import numpy as np
import xarray as xr

from solargrid._atlas.dataset import LONG_NAMES, TILE, Tiles, context_of, north_up
from solargrid._errors import InputError
from solargrid._regions.grid import Grid, Window
from solargrid._units import MONTHS

ANNUAL = ("ghi_annual", "ghi_annual_stderr")


def variable_names(monthly: bool) -> tuple[str, ...]:
    return tuple(LONG_NAMES) if monthly else ANNUAL


def as_tiles(atlas: xr.Dataset | Tiles) -> Tiles:
    if isinstance(atlas, Tiles):
        return atlas
    _check(atlas)
    context, monthly = context_of(atlas), "ghi" in atlas
    maps = north_up(atlas[list(variable_names(monthly))])
    return Tiles(Grid.from_dataset(maps), monthly, context, lambda: _pieces(maps))


def _check(atlas: xr.Dataset) -> None:
    if not isinstance(atlas, xr.Dataset) or not {"y", "x"} <= set(atlas.dims):
        raise InputError(
            "This is not an atlas: a Dataset with y and x is needed. Pass what Model.grid returns."
        )
    for name in variable_names("ghi" in atlas):
        if name not in atlas:
            raise InputError(f"The atlas has no {name}. Keep all the variables that Model.grid returns.")
        if set(atlas[name].dims) != {"y", "x"} | (set() if name in ANNUAL else {"month"}):
            raise InputError(
                f"{name} has the dimensions {atlas[name].dims}. Keep those that Model.grid returns."
            )
    if "ghi" in atlas and not np.array_equal(atlas["month"], MONTHS):
        raise InputError("The atlas needs all 12 months in order. To write some of them, use .rio.to_raster.")
    if not atlas["ghi_annual"].size:
        raise InputError("The atlas has no cells. Note that y runs from north to south when you slice it.")


def _pieces(maps: xr.Dataset) -> Iterator[tuple[Window, dict[str, np.ndarray]]]:
    """Load whole Dask chunks, all variables together, so that nothing is computed twice."""
    for rows, columns in product(_spans(maps, "y"), _spans(maps, "x")):
        block = maps.isel(y=rows, x=columns).compute()
        for down, across in product(_tiles_in(rows), _tiles_in(columns)):
            part = block.isel(y=_shifted(down, rows.start), x=_shifted(across, columns.start))
            yield (down, across), {str(name): part[name].to_numpy().copy() for name in part.data_vars}
        del block, part  # before the next is loaded


def _spans(maps: xr.Dataset, axis: str) -> list[slice]:
    """Runs of chunks: long enough to keep a few workers busy, short enough to fit in memory."""
    size = maps.sizes[axis]
    chunked = [set(accumulate(array.chunksizes[axis])) for array in maps.data_vars.values() if array.chunks]
    ends = sorted(set.intersection(*chunked)) if chunked else [*range(TILE, size, TILE), size]
    edges = [0]
    for end in ends:
        if end - edges[-1] >= (2 * TILE if chunked else TILE) or end == size:
            edges.append(end)
    return [slice(*pair) for pair in pairwise(edges)]


def _tiles_in(span: slice) -> list[slice]:
    edges = [span.start, *range(span.start // TILE * TILE + TILE, span.stop, TILE), span.stop]
    return [slice(*pair) for pair in pairwise(edges)]


def _shifted(span: slice, by: int) -> slice:
    return slice(span.start - by, span.stop - by)
