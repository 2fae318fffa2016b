"""Paths on this computer. GDAL and netCDF would fetch an address, and solargrid works offline."""

import os
import re
from pathlib import Path

from solargrid._errors import InputError
from solargrid._types import FilePath

_ADDRESS = re.compile(
    r"\s*([a-z][a-z0-9+.-]+://|(https?|ftps?|s3|gs|az|zip|file):[/\\]|[/\\]vsi\w+[/\\?])", re.IGNORECASE
)


def is_address(text: str) -> bool:
    return bool(_ADDRESS.match(text))


def local_path(source: FilePath) -> tuple[Path, str | None]:
    """The path, which need not exist, and the variable or layer named after it, as in ``era5.nc:tcc``."""
    text = os.fspath(source)
    if is_address(text):
        raise InputError(
            f"{text} is an address, and solargrid works offline. Download the file, and give its path."
        )
    # Unlike Path's methods, these accept an unknown user and text that no file system would.
    text = os.path.expanduser(text)  # noqa: PTH111
    if not os.path.exists(text):  # noqa: PTH110
        for colon in reversed(list(re.finditer(r"(?<=..):", text))):  # not that of a drive
            if os.path.exists(text[: colon.start()]):  # noqa: PTH110
                return Path(text[: colon.start()]), text[colon.end() :]
    return Path(text), None
