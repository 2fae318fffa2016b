import geopandas as gpd
import numpy as np
import pyproj
import pytest
import rioxarray  # noqa: F401
import shapely
import xarray as xr

import solargrid as sg
from solargrid._atlas.dataset import Context, atlas_dataset
from solargrid._regions.grid import make_grid
from solargrid._regions.region import resolve_region
from solargrid._units import MONTH_WEIGHTS

SEASON = 1 + 0.2 * np.cos(np.arange(12) * np.pi / 6)
SEASON /= SEASON @ MONTH_WEIGHTS


def _hills(lon, lat):
    return 5.5 + 0.5 * np.sin(np.radians(lon) * 30) + 0.4 * np.cos(np.radians(lat) * 45)


@pytest.fixture(scope="session")
def synthetic():
    """An atlas whose annual mean is ``field(lon, lat)``, with a standard error of 0.3."""

    def build(region, resolution, field=_hills, *, crs=None, monthly=True, context=False):
        region = resolve_region(region)
        grid = make_grid(region, resolution, crs)
        whole = tuple(slice(0, size) for size in grid.shape)
        with np.errstate(invalid="ignore"):
            annual = np.where(grid.mask(whole), field(*grid.lonlat(whole)), np.nan).astype("float32")
        values = {"ghi_annual": annual, "ghi_annual_stderr": annual * 0 + np.float32(0.3)}
        if monthly:
            ghi = (annual * SEASON[:, None, None]).astype("float32")
            values |= {"ghi": ghi, "ghi_stderr": ghi * 0 + np.float32(0.4)}
        return atlas_dataset(values, grid, Context(xr.Dataset(), region) if context else None)

    return build


@pytest.fixture(scope="session")
def dem():
    """A raster whose metres are ``height(east, north)``, in metres from its middle."""

    def build(height, lat=34.0, lon=51.0, *, crs=4326, cell=1 / 1200, size=241):
        middle = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
        x, y = ((at // cell + 0.5 + np.arange(size) - size // 2) * cell for at in middle)
        local = pyproj.Transformer.from_crs(crs, f"+proj=aeqd +lat_0={lat} +lon_0={lon}", always_xy=True)
        east, north = local.transform(*np.meshgrid(x, y[::-1]))
        metres = (height(east, north) + 0 * east).astype("float32")
        return xr.DataArray(metres, {"y": y[::-1], "x": x}).rio.write_crs(crs)

    return build


@pytest.fixture(scope="session")
def boxes():
    """Named (west, south, east, north) boxes as a GeoDataFrame."""
    return lambda **edges: gpd.GeoDataFrame(
        {"name": list(edges)}, geometry=[shapely.box(*box) for box in edges.values()], crs=4326
    )


@pytest.fixture(scope="session")
def yemen(tables):
    return sg.fit(sg.read_stations(tables / "yemen_stations.csv"))


@pytest.fixture(scope="session")
def yemen_folder(yemen, tmp_path_factory):
    folder = tmp_path_factory.mktemp("yemen")
    sg.write_atlas(yemen.grid("Yemen", 0.2), folder, plots=False)
    return folder
