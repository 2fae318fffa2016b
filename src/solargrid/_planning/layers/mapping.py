"""Layers on the cells of a map, one tile at a time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import xarray as xr

from solargrid._atlas.dataset import Context, Tiles
from solargrid._errors import InputError
from solargrid._fields.terrain import elevation_field
from solargrid._messages import minor, warn
from solargrid._planning.land.dem import DemOnMap
from solargrid._planning.layers.climate import Climate
from solargrid._planning.layers.layer import SEASONS, Layer, Places
from solargrid._planning.layers.plan import Plan
from solargrid._planning.maps import Maps
from solargrid._regions.grid import Grid, Window
from solargrid._shade.places import shade_of_cells
from solargrid._types import RasterSource

SplitName = Literal["auto", "published"]


def layers(
    atlas: xr.Dataset,
    names: str | Sequence[str],
    *,
    stations: xr.Dataset | None = None,
    dem: RasterSource | None = None,
    pv_losses: float | None = None,
    split: SplitName = "auto",
) -> xr.Dataset:
    """Further maps from a monthly atlas: PV yield, direct normal, tilted planes, terrain shade and more.

    They are held in memory. For an atlas too big for that, use ``write_atlas(..., layers=names)``.

    Parameters
    ----------
    atlas
        What ``Model.grid`` or ``read_atlas`` returns.
    names
        ``pv`` (at the best tilt) or ``pv=20``; ``dni``, ``diffuse`` and ``beam``; ``tilt=30``,
        ``tilt=latitude`` and ``best-tilt``; ``shaded`` and ``slope``, which need a DEM; ``seasons``; and
        ``variability``.
    stations
        Their diffuse, direct normal, temperatures and single years correct the bundled ones. By default,
        those the atlas was made from.
    dem
        The terrain for ``shaded``, ``slope`` and ``pv``. By default, the one that ``fit`` was given. An
        atlas that was read from a folder has none.
    pv_losses
        System losses in per cent, besides reflection, heat, terrain and the inverter. By default, 10.
    split
        ``published`` divides diffuse from beam by the Libyan paper's curve, which knows nothing of dust.

    Returns
    -------
    ``pvout_monthly``, ``pvout_annual`` and ``pvout_annual_stderr`` in kWh/kWp/day. In kWh/m²/day, the same
    three for ``dni_``; the first two for ``diffuse_``, ``beam_``, ``tilt_30_``, ``ghi_shaded_`` and
    ``ghi_slope_``; ``best_tilt_annual``; and ``ghi_seasonal`` by calendar quarter. ``best_tilt`` in degrees,
    and ``ghi_variability`` in per cent.
    """
    maps, plan = Maps(atlas), Plan.of(names, pv_losses)
    maps.require_months("A layer")
    terrain = DemOnMap.of(dem, maps.grid, maps.context) if plan.surfaces else None
    mapper = LayerMapper(plan, maps.grid, maps.context, stations=stations, dem=terrain, split=split)
    variables: dict[str, tuple[tuple[str, ...], np.ndarray, dict[str, str]]] = {}
    for window, values in maps.tiles(maps.having("ghi", "ghi_annual_stderr"), label="Layers"):
        for stem, layer in mapper(window, values).items():
            if stem not in variables:
                whole = np.empty(layer.values.shape[:-2] + maps.grid.shape, "float32")
                variables[stem] = layer.dims, whole, layer.attrs
            variables[stem][1][..., window[0], window[1]] = layer.values
    result = maps.dataset(variables)
    labels = {"month": atlas["month"].variable, "season": ("season", list(SEASONS), {"long_name": "Season"})}
    return result.assign_coords({name: labels[name] for name in labels if name in result.dims})


def tile_mapper(
    tiles: Tiles, names: Sequence[str], dem: RasterSource | None, pv_losses: float | None, split: str
) -> LayerMapper | None:
    """For an atlas that is being written."""
    if not names and pv_losses is None:
        return None
    if not tiles.monthly:
        raise InputError(
            "--layers needs monthly maps, but the stations have annual means only. Leave it out."
        )
    plan = Plan.of(names, pv_losses)
    terrain = DemOnMap.of(dem, tiles.grid, tiles.context) if plan.surfaces else None
    return LayerMapper(plan, tiles.grid, tiles.context, dem=terrain, split=split)


class LayerMapper:
    """Call it with a window and the atlas's variables there, for the layers by their stems."""

    def __init__(
        self,
        plan: Plan,
        grid: Grid,
        context: Context | None,
        *,
        stations: xr.Dataset | None = None,
        dem: DemOnMap | None = None,
        split: str = "auto",
    ) -> None:
        self._plan, self._grid = plan, grid
        self._climate = Climate(context.stations if stations is None and context else stations, split)
        self._dem = dem if plan.surfaces else None
        if self._dem is None:
            plan.refuse_without_dem()
            if plan.surfaces:
                DemOnMap.warn_if_forgotten(context)
        if "variability" in plan and not self._climate.variability.learned:
            warn(minor("variability-default", self._climate.variability.basis))

    def __call__(
        self, window: Window, values: Mapping[str, np.ndarray], wanted: np.ndarray | bool = True
    ) -> dict[str, Layer]:
        lon, lat = self._grid.lonlat(window)
        known = np.isfinite(values["ghi"]).all(axis=0) & np.isfinite(lat) & wanted
        result = (
            self._plan.at(self._places(window, values, known, lat[known], lon[known]))
            if known.any()
            else self._plan.described(self._climate, shaded=self._dem is not None)
        )
        for stem, layer in result.items():
            cells = np.full(layer.values.shape[1:] + known.shape, np.nan, "float32")
            cells[..., known] = layer.values.T
            result[stem] = layer._replace(values=cells)
        return result

    def _places(
        self,
        window: Window,
        values: Mapping[str, np.ndarray],
        known: np.ndarray,
        lat: np.ndarray,
        lon: np.ndarray,
    ) -> Places:
        shade, metres = None, np.zeros(len(lat))
        if "pv" in self._plan:
            metres = elevation_field().sample(lat, lon)[0]
        if self._dem:
            shade, height, share = shade_of_cells(self._dem.ground, window, known, self._plan.surfaces)
            metres = np.where(share > 0, height, metres)
            self._dem.check_cover(share, lat, lon)
        error = values["ghi_annual_stderr"][known] if "ghi_annual_stderr" in values else np.nan * lat
        return Places(values["ghi"][:, known].T, error, lat, lon, metres, self._climate, shade)
