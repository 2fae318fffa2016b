"""What the report says in words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pyproj

from solargrid._plot.maps.stations import main_sources
from solargrid._report.tables import amount
from solargrid._units import DAYS_IN_YEAR, KWH, MJ, MONTH_NAMES, Unit

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from solargrid._atlas.dataset import Context
    from solargrid._report.facts import Facts

_YEMEN_CLOUD = " of Ba-raadi, Al-Saggaf and El-Mashjary, after Berlyand and Strokina (1980)"


def summary(
    facts: Facts,
    extremes: tuple[float, float],
    ranked: pd.DataFrame | None,
    context: Context | None,
    unit: Unit,
) -> list[str]:
    """Two short paragraphs: how much sun there is, and how sure that is."""
    mean, energy = facts.annual[0], MJ if unit == MJ else KWH
    low, high = (amount(end, unit) for end in extremes)
    total = round(mean * energy.per_kwh * DAYS_IN_YEAR, -1)
    level = (
        f"Level ground here receives {amount(mean, unit)} {unit.label} of sunlight on average, "
        f"or about {total:,.0f} {energy.label.removesuffix('/day')} a year. "
    )
    level += "It is the same everywhere." if low == high else f"The annual mean ranges from {low} to {high}."
    if ranked is not None and len(ranked) > 1 and low != high:
        level += f" It is highest, on average, in \u2068{ranked['name'].iloc[0]}\u2069."
    error = (
        f"The expected error (standard error) of the annual mean at a place is about "
        f"{amount(facts.stderr, unit)} {unit.label}"
    )
    error += f", or {100 * facts.stderr / mean:.1f} %." if mean > 0 else "."
    return [level, f"{error} {_network(context.stations)}" if context else error]


def _network(stations: xr.Dataset) -> str:
    sources = main_sources(stations)
    used, measured = int((sources != "").sum()), int((sources == "measured").sum())
    start = f"The maps rest on {used:,} station{'s' * (used != 1)}"
    if measured == used:
        return f"{start} with radiation records."
    if measured:
        return f"{start}: {measured:,} with radiation records, the rest estimated from other weather records."
    text = f"{start}, at which radiation was estimated from other weather records."
    if "ghi_measured" in stations and stations["ghi_measured"].notnull().any():
        text += " The stations' own radiation records are not used in the maps."
    return text


def seasons(facts: Facts, unit: Unit) -> str:
    if facts.monthly is None or np.isnan(means := facts.monthly[:, 0]).any():
        return ""
    high, low = amount(means.max(), unit), amount(means.min(), unit)
    if high == low:
        return f"Every month averages {high} {unit.label}."
    return (
        f"The mean over the area is highest in {MONTH_NAMES[means.argmax()]}, at {high} {unit.label}, "
        f"and lowest in {MONTH_NAMES[means.argmin()]}, at {low}."
    )


def grid(record: Mapping[str, Any], overview: xr.Dataset) -> str:
    crs, size, (rows, columns) = pyproj.CRS(record["crs"]), abs(record["transform"][0]), record["shape"]
    if crs.is_geographic:
        cell = f"{size:.4g}° (about {size * 111.2:.2g} km north to south)"
    else:
        cell = f"{size * crs.axis_info[0].unit_conversion_factor / 1000:.4g} km"
    text = f"The grid has {columns:,} × {rows:,} cells of {cell}"
    text += "." if crs.name == "unknown" else f", in {crs.name}."
    if overview.sizes["x"] < columns:
        block = round(overview.rio.transform().a / size)
        text += f" Pictures and tables on this page use means of {block} × {block} cells."
    return text


def credits(context: Context | None) -> list[str]:
    lines = ["Borders: Natural Earth (public domain). They imply no position on any territory's status."]
    if context:
        lines += [
            "Background radiation pattern: NASA GMAO's MERRA-2, 2011-2015 (Gelaro et al. 2017), as "
            "aggregated by Pfenninger and Staffell (2016).",
            "Relief, and elevation where the inputs give none: pvlib's grid, from Mapzen's terrain tiles.",
        ]
        if context.cloud is not None:
            bundled = context.cloud.name == "the Yemen cloud grid"
            lines.append(f"Cloud: {context.cloud.name}{_YEMEN_CLOUD * bundled}.")
    return lines


def capitalised(name: str) -> str:
    return name[:1].upper() + name[1:]
