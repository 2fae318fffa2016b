"""``stations.nc``: the station Dataset on disk."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import xarray as xr

from solargrid._errors import InputError

FORMAT_VERSION = 1
_NETCDF4 = b"\x89HDF"


def write_stations(stations: xr.Dataset, path: str | Path) -> None:
    stations.assign_attrs(format_version=FORMAT_VERSION).to_netcdf(path, engine="netcdf4")


def is_stations_file(path: str | Path) -> bool:
    """Whether solargrid wrote this file. Anything else, readable or not, is for the table reader."""
    try:
        with Path(path).open("rb") as file:
            if file.read(4) != _NETCDF4:
                return False
        import netCDF4

        with netCDF4.Dataset(path) as dataset:
            return "format_version" in dataset.ncattrs()
    except OSError:
        return False


def read_stations_file(path: str | Path) -> xr.Dataset:
    path = Path(path)
    try:
        stations = xr.load_dataset(path, engine="netcdf4", decode_coords="all", decode_timedelta=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path.name} cannot be read ({error}). Make it again from the table.") from error
    stations.encoding["paths"] = (path,)
    return stations


def checksums(paths: Iterable[Path]) -> list[dict[str, str]]:
    """Name and SHA-256 of each file that a result was made from."""
    listed = []
    for path in paths:
        with path.open("rb") as file:
            listed.append({"name": path.name, "sha256": hashlib.file_digest(file, "sha256").hexdigest()})
    return listed
