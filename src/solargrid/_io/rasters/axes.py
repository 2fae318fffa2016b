"""Find the place and the months of a NetCDF variable from its coordinates."""

import re
from typing import Any

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._io.rasters.months import bands_of_labels, bands_of_months

_DEGREES = {
    "x": re.compile(r"lon|long|longitude|degrees?_?e(ast)?"),
    "y": re.compile(r"lat|latitude|degrees?_?n(orth)?"),
}
_PLANE = {
    "x": re.compile(r"x|rlon|easting|projection_x_coordinate|grid_longitude"),
    "y": re.compile(r"y|rlat|northing|projection_y_coordinate|grid_latitude"),
}
_METRES = {"m": 1.0, "meter": 1.0, "metre": 1.0, "km": 1e3, "kilometer": 1e3, "kilometre": 1e3}
_MONTHS_SINCE = re.compile(r"(month|year)s? since \d+-(\d+)")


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


def crs_of(array: xr.DataArray, dataset: xr.Dataset, x: str, name: str) -> Any:
    """A pyproj CRS, or None for longitude and latitude."""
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


def centres(coordinate: xr.DataArray, crs: Any, name: str) -> np.ndarray:
    """A coordinate's values, in the unit of the CRS."""
    values = np.asarray(coordinate.values, float)
    if not len(values) or not np.isfinite(values).all():
        raise InputError(f"{name}: the coordinate {coordinate.name} has missing values. Correct it.")
    metres = _METRES.get(str(coordinate.attrs.get("units")).lower().removesuffix("s"))
    if crs is not None and crs.is_projected and metres:
        return values * metres / crs.axis_info[0].unit_conversion_factor
    return values


def bands_along(dim: str, dataset: xr.Dataset, name: str) -> np.ndarray:
    """The band into which each step along a dimension is averaged."""
    steps = dataset[dim]
    values, units = steps.values, str(steps.attrs.get("units", "")).lower()
    if values.dtype.kind in "SU" or isinstance(values[0], str):
        return bands_of_labels(name, values.astype(str).tolist())
    if values.dtype.kind in "MO" or " since " in units:
        return bands_of_months(name, _months(steps, dataset))
    if dim.lower() in ("year", "years"):
        return np.zeros(len(values), int)
    if dim.lower().startswith(("mon", "time", "band")) or dim.lower() in ("t", "z") or "month" in units:
        if set(values.tolist()) == set(range(1, 13)):
            return values.astype(int) - 1
        if len(values) == 12 and (np.diff(values) > 0).all():
            return np.arange(12)
    raise InputError(
        f"{name} has {len(values)} steps along {dim!r}, which are neither 12 months nor dates. "
        "Give it a month dimension numbered 1 to 12, or a time dimension with units."
    )


def _months(steps: xr.DataArray, dataset: xr.Dataset) -> np.ndarray:
    """Months from 0 to 11."""
    values = steps.values
    # Some models stamp a month's mean with the first moment of the next.
    if (bounds := steps.attrs.get("bounds") or steps.encoding.get("bounds")) in dataset.variables:
        start, end = dataset[bounds].transpose(steps.name, ...).values.T
        values = start + (end - start) / 2
    if values.dtype.kind in "MO":
        return xr.DataArray(values).dt.month.values - 1
    units = steps.attrs["units"]
    if since := _MONTHS_SINCE.match(units.lower()):  # calendars do not define these two units
        elapsed = values * (12 if since[1] == "year" else 1)
        return (np.floor(elapsed + 0.01).astype(int) + int(since[2]) - 1) % 12
    import cftime

    dates = cftime.num2date(
        values, units, steps.attrs.get("calendar", "standard").lower(), has_year_zero=None
    )
    return np.array([date.month - 1 for date in dates])
