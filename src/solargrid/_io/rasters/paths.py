"""Make sure that a raster is a file on this computer."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solargrid._errors import InputError, SolargridError

_REMOTE = re.compile(r"[a-z][a-z0-9+.-]+://|(https?|ftp|s3|gs|az):/|[/\\]vsi\w+[/\\?]", re.IGNORECASE)


def local_file(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """The absolute path of an existing file, and the variable named after it as in ``era5.nc:tcc``."""
    text = os.fspath(source)
    if _REMOTE.match(text):
        raise InputError(
            f"{text} is an address, and solargrid reads only files on this computer. "
            "Download or unpack the raster, and give its path."
        )
    path = Path(os.path.expanduser(text))  # noqa: PTH111 (Path's own raises on an unknown user)
    file, _, variable = str(path).rpartition(":")
    with reading(text):
        if path.is_file():
            return path.absolute(), None
        if file and Path(file).is_file():
            return Path(file).absolute(), variable
        problem = "is a folder. Name the raster in it" if path.is_dir() else "was not found. Check the path"
    raise InputError(f"{text} {problem}.")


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
