"""Open a NetCDF variable, or a DataArray."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._io.cf_time import is_time
from solargrid._io.netcdf import open_dataset
from solargrid._io.rasters.files import reading
from solargrid._io.rasters.formats import axes
from solargrid._io.rasters.formats.classic import require_whole
from solargrid._io.rasters.formats.packing import Packing
from solargrid._io.rasters.months import timing_of_labels, undated
from solargrid._io.rasters.raster import Label, Openers, Raster, Timing, not_a_grid, worded
from solargrid._messages import phrase

_LARGEST_BLOCK = 4_000_000  # values
# Dimensions that hold versions of the same values: ERA5's final and preliminary data, and its ensemble.
_VERSIONS = ("expver", "number")


def open_netcdf(path: Path, name: str) -> Openers:
    # The stored numbers are needed to recognise undeclared nodata. xarray reopens the file to read.
    with open_dataset(path, decode_cf=False, cache=False) as stored:
        require_whole(path, stored)
        dataset = xr.decode_cf(stored, mask_and_scale=False, decode_times=False, decode_timedelta=False)
        dataset = dataset.set_coords([key for key, values in dataset.data_vars.items() if values.ndim == 1])

    def opened(key: str) -> Raster:
        with stored:
            return _raster(dataset[key], dataset, name, path, stored)

    return {key: (_names(dataset[key]), partial(opened, key)) for key in _maps(dataset)}


def from_xarray(source: object) -> tuple[Label, Openers]:
    if isinstance(source, xr.DataArray):
        return "", {"": (_names(source), partial(_in_memory, source, source.to_dataset(name="_")))}
    if not isinstance(source, xr.Dataset):
        raise InputError(f"A raster must be a path or a DataArray, not {type(source).__name__}.")
    if not (keys := _maps(source)):
        raise not_a_grid("the Dataset")
    return phrase("the Dataset"), {
        key: (_names(source[key]), partial(_in_memory, source[key], source)) for key in keys
    }


def _in_memory(array: xr.DataArray, dataset: xr.Dataset) -> Raster:
    label = (
        phrase("the DataArray")
        if array.name is None
        else phrase("the DataArray {name}", name=repr(array.name))
    )
    with reading(worded(label)):
        return replace(_raster(array, dataset, worded(label)), label=label)


def _maps(dataset: xr.Dataset) -> list[str]:
    return [str(key) for key, array in dataset.data_vars.items() if axes.horizontal(array)]


def _names(array: xr.DataArray) -> tuple[str, ...]:
    names = array.name, array.attrs.get("standard_name"), array.attrs.get("long_name")
    return tuple(name for name in names if isinstance(name, str))


def _raster(
    array: xr.DataArray,
    dataset: xr.Dataset,
    name: str,
    path: Path | None = None,
    file: xr.Dataset | None = None,
) -> Raster:
    if (found := axes.horizontal(array)) is None:
        raise not_a_grid(name)
    if array.dtype.kind not in "fiub":
        raise InputError(f"{name} does not hold numbers. Name a variable that does.")
    crs = axes.crs_of(array, dataset, found[1], name)
    y, x = (axes.centres(array[key], crs, name) for key in found)
    rows, columns = (str(array[key].dims[0]) for key in found)
    y, array = _in_order(y, array, rows, name)
    x, array = _in_order(_unbroken(x) if crs is None or crs.is_geographic else x, array, columns, name)
    array = array.squeeze([d for d in array.dims if d not in (rows, columns) and array.sizes[d] == 1])
    versions = [dim for dim in _VERSIONS if dim in array.dims]
    others = [str(dim) for dim in array.dims if dim not in (rows, columns, *versions)]
    timing = _timing(array, others, dataset, name)
    return Raster(
        label=name,
        paths=(path,) if path else (),
        x=x,
        y=y,
        crs=crs,
        unit=_unit(array),
        layers=_Layers(name, array.variable, (*others, rows, columns), versions, _packing(array), file),
        band_of=np.arange(len(timing.months)),
        timing=timing,
        variable=str(array.name or ""),
        names=_names(array),
        block=_block(array, rows, columns),
    )


def _unbroken(lon: np.ndarray) -> np.ndarray:
    """Longitudes without the jump of a regional grid that crosses 0° or 180°."""
    order = np.sort(lon)
    gaps = np.diff(order)
    if len(gaps) and gaps.max() > 1.5 * max(360 - np.ptp(lon), np.median(gaps)) and np.ptp(lon) < 360:
        return np.where(lon <= order[gaps.argmax()], lon + 360, lon)
    return lon


def _in_order(
    values: np.ndarray, array: xr.DataArray, dim: str, name: str
) -> tuple[np.ndarray, xr.DataArray]:
    steps = np.diff(values)
    if (steps > 0).all() or (steps < 0).all():
        return values, array
    ordered, order = np.unique(values, return_index=True)
    if len(ordered) < len(values):
        raise InputError(
            f"{name}: the coordinate {dim} repeats a value. Remove the repeated rows or columns."
        )
    return ordered, array.isel({dim: order})


def _timing(array: xr.DataArray, others: list[str], dataset: xr.Dataset, name: str) -> Timing:
    if not others:
        single = [str(key) for key, values in array.coords.items() if values.ndim == 0]
        others = [key for key in single if key in ("month", "time", "valid_time") or is_time(array[key])][:1]
    if not others:
        return undated(1)
    if len(others) > 1:
        raise InputError(
            f"{name} has the dimensions {' and '.join(others)} besides those of the map. "
            "Select or average until only month or time is left."
        )
    labels = array.attrs.get("long_name")  # where rioxarray keeps the names of bands
    if others == ["band"] and isinstance(labels, tuple | list) and len(labels) == array.sizes["band"]:
        return timing_of_labels(labels)
    return axes.timing_along(others[0], dataset, name, accumulated=_unit(array).startswith("J"))


def _unit(array: xr.DataArray) -> str:
    unit = array.attrs.get("units", array.attrs.get("unit", ""))
    return str(unit[0] if isinstance(unit, tuple | list) else unit)


def _packing(array: xr.DataArray) -> Packing:
    attrs = array.attrs
    declared = [attrs[key] for key in ("_FillValue", "missing_value", "nodata") if attrs.get(key) is not None]
    marks = np.array([float(mark) for marks in declared for mark in np.ravel(marks)])
    limits = np.array(
        attrs.get("valid_range", [attrs.get("valid_min", -np.inf), attrs.get("valid_max", np.inf)])
    )
    scale, offset = float(attrs.get("scale_factor", 1)), float(attrs.get("add_offset", 0))
    # Limits describe the stored numbers, but some files give them unpacked; those are left unused.
    packed = (scale, offset) != (1, 0) and limits.dtype.kind == "f"
    if packed or {"scale_factor", "add_offset"} & set(array.encoding) or _unsigned(array):
        limits = np.array([-np.inf, np.inf])
    if _unsigned(array):
        marks %= 256**array.dtype.itemsize
    return Packing(scale, offset, tuple(marks.tolist()), (float(limits[0]), float(limits[1])))


def _unsigned(array: xr.DataArray | xr.Variable) -> bool:
    """Classic NetCDF has only signed integers, and an attribute to say otherwise."""
    return array.dtype.kind == "i" and str(array.attrs.get("_Unsigned")).lower() == "true"


def _block(array: xr.DataArray, rows: str, columns: str) -> tuple[int, int]:
    """Whole chunks, which are decompressed together."""
    chunks = array.encoding.get("preferred_chunks", {})
    height, width = chunks.get(rows, 1), chunks.get(columns, 1)
    height, width = height * max(1, min(256, 2**16 // width) // height), width * max(1, 256 // width)
    return (height, width) if height * width <= _LARGEST_BLOCK else (1024, 1024)


@dataclass(frozen=True, eq=False)
class _Layers:
    name: str
    variable: xr.Variable
    dims: tuple[str, ...]
    versions: list[str]
    packing: Packing
    file: xr.Dataset | None

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        window = dict(zip(self.dims[::-1], (columns, rows, layers), strict=False))
        with reading(self.name):
            stored = self.variable.isel(window).load().transpose(*self.versions, *self.dims).values
        if self.file is not None and stored.shape[-2:] == tuple(
            self.variable.sizes[d] for d in self.dims[-2:]
        ):
            self.file.close()
        if _unsigned(self.variable):
            stored = stored.astype(f"u{stored.itemsize}")
        values = self.packing.unpack(stored.reshape(-1, *stored.shape[-2:]), layers)
        if not self.versions:
            return values
        values = values.reshape(np.prod(stored.shape[: len(self.versions)]), -1, *stored.shape[-2:])
        with np.errstate(invalid="ignore"):
            return (np.nansum(values, 0) / np.isfinite(values).sum(0)).astype(np.float32)
