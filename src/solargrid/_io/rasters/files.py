"""The raster files behind a path: the file itself, or those in a folder or a zip."""

import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from weakref import WeakValueDictionary

from solargrid._errors import InputError, SolargridError
from solargrid._io.archives import MOST_MEMBERS, Archive, is_archive, is_clutter
from solargrid._io.local import local_path
from solargrid._types import FilePath

MOST_UNPACKED = 2 * 10**9  # bytes from one zip
# In a folder or a zip, only these are looked at. Those in the first line can hold several variables.
SEVERAL = (".nc", ".nc4", ".netcdf", ".grib", ".grib1", ".grib2", ".grb", ".grb1", ".grb2")
_SUFFIXES = (
    *SEVERAL, ".tif", ".tiff", ".hgt", ".asc", ".bil", ".bsq", ".flt", ".img", ".dem", ".dt0", ".dt1", ".dt2",
    ".jp2", ".rst", ".sdat", ".bt", "hdr.adf",
)  # fmt: skip
_SIDECARS = (".prj", ".hdr", ".tfw", ".j2w", ".blw", ".aux.xml", ".msk", ".rdc", ".ref", ".sgrd", ".ige")
_ARCHIVES: WeakValueDictionary[tuple[Path, int, int], Archive] = WeakValueDictionary()


@dataclass(frozen=True)
class File:
    path: Path  # the user's own: the raster, or the zip that holds it
    archive: Archive | None = None
    member: str = ""

    @property
    def name(self) -> str:
        return PurePosixPath(self.member).name if self.archive else self.path.name

    @property
    def label(self) -> str:
        return self.archive.label(self.member) if self.archive else self.path.name

    @property
    def whole_name(self) -> str:
        """With its folders."""
        return f"{self.path.as_posix()}/{self.member}".removesuffix("/")

    def local(self) -> Path:
        """Where it can be read. A copy out of a zip lasts as long as this object."""
        if self.archive is None:
            return self.path
        stem = self.member.rpartition(".")[0].lower()
        beside = {start + suffix for start in (stem, self.member.lower()) for suffix in _SIDECARS}
        coverage = stem.removesuffix("hdr") if self.name.lower() == "hdr.adf" else None  # a folder of files
        for member in self.archive.members:
            if member.lower() in beside or (coverage is not None and member.lower().startswith(coverage)):
                self.archive.unpack(member)
        return self.archive.unpack(self.member)


def existing(source: FilePath) -> tuple[Path, str | None]:
    """The absolute path of a file or folder, and the layer named after it as in ``era5.nc:tcc``."""
    path, layer = local_path(source)
    if not os.fspath(source) or not os.path.exists(path):  # noqa: PTH110 (never raises)
        raise InputError(f"{os.fspath(source)} was not found. Check the path.")
    return Path(os.path.abspath(path)) if path.name in ("", "..") else path.absolute(), layer  # noqa: PTH100


def is_collection(path: Path) -> bool:
    with reading(path.name):
        return path.is_dir() or is_archive(path)


def raster_files(collection: Path) -> list[File]:
    """Those in a folder or a zip, at any depth."""
    with reading(collection.name):
        if not collection.is_dir():
            return _members(collection, _archive(collection))
        paths = files_under(collection)
        plain = [File(path) for path in paths if path.name.lower().endswith(_SUFFIXES)]
        zips = [path for path in paths if path.suffix.lower() == ".zip"]
        packed = [file for path in zips for file in _members(path, _archive(path))]
        return plain + [file for file in packed if not any(_is_copy(file, other.path) for other in plain)]


def files_under(folder: Path) -> list[Path]:
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not is_clutter(name)]
        found += [Path(parent, name) for name in names if not is_clutter(name)]
        if len(found) > MOST_MEMBERS:
            raise InputError(
                f"{folder} holds more than {MOST_MEMBERS:,} files. Name the raster's own folder."
            )
    return sorted(path for path in found if path.is_file())


def _archive(path: Path) -> Archive:
    """Rasters from one zip share what has been unpacked, and its limit."""
    status = path.stat()
    key = path, status.st_mtime_ns, status.st_size
    return _ARCHIVES.get(key) or _ARCHIVES.setdefault(key, Archive(path, MOST_UNPACKED))


def _members(path: Path, archive: Archive) -> list[File]:
    found = [File(path, archive, name) for name in archive.members if name.lower().endswith(_SUFFIXES)]
    inner = [archive.inner(name) for name in archive.members if name.lower().endswith(".zip")]
    return found + [file for each in inner for file in _members(path, each)]


def _is_copy(packed: File, path: Path) -> bool:
    """A download often lies beside what was unpacked from it."""
    if packed.archive is None or packed.name != path.name:
        return False
    if packed.archive.size(packed.member) != path.stat().st_size:
        return False
    checksum = 0
    with path.open("rb") as stream:
        while block := stream.read(2**20):
            checksum = zlib.crc32(block, checksum)
    return checksum == packed.archive.checksum(packed.member)


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn a library's complaint about a file into ours."""
    try:
        yield
    except (SolargridError, Warning, MemoryError):
        raise
    except PermissionError:
        raise InputError(
            f"{name} cannot be opened. Close it in other programs, and check its permissions."
        ) from None
    # Each library has its own exceptions for a damaged file, and few of them document which.
    except Exception as error:
        raise InputError(
            f"{name} cannot be read as a raster ({error.__cause__ or error}). It may be damaged or cut "
            "short: fetch it again, or save it as GeoTIFF or NetCDF."
        ) from error
