"""Make sure that a raster is a file on this computer."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solargrid._errors import InputError, SolargridError
from solargrid._io.local import local_path
from solargrid._types import FilePath


def local_file(source: FilePath) -> tuple[Path, str | None]:
    """The absolute path of an existing file, and the variable named after it as in ``era5.nc:tcc``."""
    path, variable = local_path(source)
    with reading(os.fspath(source)):
        if path.is_file():
            return path.absolute(), variable
        problem = "is a folder. Name the raster in it" if path.is_dir() else "was not found. Check the path"
    raise InputError(f"{os.fspath(source)} {problem}.")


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
