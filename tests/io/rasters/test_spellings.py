"""However a raster is stored, it gives the same values."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import rioxarray
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from rasterio import Affine
from rasterio.transform import from_origin
from scipy.interpolate import RegularGridInterpolator

from solargrid._fields.cloud import OVERCAST, cloud_field
from solargrid._fields.covariate import covariate_field
from solargrid._fields.terrain import elevation_field
from solargrid._units import MONTH_NAMES

UNITS = {"1": 1, "(0 - 1)": 1, "%": 100, "Percent": 100, "oktas": 8, "tenths": 10}
# Type, mark for no data, and whether it can go undeclared with any scale.
STORAGE = [
    ("f4", np.nan),
    ("f4", -3.4e38),
    ("f8", -9999),
    ("f4", 1e20),
    ("i2", -32768),
    ("u2", 65535),
    ("u1", 255),
]
yes_or_no = st.booleans()


@given(
    seed=st.integers(0, 99),
    west=st.sampled_from([40, -4, 176, -100]),
    unit=st.sampled_from(list(UNITS)),
    storage=st.sampled_from(STORAGE),
    form=st.sampled_from(["tif", "nc", "array"]),
    flags=st.tuples(*[yes_or_no] * 5),
)
def test_any_spelling_of_a_cloud_grid(
    tmp_path_factory, geotiff, monthly, seed, west, unit, storage, form, flags
):
    south_up, to_360, declared, transposed, from_july = flags
    rng, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("cloud")
    percent = rng.integers(5, 96, (12, 6, 8)).astype(float)
    percent[:, 1:4, 2:4] = np.nan
    lat, lon = 39.5 - np.arange(6), west + 0.5 + np.arange(8)
    plain = cloud_field(monthly(percent, lat, lon, units="%"), [], [])

    (kind, mark), step = storage, UNITS[unit] / 100
    packed = kind[0] != "f"
    stored = np.where(np.isnan(percent), mark, percent if packed else percent * step).astype(kind)
    array = monthly(stored, lat, lon % 360 if to_360 else (lon + 180) % 360 - 180, units=unit)
    array = array.isel(lat=slice(None, None, -1 if south_up else 1)).roll(
        month=6 * from_july, roll_coords=True
    )
    if form == "tif":
        left = float(array.lon[0]) - 0.5
        source = geotiff(
            folder / "cloud.tif",
            array.values,
            Affine(1, 0, left, 0, 1, 34) if south_up else from_origin(left, 40, 1, 1),
            unit=unit,
            names=[MONTH_NAMES[m - 1] for m in array.month.values],
            scale=(step, 0) if packed else None,
            nodata=mark if declared else None,
        )
    else:
        array.attrs |= {"scale_factor": step} if packed else {}
        array.attrs |= {"_FillValue": stored.dtype.type(mark)} if declared else {}
        source = array = array.sortby("lon").transpose(*array.dims[:: -1 if transposed else 1])
        if form == "nc":
            array.to_netcdf(source := folder / "cloud.nc")

    where = rng.uniform(33, 41, 80), rng.uniform(west - 1, west + 9, 80)
    np.testing.assert_allclose(cloud_field(source, [], []).sample(*where), plain.sample(*where), atol=1e-6)


@pytest.mark.parametrize("first", [-180, 0, -179.5])
@pytest.mark.parametrize("repeated", [False, True])
def test_a_world_grid_has_no_seam(monthly, first, repeated):
    lat, lon = np.arange(-90.0, 91, 2), first + np.arange(360 + repeated)
    field = covariate_field(monthly(np.sin(np.radians(lon + 30)) * np.ones((1, len(lat), 1)), lat, lon))
    east = np.arange(-200, 400, 0.37)
    np.testing.assert_allclose(field.sample_grid([10], east)[0, 0], np.sin(np.radians(east + 30)), atol=1e-4)


def test_uneven_latitudes_match_scipy(monthly, rng):
    lat, lon, values = np.array([50, 44, 41, 40, 31.5]), np.array([3.0, 4, 7, 8]), rng.random((12, 5, 4))
    where = rng.uniform(31.5, 50, 50), rng.uniform(3, 8, 50)
    expected = RegularGridInterpolator((lat, lon), values.transpose(1, 2, 0))(where).T
    np.testing.assert_allclose(covariate_field(monthly(values, lat, lon)).sample(*where), expected, atol=1e-6)


ROTATED_POLE = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}


@pytest.mark.parametrize(
    ("crs", "lat", "lon", "cell"),
    [
        ("EPSG:32639", 32, 52, 2000),
        ("EPSG:3857", -30, -60, 2000),
        ("EPSG:3035", 47, 9, 2000),  # northing first
        ("EPSG:2229", 34, -118, 6000),  # feet
        ("EPSG:3832", -17, 180, 2000),  # across 180°
        ("EPSG:3413", 89.9, 10, 2000),  # around the pole
        ("EPSG:4807", 47, 3, 0.02),  # grads from Paris
        ("EPSG:4301", 36, 138, 0.02),  # a datum 450 m from ours
        (pyproj.CRS.from_cf(ROTATED_POLE), 47, 9, 0.02),
    ],
)
@pytest.mark.parametrize("form", ["tif", "turned", "nc"])
def test_any_crs(tmp_path, geotiff, rng, crs, lat, lon, cell, form):
    """A plane in the raster's own coordinates is interpolated exactly, so any shift shows."""
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    x0, y0 = project.transform(lon, lat)
    transform = Affine.translation(x0, y0) * Affine.rotation(25 * (form == "turned"))
    transform *= Affine.scale(cell, -cell) * Affine.translation(-20, -15)
    x, y = transform * np.meshgrid(np.arange(40) + 0.5, np.arange(30) + 0.5)

    def plane(x, y):
        return (3 * (x - x0) + 7 * (y - y0)) / cell

    if form == "nc":
        array = xr.DataArray(plane(x, y), {"y": y[:, 0], "x": x[0]}, name="v", attrs={"grid_mapping": "m"})
        array.assign_coords(m=((), 0, pyproj.CRS(crs).to_cf())).to_netcdf(path := tmp_path / "a.nc")
    else:
        path = geotiff(tmp_path / "a.tif", plane(x, y), transform, pyproj.CRS(crs).to_wkt())
    x, y = (centre + cell * rng.uniform(-8, 8, 40) for centre in (x0, y0))
    lons, lats = project.transform(x, y, direction="INVERSE")
    field = covariate_field(path)
    np.testing.assert_allclose(field.sample(lats, lons)[0], plane(x, y), atol=1e-3)
    np.testing.assert_allclose(field.sample(lats, lons + 360)[0], plane(x, y), atol=1e-3)
    assert not field.covers(lat - 3, lon).any()


