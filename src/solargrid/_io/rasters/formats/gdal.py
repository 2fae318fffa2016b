"""Open GeoTIFF and the other formats that GDAL reads."""

import threading
import warnings
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product
from pathlib import Path
from weakref import WeakKeyDictionary
from xml.etree import ElementTree

import numpy as np
import pyproj
import rasterio
from rasterio.enums import MaskFlags
from rasterio.errors import NotGeoreferencedWarning
from rasterio.io import DatasetReader
from rasterio.windows import Window

from solargrid._errors import InputError
from solargrid._io.rasters.files import reading
from solargrid._io.rasters.formats.bands import alpha_band, timing_of, variables
from solargrid._io.rasters.formats.grib import uniform_values
from solargrid._io.rasters.formats.packing import Packing
from solargrid._io.rasters.raster import Openers, Raster

# Formats that hold their own data. Others, such as WMS, are small files that point to a server.
_DRIVERS = (
    "GTiff", "AAIGrid", "AIG", "BT", "DTED", "EHdr", "ENVI", "ERS", "GPKG", "GRIB", "GS7BG", "GSAG", "GSBG",
    "HFA", "JP2OpenJPEG", "PNG", "RST", "SAGA", "SRTMHGT", "USGSDEM", "XYZ",
)  # fmt: skip
# GDAL keeps what it decodes, up to 5 % of the computer's memory, until the file is closed.
_DECODED_BYTES = 48 * 2**20
_ALL_DECODED_BYTES, _MOST_OPEN = 96 * 2**20, 32  # of the files of a mosaic together


def open_gdal(path: Path, name: str, *, split: bool) -> Openers:
    parts: list[Path] = []
    drivers = _drivers(path, parts)
    with (
        warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
        _open(path, drivers) as file,
    ):
        crs, transform = _crs(file, name), file.transform
        x, y = np.arange(file.width) + 0.5, np.arange(file.height) + 0.5
        rotated = bool(transform.b or transform.d)
        place = partial(
            Raster,
            label=name,
            paths=(path, *parts),
            x=x if rotated else transform.c + transform.a * x,
            y=y if rotated else transform.f + transform.e * y,
            to_pixel=tuple(~transform)[:6] if rotated else None,
            cell=(1, 1) if rotated else (abs(transform.e), abs(transform.a)),
            crs=_flat(crs),
            block=_block(file),
        )
        vertical = next((axis.unit_name for axis in crs.axis_info if axis.direction == "up"), "")
        packing, alpha, found = _packing(file, path), alpha_band(file), variables(file, split=split)

    def opened(key: str) -> Raster:
        bands = found[key]
        indexes = np.array([band.index for band in bands])
        own = replace(
            packing, scale=np.take(packing.scale, indexes - 1), offset=np.take(packing.offset, indexes - 1)
        )
        return place(
            variable=key,
            unit=bands[0].unit or vertical,
            layers=_Layers(path, drivers, own, indexes.tolist(), alpha),
            band_of=np.arange(len(bands)),
            timing=timing_of(bands, name),
        )

    return {
        key: (bands[0].names or (bands[0].description,) * (len(bands) == 1), partial(opened, key))
        for key, bands in found.items()
    }


def _open(path: Path, drivers: tuple[str, ...]) -> DatasetReader:
    with rasterio.Env():
        return DatasetReader(path, driver=list(drivers), sharing=False)


def _drivers(path: Path, parts: list[Path], parents: tuple[Path, ...] = ()) -> tuple[str, ...]:
    """The drivers that may open a file. A VRT mosaic is accepted if all its parts are local rasters.

    Those are added to ``parts``.
    """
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
        parts.append(part)
        _open(part, _drivers(part, parts, (*parents, part))).close()
    return ("VRT",)


