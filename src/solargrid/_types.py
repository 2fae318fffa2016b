"""The types of public arguments. They exist for editors and type checkers, and import nothing at run time."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd
    import pyproj
    import rasterio.crs
    import shapely
    import xarray as xr

FilePath: TypeAlias = str | os.PathLike[str]
TableSource: TypeAlias = "FilePath | Sequence[FilePath] | pd.DataFrame"
StationsSource: TypeAlias = "TableSource | xr.Dataset"
# Several files are the tiles, or the months, of one grid.
RasterSource: TypeAlias = "FilePath | Sequence[FilePath] | xr.DataArray | xr.Dataset"
CloudSource: TypeAlias = "RasterSource | pd.DataFrame | bool"
Polygons: TypeAlias = "FilePath | shapely.Geometry | gpd.GeoDataFrame | gpd.GeoSeries"
RegionSource: TypeAlias = "Polygons | Sequence[float]"  # also a name, or west, south, east and north
Crs: TypeAlias = "str | int | pyproj.CRS | rasterio.crs.CRS"
Covariates: TypeAlias = "RasterSource | Sequence[RasterSource] | Mapping[str, RasterSource]"

Units = Literal["kwh", "mj", "w"]
ModelName = Literal["auto", "angstrom", "berlyand", "bird", "hargreaves"]
CloudUnit = Literal["fraction", "percent", "okta", "tenths"]
Method = Literal["cokriging", "ordinary", "idw", "first-guess"]
Engine = Literal["solargrid", "pykrige"]
