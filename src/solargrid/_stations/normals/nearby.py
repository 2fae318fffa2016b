"""Keep the stations that bear on a region, so that no warning is about a station that is not used."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._messages import (
    COMMAND_LINE,
    Notice,
    minor,
    phrase,
)
from solargrid._regions.globe import distance_km
from solargrid._regions.region import Region, near, resolve_region
from solargrid._stations.normals.dataset import sites_of
from solargrid._stations.quality.coordinate_mistakes import SLIPS
from solargrid._stations.records.rows import Sites, split
from solargrid._stations.wording import notes_attrs, notes_of, some
from solargrid._tables import Table
from solargrid._types import (
    RegionSource,
)

_MOST_NAMED = 4


def table_near(table: Table, spec: RegionSource) -> tuple[Table, Region, list[Notice]]:
    """The table's rows in and around the region, and a note if any are left out."""
    sites, rows = split(table.frame)
    region = resolve_region(spec, sites.lat, sites.lon)
    keep, notes = _choose(region, sites)
    return table if keep.all() else replace(table, frame=table.frame[keep[rows.site]]), region, notes


def dataset_near(stations: xr.Dataset, spec: RegionSource) -> tuple[xr.Dataset, Region]:
    sites = sites_of(stations)
    region = resolve_region(spec, sites.lat, sites.lon)
    if not len(sites):
        return stations, region
    keep, notes = _choose(region, sites)
    if keep.all():
        return stations, region
    return stations.isel(station=keep).assign_attrs(notes_attrs([*notes, *notes_of(stations)])), region


def _choose(region: Region, sites: Sites) -> tuple[np.ndarray, list[Notice]]:
    lat, lon = sites.lat, sites.lon
    keep, name = near(region, lat, lon), region.name or "the region"
    if not keep.any():
        distance = distance_km(region.geometry, lat, lon)
        raise InputError(
            f"No station is near {name}: the nearest, {sites.label(int(distance.argmin()))}, is "
            f"{distance.min():,.0f} km away. {_remedy(region, lat, lon)}"
        )
    if keep.all():
        return keep, []
    sentences = [
        phrase(
            "Using {used:,} of {total:,} stations: those in and around {region}.",
            used=int(keep.sum()),
            total=len(keep),
            region=region.name or phrase("the region"),
        )
    ]
    # So few are more likely misplaced than foreign.
    if len(left := np.flatnonzero(~keep)) <= _MOST_NAMED:
        far = some([sites.label(site) for site in left.tolist()])
        sentences.append(phrase("Check the position of {stations}, left out as too far away.", stations=far))
    return keep, [minor("stations-near-region", *sentences)]


def _remedy(region: Region, lat: np.ndarray, lon: np.ndarray) -> str:
    for slip in SLIPS:
        there = slip.undo(lat, lon)
        if (np.abs(there[0]) <= 90).all() and np.median(distance_km(region.geometry, *there)) < 100:
            return f"{COMMAND_LINE.say(slip.opening)}: correct it."
    return "Check the stations' coordinates, or choose a region that holds them."
