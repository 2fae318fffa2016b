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
from solargrid._stations.quality.coordinate_mistakes import SLIPS
from solargrid._stations.records.rows import split, station_label
from solargrid._stations.wording import notes_attrs, notes_of, some
from solargrid._tables import Table
from solargrid._types import (
    RegionSource,
)

_MOST_NAMED = 4


def table_near(table: Table, spec: RegionSource) -> tuple[Table, list[Notice]]:
    """The table's rows in and around the region, and a note if any are left out."""
    sites, rows = split(table.frame)
    keep, notes = _choose(spec, sites.lat, sites.lon, [sites.label(site) for site in range(len(sites))])
    if keep.all():
        return table, notes
    return replace(table, frame=table.frame[keep[rows.site]]), notes


def dataset_near(stations: xr.Dataset, spec: RegionSource) -> xr.Dataset:
    ids = stations["station"].values
    labels = list(map(station_label, ids, stations["name"].values if "name" in stations.variables else ids))
    keep, notes = _choose(spec, stations["lat"].values, stations["lon"].values, labels)
    if keep.all():
        return stations
    return stations.isel(station=keep).assign_attrs(notes_attrs([*notes, *notes_of(stations)]))


def _choose(
    spec: RegionSource, lat: np.ndarray, lon: np.ndarray, labels: list[str]
) -> tuple[np.ndarray, list[Notice]]:
    region = resolve_region(spec, lat, lon)
    keep, name = near(region, lat, lon), region.name or "the region"
    if not keep.any():
        distance = distance_km(region.geometry, lat, lon)
        raise InputError(
            f"No station is near {name}: the nearest, {labels[distance.argmin()]}, is "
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
        far = some([labels[site] for site in left])
        sentences.append(phrase("Check the position of {stations}, left out as too far away.", stations=far))
    return keep, [minor("stations-near-region", *sentences)]


def _remedy(region: Region, lat: np.ndarray, lon: np.ndarray) -> str:
    for slip in SLIPS:
        there = slip.undo(lat, lon)
        if (np.abs(there[0]) <= 90).all() and np.median(distance_km(region.geometry, *there)) < 100:
            return f"{COMMAND_LINE.say(slip.opening)}: correct it."
    return "Check the stations' coordinates, or choose a region that holds them."