def test_projected_coordinates_in_kilometres(rng):
    x, y = 500 + np.arange(10.0), 3500 + np.arange(8.0)
    array = xr.DataArray(
        rng.random((8, 10)), {"y": ("y", y, {"units": "km"}), "x": ("x", x, {"units": "km"})}
    )
    lon, lat = pyproj.Transformer.from_crs(32639, 4326, always_xy=True).transform(503e3, 3502e3)
    assert covariate_field(array.assign_attrs(crs="EPSG:32639")).sample(lat, lon) == pytest.approx(
        array.values[2, 3]
    )


@pytest.mark.parametrize(
    ("time", "attrs"),
    [
        (pd.date_range("2001-04-01", periods=41, freq="MS"), {}),
        (xr.date_range("2001-04-01", periods=41, freq="MS", calendar="360_day", use_cftime=True), {}),
        (np.arange(41) + 15.5, {"units": "months since 2000-01-01"}),
    ],
)
def test_a_time_series_is_averaged_by_month(tmp_path, monthly, rng, monkeypatch, time, attrs):
    monkeypatch.setattr("solargrid._io.rasters.raster._SLAB", 100)
    values = rng.uniform(10, 90, (41, 3, 4))
    values[5, 1, 1] = np.nan
    expected = pd.Series(values[:, 1, 1]).groupby((np.arange(41) + 3) % 12).mean() / 100
    array = monthly(np.nan_to_num(values, nan=-99), units="%").rename(month="time")
    array = array.assign_coords(time=("time", time, attrs))
    array.to_netcdf(tmp_path / "series.nc")
    for source in (array, tmp_path / "series.nc"):
        np.testing.assert_allclose(cloud_field(source, [], []).sample(38.5, 41.5)[:, 0], expected, atol=1e-6)


