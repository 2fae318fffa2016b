"""The provinces of an atlas, or the countries of a continent, from the sunniest down."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import SolargridWarning
from solargrid._planning.zones import WHOLE_PCT, zones
from solargrid._regions.borders import countries

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._regions.region import Region

_MOST_COUNTRIES = 12  # with more than this, provinces run to hundreds of rows


def rank_areas(overview: xr.Dataset, region: Region) -> tuple[str, pd.DataFrame | None]:
    """What is ranked, and the table of ``zones``; None where there is nothing to compare."""
    large = _countries_of(region)
    kind = "Province" if large is None else "Country"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SolargridWarning)  # the table marks what is only partly mapped
        try:
            table = zones(overview[["ghi_annual", "ghi_annual_stderr"]], large)
        except InputError:  # open sea, or values that are no longer radiation
            return kind, None
    table = pd.DataFrame(table[table["rank"].notna()])
    if "country" in table and table["country"].nunique() > 1:
        table["name"] += ", " + table["country"]
    table["name"] += np.where(table["covered_pct"] < WHOLE_PCT, " (part)", "")
    table["area_km2"] *= table["covered_pct"] / 100
    return kind, table if len(table) > 1 else None


def _countries_of(region: Region) -> pd.DataFrame | None:
    west, _, east, _ = region.bounds
    if east - west < 25:
        return None
    found = countries(region.bounds)
    found = found[found.representative_point().within(region.geometry)]
    return found if len(found) > _MOST_COUNTRIES else None
