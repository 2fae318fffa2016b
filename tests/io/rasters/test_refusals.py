"""What cannot be read rightly is refused, by name."""

import shutil
import socket
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import from_origin

from solargrid import InputError
from solargrid._fields.cloud import cloud_field
from solargrid._fields.covariate import covariate_field
from solargrid._fields.extent import require_cover
from solargrid._fields.terrain import elevation_field

PERCENT = np.linspace(10, 90, 12 * 4 * 5).reshape(12, 4, 5)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (PERCENT, {}, "does not state its unit.*--cloud-unit"),
        (PERCENT, {"unit": "K"}, "states its unit as 'K'"),
        (PERCENT, {"unit": "1"}, "from 0 to 1, but holds values from 10 to 90"),
        (np.round(PERCENT / 9), {"unit": "okta"}, "from 0 to 8, but holds values from 1 to 10"),
        (PERCENT / 100, {"unit": "%"}, "all between 0 and 1"),
        (PERCENT * np.nan, {"unit": "%"}, "no valid value"),
        (PERCENT[0], {"unit": "%"}, "needs the 12 months"),
        (PERCENT[:7], {"unit": "%"}, "has 7 bands"),
        (PERCENT, {"unit": "%", "crs": None}, "no coordinate reference system"),
        (PERCENT, {"unit": "%", "transform": from_origin(5e5, 36e5, 90, 90)}, "claims to be in degrees"),
    ],
)
def test_cloud_geotiffs(tmp_path, geotiff, values, options, message):
    with pytest.raises(InputError, match=rf"bad\.tif .*{message}"):
        cloud_field(geotiff(tmp_path / "bad.tif", values, **options), [], [])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda a: xr.Dataset({"day": a, "night": a}),
            r"several variables\. Name one of day, night, as in bad.nc:day",
        ),
        (lambda a: a.rename(lat="y", lon="x"), "no coordinate reference system"),
        (lambda a: a.drop_vars(["lat", "lon"]), "holds no grid"),
        (lambda a: a.expand_dims(level=[850, 500]), "level and month"),
        (lambda a: a.rename(month="level"), "12 steps along 'level'"),
        (lambda a: a.assign_coords(lat=[1, 2, 2, 3]), "repeats a value"),
        (
            lambda a: a[:11].assign_coords(month=pd.date_range("2001", periods=11, freq="MS")),
            "no layer for December",
        ),
    ],
)
def test_netcdf(tmp_path, monthly, spoil, message):
    spoil(monthly(PERCENT, units="%")).to_netcdf(tmp_path / "bad.nc")
    with pytest.raises(InputError, match=rf"bad\.nc.*{message}"):
        cloud_field(tmp_path / "bad.nc", [], [])


def test_wrong_arguments(tmp_path, geotiff, monthly):
    monthly(PERCENT, units="%").to_netcdf(tmp_path / "a.nc")
    (tmp_path / "empty").mkdir()
    for source, message in [
        (tmp_path / "none.tif", "was not found"),
        (tmp_path / "empty", "holds no raster"),
        (f"{tmp_path}/a.nc:z", "no map called 'z'"),
        (tmp_path / "a.nc", "has 12 bands"),
        (geotiff(tmp_path / "slope.tif", PERCENT[0], unit="degree"), "not a height"),
        (f"{tmp_path}/slope.tif:z", "has no variables"),
        (PERCENT, "not ndarray"),
        (shutil.make_archive(tmp_path / "order", "tar", tmp_path / "empty"), "Unpack it"),
    ]:
        with pytest.raises(InputError, match=message):
            elevation_field(source)
    with pytest.raises(InputError, match="Unknown cloud unit"):
        cloud_field(tmp_path / "a.nc", [], [], unit="points")
    with pytest.raises(InputError, match="Add --cloud FILE"):
        cloud_field(None, [15], [45], unit="okta")


@pytest.mark.parametrize("make", [elevation_field, covariate_field])
def test_a_raster_that_misses_the_region(tmp_path, geotiff, make):
    field = make(geotiff(tmp_path / "turkey.tif", PERCENT[0]))
    require_cover(field, [36, 40], [40, 45], "the region")  # its very corners
    with pytest.raises(InputError, match=r"turkey\.tif does not cover the region: .*latitude 15\.00°"):
        require_cover(field, [15], [45], "the region")
    with pytest.raises(InputError, match=r"covers only part of the stations: .*longitude 45\.10°"):
        require_cover(field, [38, 38], [44, 45.1], "the stations")


def test_nothing_is_fetched(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/dem.tif"
        (tmp_path / "mosaic.vrt").write_text(
            f"""<VRTDataset rasterXSize="2" rasterYSize="2"><SRS>EPSG:4326</SRS>
            <GeoTransform>40, 1, 0, 40, 0, -1</GeoTransform><VRTRasterBand dataType="Int16" band="1">
            <SimpleSource><SourceFilename>/vsicurl/{url}</SourceFilename></SimpleSource>
            </VRTRasterBand></VRTDataset>"""
        )
        (tmp_path / "service.xml").write_text(
            f"<GDAL_WMTS><GetCapabilitiesUrl>{url}</GetCapabilitiesUrl><Timeout>1</Timeout></GDAL_WMTS>"
        )
        for source, message in [
            (url, "is an address"),
            (f"/vsicurl/{url}", "is an address"),
            (tmp_path / "mosaic.vrt", "not a raster file on this computer"),
            (tmp_path / "service.xml", "cannot be read as a raster"),
        ]:
            with pytest.raises(InputError, match=message):
                elevation_field(source).sample(39, 41)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.fixture(scope="module")
def whole(tmp_path_factory, geotiff, monthly):
    folder = tmp_path_factory.mktemp("whole")
    monthly(PERCENT, units="%").to_netcdf(folder / "a.nc")
    monthly(PERCENT, units="%").to_netcdf(folder / "classic.nc", format="NETCDF3_CLASSIC")
    geotiff(folder / "a.tif", PERCENT, unit="%", compress="deflate")
    return folder


@given(name=st.sampled_from(["a.tif", "a.nc", "classic.nc"]), share=st.floats(0, 0.99))
def test_a_file_cut_short_is_refused_or_still_right(tmp_path_factory, whole, name, share):
    content = (whole / name).read_bytes()
    (path := tmp_path_factory.mktemp("cut") / name).write_bytes(content[: int(share * len(content))])
    with suppress(InputError):
        cloud = cloud_field(path, [], []).sample_grid(39.5 - np.arange(4), 40.5 + np.arange(5))
        np.testing.assert_allclose(cloud, PERCENT / 100, atol=1e-6)
