"""Notice a classic NetCDF file that was cut short, whose missing end the library reads as zeros."""

from collections.abc import Hashable, Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from solargrid._errors import InputError


def require_whole(path: Path, stored: xr.Dataset) -> None:
    with path.open("rb") as stream:
        if stream.read(3) != b"CDF":
            return
    # The smallest header that the format allows for these dimensions, variables and attributes.
    least = 32 + sum(_name(dim) + 4 for dim in stored.dims) + _attributes(stored.attrs)
    for name, variable in stored.variables.items():
        least += _name(name) + 24 + 4 * variable.ndim + _attributes(variable.attrs) + variable.nbytes
    if (size := path.stat().st_size) < least:
        raise InputError(
            f"{path.name} is cut short: it has {size:,} of at least {least:,} bytes. Fetch it again."
        )


def _name(name: object) -> int:
    return 4 + _padded(len(str(name)))


def _attributes(attrs: Mapping[Hashable, object]) -> int:
    sizes = {
        key: len(value) if isinstance(value, str) else np.asarray(value).nbytes
        for key, value in attrs.items()
    }
    return sum(_name(key) + 8 + _padded(size) for key, size in sizes.items())


def _padded(size: int) -> int:
    return size + -size % 4
