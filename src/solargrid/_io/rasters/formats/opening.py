"""Tell formats apart by their content, and list what a file holds before any of it is opened."""

import math
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from solargrid._errors import InputError
from solargrid._io.rasters.files import File, reading
from solargrid._io.rasters.months import timing_of_labels
from solargrid._io.rasters.quantities import publishers_unit
from solargrid._io.rasters.raster import Label, Layers, Openers, Raster, Timing
from solargrid._io.rasters.series import footprint, stacked

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_TIFF = (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")


@dataclass(frozen=True)
class Variable:
    key: str  # its name in the file, or empty if the file names none
    names: tuple[str, ...]  # whatever says what it holds, the most telling first
    open: Callable[[], Raster]
    file: File | None = None


def is_raster(path: Path) -> bool:
    """Whether a file begins as NetCDF, TIFF or GRIB do."""
    return _head(path).startswith((*_NETCDF, *_TIFF, b"GRIB"))


def variables_of(source: object) -> tuple[Label, list[Variable]]:
    """Of a DataArray or a Dataset, with what to call it."""
    from solargrid._io.rasters.formats.netcdf import from_xarray

    label, found = from_xarray(source)
    return label, [Variable(key, names, opener) for key, (names, opener) in found.items()]


def variables_in(file: File, *, split: bool = False) -> list[Variable]:
    """``split`` keeps named bands and variables apart, even twelve that may be months."""
    if (tile := _packed_tile(file)) is not None:
        return [Variable("", (file.name,), lambda: tile, file)]
    path = file.local()
    with reading(file.label):
        if path.suffix.lower() in (".tar", ".tgz", ".gz", ".bz2", ".7z", ".rar") and ".hgt" not in path.name:
            raise InputError(
                f"{file.label} is packed, and only zips are opened. Unpack it, and give its folder."
            )
        if _head(path).startswith(_NETCDF):
            from solargrid._io.rasters.formats.netcdf import open_netcdf

            found = open_netcdf(path, file.label)
            found = found if split else _months_together(found, file.label)
        else:
            from solargrid._io.rasters.formats.gdal import open_gdal

            found = open_gdal(path, file.label, split=split)
    # A file's name describes its only variable, but not each of several.
    own = (file.name,) * (len(found) == 1)
    return [
        Variable(key, (*names, *own), partial(_opened, opener, file, key, (*names, *own), split), file)
        for key, (names, opener) in found.items()
    ]


def _months_together(found: Openers, name: str) -> Openers:
    """Twelve variables may be the months of one, as when GDAL writes Band1 to Band12."""
    for labels in ([names[-1] for names, _ in found.values()], list(found)) if len(found) == 12 else ():
        if sorted(months := timing_of_labels(labels).months) == list(range(12)):
            parts = [opener() for _, opener in found.values()]
            if all(len(part.band_of) == 1 and footprint(part) == footprint(parts[0]) for part in parts):
                parts = [replace(part, timing=Timing(months[[i]])) for i, part in enumerate(parts)]
                return {"": ((), partial(replace, stacked(parts), label=name, variable=""))}
    return found


def _opened(
    opener: Callable[[], Raster], file: File, key: str, names: tuple[str, ...], split: bool
) -> Raster:
    with reading(file.label):
        raster = opener()
    folder = file.whole_name.rpartition("/")[0]
    return replace(
        raster,
        names=names,
        file=file.name,
        folder=folder,
        unit=raster.unit or publishers_unit(file.name, folder),
        paths=(file.path,) if file.archive else raster.paths,
        layers=_Unpacked(file, key, split, raster.layers) if file.archive else raster.layers,
    )


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(8)


def _packed_tile(file: File) -> Raster | None:
    """An SRTM tile's name and size tell its cells, so it can stay packed until it is read."""
    corner = re.fullmatch(r"([ns])(\d\d)([ew])(\d{3})\.hgt", file.name.lower())
    if (
        file.archive is None
        or corner is None
        or (size := file.archive.size(file.member)) not in (2 * 1201**2, 2 * 3601**2)
    ):
        return None
    side = math.isqrt(size // 2)
    south, west = (int(corner[i + 1]) * (-1 if corner[i] in "sw" else 1) for i in (1, 3))
    return Raster(
        label=file.label,
        x=np.linspace(west, west + 1, side),
        y=np.linspace(south + 1, south, side),
        layers=_Unpacked(file, "", False),
        band_of=np.zeros(1, int),
        unit="m",
        paths=(file.path,),
        names=(file.name,),
        file=file.name,
        block=(32, 2048) if side > 2048 else (256, 256),
    )


class _Unpacked:
    """Keeps the temporary copy of a zip's member, and makes another after being pickled."""

    def __init__(self, file: File, key: str, split: bool, layers: Layers | None = None) -> None:
        self._source, self._layers, self._lock = (file, key, split), layers, threading.Lock()

    def __reduce__(self) -> tuple[object, ...]:
        return _Unpacked, self._source

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        file, key, split = self._source
        with self._lock:
            if self._layers is None:
                variables = variables_in(File(file.local()), split=split)
                self._layers = next(each for each in variables if each.key == key).open().layers
        return self._layers(layers, rows, columns)
