"""Rasters for the tests of tests/fields and tests/io/rasters."""

import zipfile
from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr
from rasterio.transform import from_origin


@pytest.fixture(scope="session")
def geotiff():
    """Write (bands, rows, columns) or (rows, columns) values; by default whole degrees from 40°N 40°E."""

    def write(path, values, transform=None, crs="EPSG:4326", unit=None, names=None, scale=None, **options):
        values = values.reshape(-1, *values.shape[-2:])
        count, height, width = values.shape
        options = {
            "driver": "GTiff",
            "transform": transform or from_origin(40, 40, 1, 1),
            "crs": crs,
        } | options
        with rasterio.open(
            path, "w", count=count, height=height, width=width, dtype=values.dtype, **options
        ) as file:
            file.write(values)
            if unit:
                file.units = [unit] * count
            if names:
                file.descriptions = names
            if scale:
                file.scales, file.offsets = [scale[0]] * count, [scale[1]] * count
        return path

    return write


@pytest.fixture(scope="session")
def monthly():
    """A DataArray of (month, lat, lon) values; by default on the cells of the GeoTIFFs."""

    def make(values, lat=None, lon=None, **attrs):
        lat = 39.5 - np.arange(values.shape[1]) if lat is None else lat
        lon = 40.5 + np.arange(values.shape[2]) if lon is None else lon
        coords = {"month": np.arange(1, len(values) + 1), "lat": lat, "lon": lon}
        return xr.DataArray(values, coords, ("month", "lat", "lon"), name="cld", attrs=attrs)

    return make


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture(scope="session")
def downloads():
    """The folder of small files in publishers' layouts."""
    return Path(__file__).parent / "inputs" / "grids"


@pytest.fixture(scope="session")
def zipped():
    """Pack files, given as {name in the zip: path}."""

    def pack(path, members):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, member in members.items():
                archive.write(member, name)
        return path

    return pack
