"""Open whatever the user gave as a raster, telling formats apart by their content."""

import os
from pathlib import Path
from typing import Any

from solargrid._errors import InputError
from solargrid._io.rasters.paths import local_file, reading
from solargrid._io.rasters.raster import Raster

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_TIFF = (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
_TABLES = (
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".gz",
    ".xlsx",
    ".xls",
    ".geojson",
    ".json",
    ".shp",
    ".gpkg",
    ".zip",
)


def open_raster(source: Any) -> Raster:
    """Open a path, a ``path:variable``, a DataArray or a Dataset of one variable."""
    if not isinstance(source, str | os.PathLike):
        from solargrid._io.rasters.netcdf import from_xarray

        return from_xarray(source)
    path, variable = local_file(source)
    with reading(path.name):
        if _head(path).startswith(_NETCDF):
            from solargrid._io.rasters.netcdf import open_netcdf

            return open_netcdf(path, variable)
        if variable is not None:
            raise InputError(f"{path.name} is not NetCDF, so it has no variables. Leave out ':{variable}'.")
        from solargrid._io.rasters.gdal import open_gdal

        return open_gdal(path)


def is_table(source: Any) -> bool:
    """Whether this is a table of nodes, and not a raster."""
    if not isinstance(source, str | os.PathLike):
        return hasattr(source, "columns")
    path, _ = local_file(source)
    with reading(path.name):
        return path.suffix.lower() in _TABLES and not _head(path).startswith(_NETCDF + _TIFF)


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(8)
