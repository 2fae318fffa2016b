"""Radiation per province or polygon, weighted by true area, as a ranked table."""

from __future__ import annotations

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from solargrid._errors import InputError
from solargrid._messages import phrase, serious, warn
from solargrid._messages.common import some
from solargrid._planning.land.areas import polygon_areas
from solargrid._planning.land.dem import DemOnMap
from solargrid._planning.land.overlay import Overlay
from solargrid._planning.land.usable import Limits, excluded_shapes, warn_of_idle_exclusions
from solargrid._planning.layers.mapping import LayerMapper, SplitName
from solargrid._planning.layers.plan import Plan
from solargrid._planning.maps import Maps
from solargrid._planning.threshold import Threshold
from solargrid._planning.zones.gathering import Gathering
from solargrid._planning.zones.polygons import provinces_of, user_zones, worth_ranking
from solargrid._planning.zones.potential import DENSITY, check_density
from solargrid._types import Polygons, RasterSource, Units
from solargrid._units import Unit, radiation_unit

# Coasts differ between any two sets of borders, so a little less than all of a zone counts as all.
WHOLE_PCT = 98


def zones(
    atlas: xr.Dataset,
    zones: Polygons | None = None,
    *,
    threshold: float | None = None,
    monthly: bool = False,
    units: Units = "kwh",
    name_column: str | None = None,
    min_elevation: float | None = None,
    max_elevation: float | None = None,
    max_slope: float | None = None,
    exclude: Polygons | Sequence[Polygons] | None = None,
    dem: RasterSource | None = None,
    density: float = DENSITY,
    layers: str | Sequence[str] | None = None,
    pv_losses: float | None = None,
    split: SplitName = "auto",
) -> gpd.GeoDataFrame:
    """Area-weighted statistics, usable land and PV potential per zone, the sunniest first.

    A cell counts by its true area times the share of it that the zone covers. Statistics describe the
    part of a zone that the atlas maps, ``covered_pct``; a zone outside it has none, and no rank.

    Parameters
    ----------
    atlas
        What ``Model.grid`` or ``read_atlas`` returns. It is read one tile at a time.
    zones
        Polygons: a file, GeoDataFrame or geometry. By default, the bundled provinces that the atlas maps.
    threshold
        A daily mean in ``units``. Adds the area above it.
    monthly
        One row per zone and month, with the statistics and rank of that month. By default there is one
        row per zone, with the statistics of the annual map and the mean of each month.
    units
        ``kwh``, ``mj`` or ``w``. The names of the columns end in the unit.
    name_column
        The attribute that names the zones, if it is not the one that would be guessed.
    min_elevation, max_elevation, max_slope, exclude
        What land is usable: metres, degrees, and polygons to keep out of. By default all mapped land is.
    dem
        The terrain for those limits and for shade. By default, the one that ``fit`` was given. An atlas
        that was read from a folder has none; heights are then the bundled ones, and slopes cannot be limited.
    density
        MWp of modules on each usable km².
    layers, pv_losses, split
        As for `layers`. Each adds its mean over the usable land. ``pv`` is included unless ``layers=()``.

    Returns
    -------
    The statistics of ``ghi_`` describe all of a zone's mapped land. ``usable_km2``, ``potential_gw``,
    ``potential_twh_year`` and ``pvout_mean_kwh_kwp_day`` describe the usable part. An atlas of annual means
    gives no yield.
    """
    maps, unit = Maps(atlas), radiation_unit(units)
    limit = None if threshold is None else Threshold(threshold, unit)
    limits, plan = Limits(min_elevation, max_elevation, max_slope), _plan(maps, layers, pv_losses)
    check_density(density)
    if monthly:
        maps.require_months("A table by month")
    if zones is None and name_column is not None:
        raise InputError("--name-column names a column of your own polygons. Give those with --zones.")
    region = maps.context.region if maps.context else maps.grid.region
    polygons = provinces_of(region) if zones is None else user_zones(zones, name_column)
    polygons = polygons.assign(area_km2=polygon_areas(polygons.geometry.to_numpy()))
    excluded = Overlay(shapes, maps.grid) if (shapes := excluded_shapes(exclude)) else None
    if excluded and not any(len(excluded.touching(window)) for window in maps.windows()):
        warn_of_idle_exclusions()
    terrain = DemOnMap.of(dem, maps.grid, maps.context) if plan or limits else None
    limits.require(terrain)
    mapper = LayerMapper(plan, maps.grid, maps.context, dem=terrain, split=split) if plan else None
    overlay = Overlay(polygons.geometry, maps.grid)
    rows = pd.DataFrame(
        Gathering(maps, overlay, excluded, limits, terrain, mapper, limit, monthly).rows(unit, density)
    )
    mapped = rows.groupby("zone")["mapped_km2"].max().to_numpy()
    if not mapped.any():
        raise InputError(_nothing_inside(polygons, region.bounds, bundled=zones is None))
    if zones is None:
        polygons = _without_slivers(polygons, mapped, worth_ranking(polygons, mapped, region))
    table = _ranked(polygons, rows, unit)
    if limit:
        values = table[[f"ghi_min_{unit.suffix}", f"ghi_max_{unit.suffix}"]].to_numpy() / unit.per_kwh
        limit.check_against(np.nanmin(values), np.nanmax(values))
    _warn_of_gaps(table.drop_duplicates("zone"))
    table = table.drop(columns="zone")
    table.attrs["density_mw_km2"] = density
    return table


