"""The variable, unit and date of each band that GDAL reads, from the tags that GRIB and NetCDF leave."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from rasterio.enums import ColorInterp
from rasterio.io import DatasetReader

from solargrid._io.cf_time import Steps, decode
from solargrid._io.rasters.months import timing_of_labels, timing_of_numbers, timing_of_steps
from solargrid._io.rasters.raster import UNDATED, Timing

_DATE_TAGS = ("month", "date", "time", "datetime", "start_date", "start_datetime")
# GRIB 2's templates for a mean or a sum over an interval, which GDAL dates at its end.
_OVER_AN_INTERVAL = {"8", "9", "10", "11", "12", "13", "14"}


@dataclass(frozen=True)
class Band:
    index: int  # from 1
    description: str
    unit: str
    tags: dict[str, str]  # its own and the file's, with keys in lower case

    @property
    def names(self) -> tuple[str, ...]:
        keys = "grib_element", "grib_comment", "netcdf_varname", "standard_name", "long_name"
        return tuple(self.tags[key] for key in keys if key in self.tags)


def alpha_band(file: DatasetReader) -> int | None:
    return file.count if file.count not in (1, 12) and file.colorinterp[-1] == ColorInterp.alpha else None


def variables(file: DatasetReader, *, split: bool) -> dict[str, list[Band]]:
    """The bands of each variable. In most files they are all of one, which has no name."""
    shared, units, descriptions = file.tags(), file.units, file.descriptions
    bands = []
    for i in range(file.count - (alpha_band(file) is not None)):
        tags = {key.lower(): value for key, value in (shared | file.tags(i + 1)).items()}
        unit = units[i] or tags.get("units") or tags.get("unit") or _grib_unit(tags)
        bands.append(Band(i + 1, descriptions[i] or "", unit, tags))
    levels = defaultdict(set)
    for band in bands:
        levels[band.tags.get("grib_element", "")].add(band.tags.get("grib_short_name", ""))
    found = defaultdict(list)
    for band in bands:
        key = band.tags.get("grib_element", "")
        found[f"{key}_{band.tags['grib_short_name']}" if len(levels[key]) > 1 else key].append(band)
    named = {band.description: [band] for band in bands}
    if list(found) == [""] and "" not in named and len(named) == len(bands):
        unlike = len({re.sub(r"\d", "", name) for name in named}) > 1 and len(bands) != 12
        if split or (unlike and UNDATED in timing_of_labels(list(named)).months):
            return named
    return dict(found)


def _grib_unit(tags: dict[str, str]) -> str:
    unit = tags.get("grib_unit", "").strip("[]")
    return unit if unit != "-" else "1" if "(0 - 1)" in tags.get("grib_comment", "") else ""


def timing_of(bands: list[Band], name: str) -> Timing:
    def tagged(key: str) -> list[str]:
        return [band.tags[key] for band in bands] if all(key in band.tags for band in bands) else []

    def numbers(key: str) -> np.ndarray:
        return np.array([text.split()[0] for text in tagged(key)], float)

    if tagged("grib_valid_time"):
        valid, reference = (
            numbers(f"grib_{key}_time").astype(int).astype("M8[s]") for key in ("valid", "ref")
        )
        starts, month = None, reference.astype("M8[M]")
        if set(tagged("grib_pds_pdtn") or [""]) <= _OVER_AN_INTERVAL:
            starts = np.minimum(reference + numbers("grib_forecast_seconds").astype("m8[s]"), valid)
        elif (valid == month + np.timedelta64(1, "M")).all() and (reference == month).all():
            starts = reference
        steps = Steps(valid) if starts is None else decode(valid, bounds=np.column_stack([starts, valid]))
        return timing_of_steps(steps, name, accumulated=bands[0].unit == "W*s/m^2")
    for key in (key for key in bands[0].tags if key.startswith("netcdf_dim_") and tagged(key)):
        dim = key.removeprefix("netcdf_dim_")
        units = bands[0].tags.get(f"{dim}#units", "")
        if re.search(" (since|as) ", units):
            calendar = bands[0].tags.get(f"{dim}#calendar", "standard")
            return timing_of_steps(decode(numbers(key), units, calendar), name)
        if re.fullmatch("mon(th)?s?|time", dim) and (timing := timing_of_numbers(numbers(key))):
            return timing
    timing = timing_of_labels([band.description for band in bands])
    for labels in map(tagged, _DATE_TAGS):
        if UNDATED in timing.months and len(set(labels)) > 1:
            timing = timing_of_labels(labels)
    return timing
