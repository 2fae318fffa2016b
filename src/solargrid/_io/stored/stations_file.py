"""``stations.nc``: the station Dataset on disk."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._io import netcdf
from solargrid._io.stored.run_file import checksum

if TYPE_CHECKING:
    import netCDF4

FORMAT_VERSION = 1
# Texts of very different lengths, one to a station.
TEXT_ATTRS = {
    "findings": {"long_name": "Findings of quality control, as JSON"},
    "by_year": {"long_name": "Means of single years, as JSON"},
}
_NETCDF4 = b"\x89HDF"


def with_cf_encoding(stations: xr.Dataset) -> xr.Dataset:
    """Set, in place, what makes a plain ``to_netcdf`` follow the CF conventions."""
    for name in stations.coords:
        stations.variables[name].encoding["_FillValue"] = None
    # CF wants a dimension's own variable to be numeric, unless it is an array of characters.
    stations.variables["station"].encoding = {"dtype": "S1"}
    if "spatial_ref" in stations.coords:
        stations.encoding["grid_mapping"] = "spatial_ref"
        for name in stations.data_vars:
            stations.variables[name].encoding["grid_mapping"] = "spatial_ref"
    return stations


def write_stations(stations: xr.Dataset, path: str | Path) -> None:
    netcdf.write_dataset(with_cf_encoding(stations.assign_attrs(format_version=FORMAT_VERSION)), path)


def is_stations_file(path: str | Path) -> bool:
    """Whether solargrid wrote this file. Anything else, readable or not, is for the table reader."""
    try:
        with Path(path).open("rb") as file:
            if file.read(4) != _NETCDF4:
                return False
        with netcdf.open_file(path) as dataset:
            return "format_version" in dataset.ncattrs()
    except OSError:
        return False


def read_stations_file(path: str | Path) -> xr.Dataset:
    path = Path(path)
    try:
        with netcdf.open_file(path) as file:
            _require_stations(file, path)
            # Read apart, since xarray would pad every station's text to the length of the longest.
            texts = {
                name: (variable.dimensions, variable[...], TEXT_ATTRS[name])
                for name, variable in file.variables.items()
                if name in TEXT_ATTRS
            }
        with netcdf.open_dataset(
            path, decode_coords="all", decode_timedelta=False, drop_variables=list(texts)
        ) as stored:
            stations = stored.load()
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path} cannot be read ({error}). Make it again from the table.") from error
    stations = stations.drop_encoding().assign(texts)
    stations = stations.assign_coords(station=stations["station"].astype(str))
    stations.encoding["paths"] = (path,)
    return with_cf_encoding(stations)


def _require_stations(file: "netCDF4.Dataset", path: Path) -> None:
    version = getattr(file, "format_version", None)
    if not isinstance(version, int | np.integer) or version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, but this solargrid reads up to {FORMAT_VERSION}. "
            "Upgrade solargrid, or read the original table."
        )
    if not {"station", "lat", "lon", "elevation"} <= set(file.variables):
        raise InputError(
            f"{path} is a result of solargrid that holds no stations. Give stations.nc or a table."
        )


def checksums(paths: Iterable[Path]) -> list[dict[str, str]]:
    """Name and SHA-256 of each file that a result was made from."""
    return [{"name": path.name, "sha256": checksum(path)} for path in paths]