def test_means_stamped_at_the_end_of_their_month(tmp_path, monthly):
    edges = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    series = monthly(np.arange(12.0)[:, None, None] + np.zeros((2, 2))).rename(month="time").to_dataset()
    series["time"] = "time", edges[1:], {"units": "days since 2001-01-01", "bounds": "time_bnds"}
    series["time_bnds"] = ("time", "nv"), np.column_stack([edges[:-1], edges[1:]])
    series.to_netcdf(tmp_path / "model.nc")
    assert covariate_field(tmp_path / "model.nc").sample(39.5, 40.5)[:, 0].tolist() == list(range(12))


def test_bands_named_by_date(tmp_path, geotiff):
    names = [f"cloud_{date:%Y-%m}" for date in pd.date_range("2001-07", periods=24, freq="MS")]
    path = geotiff(tmp_path / "a.tif", np.arange(24.0)[:, None, None] + np.zeros((2, 2)), names=names)
    for source in (path, rioxarray.open_rasterio(path)):
        assert covariate_field(source).sample(39.5, 40.5)[:, 0].tolist() == [*range(12, 18), *range(6, 12)]


def test_a_named_variable_with_offset_packing_and_a_level(tmp_path, monthly, rng):
    array = monthly(rng.random((12, 3, 4)), units="1").expand_dims(level=[0])
    array[0, 0, 0, 0] = 0.5 - 9999 / 65000  # stored as -9999, which is a value here
    packing = {"dtype": "int16", "scale_factor": 1 / 65000, "add_offset": 0.5, "_FillValue": -32767}
    xr.Dataset({"tcc": array, "lcc": array / 2}).to_netcdf(tmp_path / "era.nc", encoding={"tcc": packing})
    field = cloud_field(f"{tmp_path}/era.nc:tcc", [], [])
    np.testing.assert_allclose(field.sample_grid(array.lat, array.lon), array[0], atol=1e-5)
    assert (field.name, field.path) == ("era.nc:tcc", tmp_path / "era.nc")


def test_unsigned_bytes_in_classic_netcdf(tmp_path, monthly):
    stored = np.array([[[200, 200, 255]] * 2], np.uint8).view(np.int8)
    array = monthly(stored, _Unsigned="true", _FillValue=np.int8(-1))
    array.assign_coords(month=np.int32([1])).to_netcdf(tmp_path / "a.nc", format="NETCDF3_CLASSIC")
    assert covariate_field(tmp_path / "a.nc").sample(39, [40.5, 42.5]).tolist() == [[200, 200]]


@pytest.mark.parametrize("scale", list(OVERCAST))
def test_the_unit_option_outweighs_the_file(tmp_path, geotiff, scale):
    path = geotiff(tmp_path / "a.tif", np.full((12, 2, 2), 0.5 * OVERCAST[scale]), unit="1")
    np.testing.assert_allclose(cloud_field(path, [], [], unit=scale).sample(39, 41), 0.5)


@pytest.mark.parametrize(
    ("driver", "name"), [("AAIGrid", "a.asc"), ("EHdr", "a.bil"), ("HFA", "ارتفاع #1.img")]
)
def test_other_formats(tmp_path, geotiff, driver, name):
    path = geotiff(tmp_path / name, np.array([[100, 200], [300, 400]], np.int16), driver=driver)
    assert elevation_field(path).sample([39.5, 39], [41.5, 41]).tolist() == [[200, 250]]


def test_cru_cloud_equals_xarray_on_land_and_is_filled_at_sea(shared, rng):
    path = shared("grids/cru_cloud_half_degree.nc")
    field, cru = cloud_field(path, [], []), xr.load_dataarray(path) / 100
    cloud = field.sample_grid(cru.lat[::3], cru.lon[::3] - 360)
    expected = cru.values[:, ::3, ::3]
    land = ~np.isnan(expected)
    np.testing.assert_allclose(cloud[land], expected[land], atol=1e-6)
    assert cloud.min() >= 0 and cloud.max() <= 1
    atlantic = field.sample_grid(np.arange(-30, -20, 0.5), np.arange(-30, 5, 0.5))
    assert np.abs(np.diff(atlantic)).max() < 0.03