def _without_slivers(provinces: gpd.GeoDataFrame, mapped: np.ndarray, keep: np.ndarray) -> gpd.GeoDataFrame:
    if not keep.any():
        return provinces[mapped > 0]
    if (left_out := mapped[~keep].sum() / mapped.sum()) > 0.05:
        names = provinces["name"][~keep & (mapped > 0)]
        fact = phrase(
            "Not ranked, because the atlas holds too little of them: {names}.", names=some(list(names))
        )
        warn(serious("zones-grazed", fact, phrase("They make up {share:.0f} % of it.", share=100 * left_out)))
    return provinces[keep]


def _ranked(polygons: gpd.GeoDataFrame, rows: pd.DataFrame, unit: Unit) -> gpd.GeoDataFrame:
    table = pd.DataFrame(polygons).join(rows.set_index("zone"), how="left").rename_axis("zone").reset_index()
    covered = np.minimum(100 * table.pop("mapped_km2") / table["area_km2"], 100).fillna(0)
    table.insert(table.columns.get_loc("area_km2") + 1, "covered_pct", covered)
    period = ["month"] if "month" in table else []
    # Rounded, so that zones with equal radiation share a rank whatever the order of the sums.
    means = table[f"ghi_mean_{unit.suffix}"].round(8)
    ranks = (means.groupby(table["month"]) if period else means).rank(method="min", ascending=False)
    table["rank"] = ranks.astype("Int64")
    first = [*period, "rank"]
    order = [*first, *(column for column in table if column not in (*first, "geometry")), "geometry"]
    return gpd.GeoDataFrame(table.sort_values([*first, "zone"], ignore_index=True)[order], crs=4326)


def _plan(maps: Maps, layers: str | Sequence[str] | None, pv_losses: float | None) -> Plan | None:
    if not (layers or pv_losses is not None or (layers is None and maps.monthly)):
        return None
    maps.require_months("A layer")
    return Plan.with_pv(layers or "pv", pv_losses)


def _warn_of_gaps(table: pd.DataFrame) -> None:
    covered = table["covered_pct"]
    if (outside := covered == 0).any():
        names = some(list(table["name"][outside]))
        warn(
            serious(
                "zones-outside", phrase("Outside the atlas, so without values or rank: {names}.", names=names)
            )
        )
    part = table[(covered > 0) & (covered < WHOLE_PCT)].sort_values("covered_pct")
    if len(part):
        pairs = zip(part["name"], part["covered_pct"], strict=True)
        names = some([phrase("{name} ({share:.2g} %)", name=name, share=pct) for name, pct in pairs])
        fact = phrase("Only partly in the atlas, and judged by that part: {names}.", names=names)
        warn(serious("zones-partly-mapped", fact))


def _nothing_inside(polygons: gpd.GeoDataFrame, bounds: tuple[float, ...], *, bundled: bool) -> str:
    if bundled:
        return (
            "No bundled province has a cell with values in this atlas. Give your own polygons with --zones."
        )
    theirs, ours = (", ".join(f"{edge:.4g}" for edge in box) for box in (polygons.total_bounds, bounds))
    return (
        f"No zone overlaps a mapped cell. West, south, east and north, the zones span {theirs} and the "
        f"atlas {ours}. Check the zones' CRS, or map a region that holds them."
    )
