"""The one way in which NetCDF and HDF5 files are opened, whatever letters their path has.

On Windows, netCDF4 hands a path over as UTF-8 and the C library decodes it in the ANSI code page, so a file
under an Arabic or Persian user name is neither found nor created (Unidata/netcdf4-python, report 1482).
HDF5 1.14.4 and 1.14.5 have a like fault. So these libraries are only ever given ASCII paths, on every system.
Python opens any other file itself, and passes on its bytes.
"""

from __future__ import annotations

import mmap
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack
from weakref import WeakValueDictionary

import xarray as xr
from xarray.backends import CachingFileManager, NetCDF4DataStore
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from solargrid._errors import OutputError
from solargrid._types import FilePath

if TYPE_CHECKING:
    import h5py
    import netCDF4

_SMALL = 2**22  # bytes
_HEADER_BLOCK = 2**13  # bytes; a classic header is read in blocks, and the last may pass the file's end
_MAPPED: WeakValueDictionary[Path, mmap.mmap] = WeakValueDictionary()  # netCDF4 keeps each until it closes


class Decoding(TypedDict, total=False):
    """As in ``xarray.open_dataset``."""

    cache: bool
    decode_cf: bool
    decode_coords: bool | Literal["coordinates", "all"]
    decode_timedelta: bool
    decode_times: bool
    drop_variables: Sequence[str]
    mask_and_scale: bool


def open_dataset(path: FilePath, **decoding: Unpack[Decoding]) -> xr.Dataset:
    """``xarray.open_dataset``: lazy, picklable, and opened again when it is read after ``close``."""
    path = Path(path).absolute()
    if _is_ascii(path):
        return xr.open_dataset(path, engine="netcdf4", **decoding)
    manager = _MappedFile(open_file, path, mode="r", lock=NETCDF4_PYTHON_LOCK)
    dataset = xr.open_dataset(NetCDF4DataStore(manager, mode="r"), engine="store", **decoding)
    for encoding in (dataset.encoding, *(variable.encoding for variable in dataset.variables.values())):
        encoding["source"] = str(path)
    return dataset


def open_file(path: FilePath, mode: Literal["r"] = "r") -> netCDF4.Dataset:
    """``netCDF4.Dataset``, for reading."""
    import netCDF4

    path = Path(path).absolute()
    if _is_ascii(path):
        return netCDF4.Dataset(path, mode)
    with path.open("rb") as file:
        if path.stat().st_size < _SMALL:
            content = file.read()
            padding = bytes(_HEADER_BLOCK * content.startswith(b"CDF"))
            return netCDF4.Dataset("memory", memory=content + padding)
        _MAPPED[path] = pages = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    return netCDF4.Dataset("memory", memory=pages)


def write_dataset(dataset: xr.Dataset, path: FilePath) -> None:
    """``dataset.to_netcdf(path)``."""
    with creating(path) as scratch:
        dataset.to_netcdf(scratch, engine="netcdf4")


@contextmanager
def creating(path: FilePath) -> Iterator[Path]:
    """Yield a path at which netCDF4 can create the file. It is at ``path`` when the block ends.

    It may pass through the system's disk, so add large arrays afterwards, with `open_hdf5`. A file made in
    memory would be simpler, but it loses the order of its variables, and netCDF4 refuses to edit it.
    """
    path = Path(path).absolute()
    if _is_ascii(path):
        yield path
        return
    with _ascii_folder() as folder:
        yield Path(folder, "new.nc")
        shutil.copyfile(Path(folder, "new.nc"), path)


@contextmanager
def open_hdf5(path: FilePath, mode: Literal["r", "r+"] = "r") -> Iterator[h5py.File]:
    """``h5py.File``, with neither a lock nor a cache of chunks."""
    import h5py

    path = Path(path).absolute()
    if _is_ascii(path):
        with h5py.File(path, mode, locking=False, rdcc_nbytes=0) as file:
            yield file
    else:
        with path.open(f"{mode}b") as stream, h5py.File(stream, mode, rdcc_nbytes=0) as file:
            yield file


def _is_ascii(path: FilePath) -> bool:
    return os.fspath(path).isascii()


def _ascii_folder() -> tempfile.TemporaryDirectory[str]:
    # On Windows the usual one is under the user's name. Anyone may make a folder in the next two.
    for place in (tempfile.gettempdir(), os.getenv("PROGRAMDATA"), os.getenv("PUBLIC"), "/tmp"):
        if place and _is_ascii(place):
            with suppress(OSError):
                return tempfile.TemporaryDirectory(prefix="solargrid-", dir=place)
    raise OutputError(
        "NetCDF cannot be written, since the paths of the output and of the temporary folder both have "
        "letters outside ASCII. Set TMPDIR to a folder whose path has none."
    )


class _MappedFile(CachingFileManager):
    """Before each read, gives back the pages of the last, so that a large file never gathers in memory."""

    def acquire_context(self, needs_lock: bool = True) -> AbstractContextManager[netCDF4.Dataset]:  # type: ignore[override]
        pages = _MAPPED.get(self._args[0])
        if pages is not None and hasattr(pages, "madvise"):  # Windows trims them unasked
            pages.madvise(mmap.MADV_DONTNEED)
        return super().acquire_context(needs_lock)
