"""A Dataset, in memory, on disk or lazy, as a stream of tiles."""

from functools import partial

import xarray as xr

from solargrid._atlas.dataset import LONG_NAMES, Tiles
from solargrid._errors import InputError
from solargrid._planning.maps import Maps

ANNUAL = ("ghi_annual", "ghi_annual_stderr")


def variable_names(monthly: bool) -> tuple[str, ...]:
    return tuple(LONG_NAMES) if monthly else ANNUAL


def as_tiles(atlas: xr.Dataset | Tiles) -> Tiles:
    if isinstance(atlas, Tiles):
        return atlas
    maps = Maps(atlas)
    maps.require(names := variable_names("ghi" in atlas))
    if "ghi" in atlas and not maps.monthly:
        raise InputError("The atlas needs all 12 months in order. To write some of them, use .rio.to_raster.")
    return Tiles(
        maps.grid, maps.monthly, maps.context, partial(maps.tiles, names, label="Writing", any_values=True)
    )
