"""Radiation per province or polygon, weighted by true area, as a ranked table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from solargrid._errors import InputError, warn
from solargrid._planning.areas import cell_areas, polygon_areas
from solargrid._planning.maps import Maps
from solargrid._planning.overlay import Overlay
from solargrid._planning.polygons import provinces_of, user_zones, worth_ranking
from solargrid._planning.tally import Tally
from solargrid._planning.threshold import Threshold
from solargrid._tables.text import listing
from solargrid._units import MONTH_NAMES, Unit, radiation_unit

# Coasts differ between any two sets of borders, so a little less than all of a zone counts as all.
WHOLE_PCT = 98


def zones(
    atlas: xr.Dataset,
    zones: Any = None,
    *,
    threshold: float | None = None,
    monthly: bool = False,
    units: str = "kwh",
    name_column: str | None = None,
) -> gpd.GeoDataFrame:
    """Area-weighted statistics per zone, the sunniest first.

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
    """
    maps, unit = Maps(atlas), radiation_unit(units)
    limit = None if threshold is None else Threshold(threshold, unit)
    if monthly:
        maps.require_months("A table by month")
    if zones is None and name_column is not None:
        raise InputError("--name-column names a column of your own polygons. Give those with --zones.")
    region = maps.context.region if maps.context else maps.grid.region
    polygons = provinces_of(region) if zones is None else user_zones(zones, name_column)
    polygons = polygons.assign(area_km2=polygon_areas(polygons.geometry.to_numpy()))
    rows = pd.DataFrame(
        row
        for index, sums in _summed(maps, polygons, limit, monthly)
        for row in sums.rows(unit, {"zone": index})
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
    return table.drop(columns="zone")


class _Sums:
    """One zone's tallies: radiation and its error for each row of the table, and monthly means besides."""

    def __init__(self, limit: Threshold | None, monthly: bool, has_months: bool) -> None:
        self._limit, self._monthly = limit, monthly
        periods = range(12 if monthly else 1)
        self._values = [Tally(limit.kwh if limit else None) for _ in periods]
        self._errors = [Tally(None, spread=False) for _ in periods]
        self._months = [Tally(None, spread=False) for _ in range(12 * (has_months and not monthly))]

    def add(self, bands: list[np.ndarray], cells: np.ndarray, areas: np.ndarray) -> None:
        for tally, band in zip(self._values + self._errors + self._months, bands, strict=True):
            tally.add(band[cells], areas)

    def rows(self, unit: Unit, labels: dict[str, Any]) -> Iterator[dict[str, Any]]:
        for month, (values, errors) in enumerate(zip(self._values, self._errors, strict=True), start=1):
            radiation = values.statistics() | {"stderr": errors.mean}
            row = labels | ({"month": month} if self._monthly else {}) | {"mapped_km2": values.area}
            row |= {f"ghi_{key}_{unit.suffix}": value * unit.per_kwh for key, value in radiation.items()}
            if self._limit:
                above = values.area_above if values.area else np.nan
                row |= {"area_above_km2": above, "area_above_pct": 100 * above / (values.area or 1)}
            for name, tally in zip(MONTH_NAMES, self._months, strict=False):
                row[f"ghi_{name[:3].lower()}_{unit.suffix}"] = tally.mean * unit.per_kwh
            yield row


def _summed(
    maps: Maps, polygons: gpd.GeoDataFrame, limit: Threshold | None, monthly: bool
) -> Iterator[tuple[int, _Sums]]:
    """Each zone as soon as its last tile is read, so that only the unfinished ones take memory."""
    names = ["ghi", "ghi_stderr"] if monthly else ["ghi_annual", "ghi_annual_stderr", *["ghi"] * maps.monthly]
    overlay = Overlay(polygons.geometry, maps.grid)
    visits = [(window, found) for window in maps.blocks() if len(found := overlay.touching(window))]
    tiles_left = Counter(index for _, found in visits for index in found)
    blank = _Sums(limit, monthly, maps.monthly)
    yield from ((index, blank) for index in range(len(polygons)) if index not in tiles_left)
    unfinished: dict[int, _Sums] = {}
    for window, found in visits:
        areas = cell_areas(maps.grid, window).ravel()
        bands = [band for array in maps.read(names, window) for band in array.reshape(-1, areas.size)]
        for index in found:
            cells, shares = overlay.cover(index, window)
            sums = unfinished.setdefault(index, _Sums(limit, monthly, maps.monthly))
            sums.add(bands, cells, shares * areas[cells])
            tiles_left[index] -= 1
            if not tiles_left[index]:
                yield index, unfinished.pop(index)


def _without_slivers(provinces: gpd.GeoDataFrame, mapped: np.ndarray, keep: np.ndarray) -> gpd.GeoDataFrame:
    if not keep.any():
        return provinces[mapped > 0]
    if (left_out := mapped[~keep].sum() / mapped.sum()) > 0.05:
        names = provinces["name"][~keep & (mapped > 0)]
        warn(
            f"Not ranked, because the atlas holds too little of them: {listing(names)}. "
            f"They make up {100 * left_out:.0f} % of it."
        )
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


def _warn_of_gaps(table: pd.DataFrame) -> None:
    covered = table["covered_pct"]
    if (outside := covered == 0).any():
        warn(f"Outside the atlas, so without values or rank: {listing(table['name'][outside])}.")
    part = table[(covered > 0) & (covered < WHOLE_PCT)].sort_values("covered_pct")
    if len(part):
        shares = (
            f"{name} ({pct:.2g} %)" for name, pct in zip(part["name"], part["covered_pct"], strict=True)
        )
        warn(f"Only partly in the atlas, and judged by that part: {listing(shares)}.")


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
