"""Open GeoTIFF and the other formats that GDAL reads."""

import threading
import warnings
from itertools import product
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pyproj
import rasterio
from rasterio.enums import MaskFlags
from rasterio.errors import NotGeoreferencedWarning
from rasterio.io import DatasetReader
from rasterio.windows import Window

from solargrid._errors import InputError
from solargrid._io.rasters.months import bands_of_labels
from solargrid._io.rasters.packing import Packing
from solargrid._io.rasters.paths import reading
from solargrid._io.rasters.raster import Raster

# Formats that hold their own data. Others, such as WMS, are small files that point to a server.
_DRIVERS = (
    "GTiff", "AAIGrid", "AIG", "BT", "DTED", "EHdr", "ENVI", "ERS", "GPKG", "GRIB", "GS7BG", "GSAG", "GSBG",
    "HFA", "JP2OpenJPEG", "PNG", "RST", "SAGA", "SRTMHGT", "USGSDEM", "XYZ",
)  # fmt: skip
# GDAL keeps what it decodes, up to 5 % of the computer's memory, until the file is closed.
_DECODED_BYTES = 48 * 2**20


def open_gdal(path: Path) -> Raster:
    drivers = _drivers(path)
    with (
        warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
        _open(path, drivers) as file,
    ):
        crs, transform = _crs(file, path.name), file.transform
        x, y = np.arange(file.width) + 0.5, np.arange(file.height) + 0.5
        rotated = bool(transform.b or transform.d)
        return Raster(
            label=path.name,
            paths=(path,),
            x=x if rotated else transform.c + transform.a * x,
            y=y if rotated else transform.f + transform.e * y,
            to_pixel=tuple(~transform)[:6] if rotated else None,
            cell=(1, 1) if rotated else (abs(transform.e), abs(transform.a)),
            crs=crs.to_2d(),
            unit=_unit(file, crs),
            layers=_Layers(path, drivers, _packing(file)),
            band_of=bands_of_labels(path.name, file.descriptions),
            block=_block(file),
        )


def _open(path: Path, drivers: tuple[str, ...]) -> DatasetReader:
    with rasterio.Env():
        return DatasetReader(path, driver=list(drivers), sharing=False)


def _drivers(path: Path, parents: tuple[Path, ...] = ()) -> tuple[str, ...]:
    """The drivers that may open a file. A VRT mosaic is accepted if all its parts are local rasters."""
    with path.open("rb") as stream:
        if not stream.read(1024).lstrip().startswith((b"<VRTDataset", b"<?xml")):
            return _DRIVERS
    for element in ElementTree.parse(path).iter():
        if not element.tag.lower().endswith(("sourcefilename", "sourcedataset")):
            continue
        text = element.text or ""
        relative = any(k.lower() == "relativetovrt" and v != "0" for k, v in element.attrib.items())
        part = (path.parent / text if relative else Path(text)).resolve()
        if "://" in text or not part.is_file() or part in parents:
            raise InputError(
                f"{path.name} refers to {text}, which is not a raster file on this computer. "
                "Build the mosaic from local files, or save it as one GeoTIFF."
            )
        _open(part, _drivers(part, (*parents, part))).close()
    return ("VRT",)


def _crs(file: DatasetReader, name: str) -> pyproj.CRS:
    crs = pyproj.CRS.from_wkt(file.crs.to_wkt(version="WKT2_2019")) if file.crs else None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise InputError(
            f"{name} has no coordinate reference system (CRS), so its place on Earth is unknown. Assign "
            f"one in a GIS; for longitude and latitude: rio edit-info --crs EPSG:4326 {name}"
        )
    if file.transform.is_identity or file.transform.is_degenerate:
        raise InputError(f"{name} does not say where its cells lie. Georeference or warp it in a GIS.")
    return crs


def _unit(file: DatasetReader, crs: pyproj.CRS) -> str:
    tags = {key.lower(): value for key, value in (file.tags() | file.tags(1)).items()}
    vertical = next((axis.unit_name for axis in crs.axis_info if axis.direction == "up"), "")
    return file.units[0] or tags.get("units") or tags.get("unit") or vertical


def _packing(file: DatasetReader) -> Packing:
    marks = tuple({mark for mark in file.nodatavals if mark is not None})
    return Packing(np.array(file.scales), np.array(file.offsets), marks)


def _block(file: DatasetReader) -> tuple[int, int]:
    """Strips are decoded across the whole width, so few of them are read at a time."""
    return (32, 2048) if file.block_shapes[0][1] == file.width > 2048 else (256, 256)


class _Layers:
    """Reads windows for any thread, through one open file."""

    def __init__(self, path: Path, drivers: tuple[str, ...], packing: Packing) -> None:
        self._path, self._drivers, self._packing = path, drivers, packing
        self._lock = threading.Lock()
        self._file: Any = None
        self._decoded: set[tuple[int, int]] = set()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Layers, (self._path, self._drivers, self._packing)

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        with reading(self._path.name), self._lock, rasterio.Env():
            file = self._file = self._file or _open(self._path, self._drivers)
            window = Window.from_slices(rows, columns, height=file.height, width=file.width)
            indexes = file.indexes[layers]
            stored = file.read(indexes, window=window)
            masked = MaskFlags.per_dataset in file.mask_flag_enums[0]
            hidden = file.read_masks(1, window=window) == 0 if masked else None
            self._release(window)
        values = self._packing.unpack(stored, layers)
        if hidden is not None:
            values[:, hidden] = np.nan
        return values

    def _release(self, window: Window) -> None:
        """Close the file when it has been read whole, or when GDAL holds too much of it."""
        file = self._file
        height, width = file.block_shapes[0]
        (top, bottom), (left, right) = ((int(a), int(b) - 1) for a, b in window.toranges())
        self._decoded.update(
            product(range(top // height, bottom // height + 1), range(left // width, right // width + 1))
        )
        held = len(self._decoded) * height * width * file.count * np.dtype(file.dtypes[0]).itemsize
        if held > _DECODED_BYTES or (window.height, window.width) == file.shape:
            file.close()
            self._file, self._decoded = None, set()