def _crs(file: DatasetReader, name: str) -> pyproj.CRS:
    crs = _parsed(file.crs.to_wkt(version="WKT2_2019")) if file.crs else None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise InputError(
            f"{name} has no coordinate reference system (CRS), so its place on Earth is unknown. Assign "
            f"one in a GIS; for longitude and latitude: rio edit-info --crs EPSG:4326 {name}"
        )
    if file.transform.is_identity or file.transform.is_degenerate:
        raise InputError(f"{name} does not say where its cells lie. Georeference or warp it in a GIS.")
    return crs


# The tiles of a mosaic share one CRS, which is slow to make and to compare.
_parsed = lru_cache(16)(pyproj.CRS.from_wkt)
_flat = lru_cache(16)(pyproj.CRS.to_2d)


def _packing(file: DatasetReader, path: Path) -> Packing:
    marks = tuple({mark for mark in file.nodatavals if mark is not None})
    scales, offsets = np.array(file.scales), np.array(file.offsets)
    if file.driver == "GRIB" and len(uniform := uniform_values(path)) == file.count:
        for band, value in enumerate(uniform):
            if value is not None:
                scales[band], offsets[band] = 0, value
    return Packing(scales, offsets, marks)


def _block(file: DatasetReader) -> tuple[int, int]:
    """Strips are decoded across the whole width, so few of them are read at a time."""
    return (32, 2048) if file.block_shapes[0][1] == file.width > 2048 else (256, 256)


class _Layers:
    """Reads windows for any thread, through one open file."""

    def __init__(
        self, path: Path, drivers: tuple[str, ...], packing: Packing, indexes: list[int], alpha: int | None
    ) -> None:
        self._path, self._drivers, self._packing, self._indexes, self._alpha = (
            path,
            drivers,
            packing,
            indexes,
            alpha,
        )
        self._lock = threading.Lock()
        self._file: DatasetReader | None = None
        self._decoded: set[tuple[int, int]] = set()

    def __reduce__(self) -> tuple[object, ...]:
        return _Layers, (self._path, self._drivers, self._packing, self._indexes, self._alpha)

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        with reading(self._path.name), self._lock, rasterio.Env():
            file = self._file = self._file or _open(self._path, self._drivers)
            window = Window.from_slices(rows, columns, height=file.height, width=file.width)
            stored = file.read(self._indexes[layers], window=window)
            hidden = None
            if self._alpha is not None:  # GDAL itself heeds an alpha band only in bytes and unsigned words
                hidden = ~(file.read(self._alpha, window=window) > 0)
            elif MaskFlags.per_dataset in file.mask_flag_enums[0]:
                hidden = file.read_masks(1, window=window) == 0
            self._release(file, window)
        values = self._packing.unpack(stored, layers)
        if hidden is not None:
            values[:, hidden] = np.nan
        return values

    def _release(self, file: DatasetReader, window: Window) -> None:
        """Close the file when it has been read whole or GDAL holds too much of it, and then older ones."""
        height, width = file.block_shapes[0]
        (top, bottom), (left, right) = ((int(a), int(b) - 1) for a, b in window.toranges())
        self._decoded.update(
            product(range(top // height, bottom // height + 1), range(left // width, right // width + 1))
        )
        held = len(self._decoded) * height * width * file.count * np.dtype(file.dtypes[0]).itemsize
        with _OPEN_LOCK:
            _OPEN.pop(self, None)
            if held > _DECODED_BYTES or (window.height, window.width) == file.shape:
                self._close()
                return
            _OPEN[self] = held
            while len(_OPEN) > _MOST_OPEN or sum(_OPEN.values()) > _ALL_DECODED_BYTES:
                idle = next((each for each in _OPEN if each._lock.acquire(blocking=False)), None)
                if idle is None:
                    break
                del _OPEN[idle]
                idle._close()
                idle._lock.release()

    def _close(self) -> None:
        if self._file is not None:
            self._file.close()
        self._file, self._decoded = None, set()


# The bytes that GDAL holds of each open file, with the one last read at the end.
_OPEN: WeakKeyDictionary[_Layers, int] = WeakKeyDictionary()
_OPEN_LOCK = threading.Lock()
