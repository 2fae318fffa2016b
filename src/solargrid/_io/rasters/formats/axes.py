"""Find the place and the months of a NetCDF variable from its coordinates."""

import re
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._io.cf_time import is_time, steps_of
from solargrid._io.rasters.months import timing_of_labels, timing_of_numbers, timing_of_steps, undated
from solargrid._io.rasters.raster import YEAR, Timing

if TYPE_CHECKING:
    import pyproj

_DEGREES = {
    "x": re.compile(r"lon|long|longitude|degrees?_?e(ast)?"),
    "y": re.compile(r"lat|latitude|degrees?_?n(orth)?"),
}
_PLANE = {
    "x": re.compile(r"x|rlon|easting|projection_x_coordinate|grid_longitude"),
    "y": re.compile(r"y|rlat|northing|projection_y_coordinate|grid_latitude"),
}
_METRES = {"m": 1.0, "meter": 1.0, "metre": 1.0, "km": 1e3, "kilometer": 1e3, "kilometre": 1e3}


def horizontal(array: xr.DataArray) -> tuple[str, str] | None:
    """The names of the coordinates along y and x."""
    for patterns in (_DEGREES, _PLANE):
        y, x = (next((str(k) for k, c in array.coords.items() if _is(c, patterns[a])), None) for a in "yx")
        if y and x and array[y].dims != array[x].dims:
            return y, x
    return None


def _is(coordinate: xr.DataArray, pattern: re.Pattern[str]) -> bool:
    words = coordinate.name, *(coordinate.attrs.get(key) for key in ("standard_name", "units", "axis"))
    return coordinate.ndim == 1 and any(pattern.fullmatch(str(word).lower()) for word in words)


def crs_of(array: xr.DataArray, dataset: xr.Dataset, x: str, name: str) -> "pyproj.CRS | None":
    """None for longitude and latitude."""
    mapping = str(array.attrs.get("grid_mapping") or array.encoding.get("grid_mapping")).split(":")[0]
    holder = next((dataset[key] for key in (mapping, "spatial_ref", "crs") if key in dataset.variables), None)
    stated = {} if holder is None else holder.attrs
    text = stated.get("crs_wkt") or stated.get("spatial_ref") or array.attrs.get("crs")
    in_degrees = _is(array[x], _DEGREES["x"])
    if text or "grid_mapping_name" in stated:
        import pyproj

        crs = (pyproj.CRS.from_user_input(text) if text else pyproj.CRS.from_cf(stated)).to_2d()
        # Reprojecting can leave the axes their old names, so only a unit outweighs a projected CRS.
        if crs.is_geographic or (crs.is_projected and "degree" not in str(array[x].attrs.get("units"))):
            return crs
    if in_degrees:
        return None
    raise InputError(
        f"{name} has no coordinate reference system (CRS), so its place on Earth is unknown. Give it a "
        "grid_mapping (in Python, .rio.write_crs), or name its coordinates lat and lon if they are degrees."
    )


def centres(coordinate: xr.DataArray, crs: "pyproj.CRS | None", name: str) -> np.ndarray:
    """A coordinate's values, in the unit of the CRS."""
    values = np.asarray(coordinate.values, float)
    if not len(values) or not np.isfinite(values).all():
        raise InputError(f"{name}: the coordinate {coordinate.name} has missing values. Correct it.")
    metres = _METRES.get(str(coordinate.attrs.get("units")).lower().removesuffix("s"))
    if crs is not None and crs.is_projected and metres:
        return values * metres / crs.axis_info[0].unit_conversion_factor
    return values


def timing_along(dim: str, dataset: xr.Dataset, name: str, *, accumulated: bool = False) -> Timing:
    """Of the steps along a dimension, or of a single value."""
    steps = dataset[dim]
    # From GRIB, `time` is the start of a forecast.
    if "valid_time" in dataset.variables and dataset["valid_time"].dims == steps.dims and is_time(steps):
        steps = dataset["valid_time"]
    if is_time(steps):
        return timing_of_steps(steps_of(dataset, str(steps.name), name), name, accumulated=accumulated)
    values, units = np.atleast_1d(steps.values), str(steps.attrs.get("units", "")).lower()
    if values.dtype.kind in "SUO":
        return timing_of_labels(values.astype(str).tolist())
    if dim.lower() in ("year", "years"):
        return Timing(np.full(len(values), YEAR))
    monthly = dim.lower().startswith("mon") or "month" in units
    if monthly or dim.lower().startswith(("time", "band", "date")) or dim.lower() in ("t", "z"):
        timing = timing_of_numbers(values.astype(float))
        if timing and (monthly or len(set(timing.months) - {YEAR}) in (0, 12)):
            return timing
        if len(values) == 12 and (np.diff(values) > 0).all():
            return undated(12)
    if len(values) == 1:
        return undated(1)
    raise InputError(
        f"{name} has {len(values)} steps along {dim!r}, which are neither 12 months nor dates. "
        "Give it a month dimension numbered 1 to 12, or a time dimension with units."
    )
