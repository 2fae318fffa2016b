"""Open-Meteo: hourly or daily values of a weather model, for one place or several."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from solargrid._tables.common.cells import Cells
from solargrid._tables.common.sheet import Format, Place, Sheet
from solargrid._tables.publishers.top import Top, to_float
from solargrid._tables.words.text import label

# Each header states its unit. With several models, it also ends in the model's name.
_NAMES = {
    "shortwave_radiation(?:_sum)?": "ghi", "diffuse_radiation": "dhi", "direct_normal_irradiance": "dni",
    "sunshine_duration": "sunshine", "cloud_?cover(?:_mean)?": "cloud", "temperature_2m_max": "tmax",
    "temperature_2m_min": "tmin", "temperature_2m(?:_mean)?": "temp", "dew_?point_2m(?:_mean)?": "dewpoint",
    "relative_?humidity_2m(?:_mean)?": "rh", "surface_pressure(?:_mean)?": "pressure",
    "pressure_msl(?:_mean)?": "pressure_msl", "wind_?speed_10m": "wind", "wind_?direction_10m": "wind_dir",
}  # fmt: skip
_MODEL = r"(?:_(?!instant|clear|low|mid|high|max|min|mean|dominant|spread|previous|member|\d)\w+)?"
_PATTERNS = {rf"{theirs}{_MODEL} \((.*)\)": rf"{ours} \1" for theirs, ours in _NAMES.items()}
_COMPONENTS = ("direct_radiation (W/m²)", "diffuse_radiation (W/m²)")  # both on the horizontal
_SUM = "direct_radiation + diffuse_radiation"
_PLACE = {"lat": "latitude", "lon": "longitude", "elevation_m": "elevation"}
_FORMAT = Format(name="Open-Meteo", origin="reanalysis", patterns=_PATTERNS, stamp="end")


def describe(top: Top) -> Format | None:
    about = top.header("latitude", "longitude", "utc_offset_seconds")
    if not about or not (header := top.header("time")) or header.row <= about.row:
        # People cut off the lines above the table. Its radiation is still a model's.
        start = top.text[:5000].lower()
        own = re.search(r"shortwave.radiation.sum|shortwave_radiation \(w/m²\)", start)
        return _FORMAT if own or ("shortwave_radiation" in start and "temperature_2m" in start) else None
    places: dict[str, Place] = {}
    for below in range(1, header.row - about.row):
        if not np.isnan(to_float((site := top.beneath(about, below)).get("utc_offset_seconds", ""))):
            place: dict[str, str | float] = {ours: to_float(site[theirs]) for ours, theirs in _PLACE.items()}
            place["utc_offset"] = to_float(site["utc_offset_seconds"]) / 3600  # one for the whole file
            # Every file numbers its places from 0, so those numbers cannot serve as ids.
            place["station"] = f"{place['lat']:.7g}, {place['lon']:.7g}"
            places[site.get("location_id", "")] = place
    return replace(
        _FORMAT,
        separator=header.separator,
        header_row=header.row,
        columns={"location_id": "station", _SUM: "ghi_w_m2"},
        keep=_COMPONENTS,
        patterns=_PATTERNS | {r"(?!.*radia)(?-i:[a-z]\w+) \(.*\)": "ignore"},
        mend=_mend,
        place=places.pop("", {}),
        places=places,
    )


def _mend(sheet: Sheet) -> None:
    """Hourly and daily values may follow one another. The first with radiation serves."""
    sections = [block.headers for block in sheet.blocks if "time" in block.headers]
    best = max(sections, key=lambda headers: any(h.startswith("shortwave") for h in headers))
    sheet.blocks = [block for block in sheet.blocks if block.headers == best]
    for block in sheet.blocks:
        if set(_COMPONENTS) <= set(block.headers) and not any(h.startswith("shortwave") for h in best):
            block[_SUM] = Cells(np.sum([block[name].floats() for name in _COMPONENTS], axis=0))
        if re.fullmatch(r"-?\d{9,}", label(block["time"].at(0))):  # seconds since 1970, in UTC
            place = sheet.format.place or next(iter(sheet.format.places.values()))
            seconds = block["time"].floats() + float(place["utc_offset"]) * 3600
            block["time"] = Cells.of(pd.to_datetime(seconds, unit="s"))


def as_csv(document: Any) -> str:
    sites = dict(enumerate(document if isinstance(document, list) else [document]))
    keys = [*_PLACE.values(), "utc_offset_seconds"]
    about = pd.DataFrame({i: {key: site[key] for key in keys} for i, site in sites.items()}).T
    tables = [about.rename_axis("location_id")]
    for step in (step for step in ("hourly", "daily") if step in sites[0]):
        table = pd.concat({i: pd.DataFrame(site[step]) for i, site in sites.items()}).droplevel(1)
        names = {
            name: f"{name} ({unit})" for name, unit in sites[0][f"{step}_units"].items() if name != "time"
        }
        tables.append(table.rename(columns=names).rename_axis("location_id"))
    return "\n".join(table.to_csv(lineterminator="\n") for table in tables)
