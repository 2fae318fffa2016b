"""A user's radiation map comes out in kWh/m²/day, with a weight that fades beyond its data."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from rasterio.transform import from_origin
from rasterio.windows import Window

from solargrid import InputError, SolargridWarning
from solargrid._fields.background import background_field
from solargrid._fields.radiation_map import radiation_map
from solargrid._units import DAYS_IN_MONTH, MONTH_WEIGHTS
from solargrid.radiation import monthly_extraterrestrial

DAYS = DAYS_IN_MONTH[:, None, None]


def climate(lat=39, lon=41):
    """Plausible months on 2 × 2 cells."""
    return (monthly_extraterrestrial(lat) * background_field().sample(lat, lon)[:, 0])[
        :, None, None
    ] * np.ones((2, 2))


def year(months):
    return np.tensordot(MONTH_WEIGHTS, months, 1)[None]


def close(field, expected, lat=39, lon=41):
    np.testing.assert_allclose(field.sample(lat, lon)[:, 0], expected[:, 0, 0], rtol=0.01)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        ("W m-2", 1000 / 24), ("W/m²", 1000 / 24), ("kW-hr/m^2/day", 1), ("kW h m-2 day-1", 1),
        ("MJ m-2 d-1", 3.6), ("kJ m-2 day-1", 3600), ("J m**-2", 3.6e6), ("J m**-2", 1.5e5), ("J/cm2", 360),
        ("kWh/m2", 1), ("kWh/m2", DAYS), ("MJ/m2/month", 3.6 * DAYS),
        ("Wh/m2/d", 1000), ("kWh per square metre per year", 365.25),
    ],
)  # fmt: skip
def test_stated_units(monthly, unit, factor):
    close(radiation_map(monthly(climate() * factor, units=unit)), climate())


@pytest.mark.parametrize(("lat", "lon"), [(15, 45), (52, 5), (-23, -68), (5, -75), (30, 105)])
def test_a_unit_is_told_by_the_size_of_the_values(monthly, lat, lon):
    months = climate(lat, lon)
    daily = {
        "kWh/m²/day": 1,
        "MJ/m²/day": 3.6,
        "W/m²": 1000 / 24,
        "Wh/m²/day": 1e3,
        "kJ/m²/day": 3600,
        "J/m²/day": 3.6e6,
    }
    for right, totals in [
        (months, {"kWh/m²/month": DAYS, "MJ/m²/month": 3.6 * DAYS}),
        (year(months), {"kWh/m²/year": 365, "MJ/m²/year": 1314}),
    ]:
        for unit, factor in (daily | totals).items():
            array = monthly(0.96 * right * factor, lat + np.array([0.5, -0.5]), lon + np.array([-0.5, 0.5]))
            with pytest.warns(SolargridWarning, match=rf"is taken to be in {unit}\.") as caught:
                close(radiation_map(array.rename("map").drop_vars("month")), 0.96 * right, lat, lon)
            assert [each.message.severity for each in caught] == ["minor"]


def test_a_refusal_has_a_remedy_that_works(tmp_path, geotiff):
    between = year(climate()) * 1146  # as near to Wh a day as to MJ a year
    for values, unit, message in [
        (between, None, "does not state its unit.*fits MJ/m²/year or Wh/m²/day"),
        (between, "W/m2", "said to be in W/m².*sunlight cannot give"),
        (between, "K", "not one of radiation"),
    ]:
        with pytest.raises(InputError, match=f"{message}.*in the name of the file, as in ghi_kwh_m2_day"):
            radiation_map(path := geotiff(tmp_path / "a.tif", values, unit=unit))
        close(radiation_map(path.replace(tmp_path / "ghi_wh_m2_day.tif")), values / 1000)


def test_what_cannot_be_right_is_refused_or_doubted(tmp_path, geotiff):
    with pytest.raises(InputError, match="months may be out of order"):
        radiation_map(geotiff(tmp_path / "a.tif", np.roll(climate(), 6, axis=0), unit="kWh/m2/day"))
    with pytest.raises(InputError, match="only in part"):
        radiation_map(geotiff(tmp_path / "a.tif", year(climate()) * [[1, 1], [1, 365]]))
    with pytest.raises(InputError, match="no valid value"):
        radiation_map(geotiff(tmp_path / "a.tif", np.zeros((2, 2))))
    with pytest.warns(SolargridWarning, match="0.50 times the radiation that is usual"):
        radiation_map(geotiff(tmp_path / "a.tif", climate() / 2, unit="kWh/m2/day"))


@pytest.mark.parametrize(
    "name", ["DNI", "DIF", "GTI", "PVOUT", "OPTA", "TEMP", "yemen_dni_annual", "ghi_annual_stderr"]
)
def test_other_layers_are_refused(tmp_path, geotiff, name):
    with pytest.raises(InputError, match="something other than global horizontal"):
        radiation_map(geotiff(tmp_path / f"{name}.tif", year(climate()), unit="kWh/m2/day"))


def test_three_publishers_of_one_climate_agree(downloads):
    era5 = xr.load_dataarray(downloads / "era5_expver.nc").sum("expver").groupby("time.month").mean() / 3.6e6
    for name in ("era5.zip", "era5_expver.nc", "wc2.1_10m_srad.zip"):
        field = radiation_map(downloads / name)
        np.testing.assert_allclose(field.sample_grid(era5.latitude, era5.longitude), era5, atol=1e-3)


@pytest.fixture
def hourly():
    """ERA5's sums over the hour before each stamp, in a year of equal days within each month."""
    ends = pd.date_range("2001-01-01 01:00", periods=8760, freq="h")
    starts = ends - pd.Timedelta(hours=1)
    course = np.sin((np.arange(24) - 2.5) * np.pi / 12).clip(0)
    joules = 3.6e6 * climate()[starts.month - 1] * (course / course.sum())[starts.hour, None, None]
    coords = {"valid_time": ends, "latitude": [39.5, 38.5], "longitude": [40.5, 41.5]}
    return xr.DataArray(joules - 2 * (joules == 0), coords, name="ssrd", attrs={"units": "J m**-2"})


def test_hourly_era5_and_era5_land(hourly):
    close(radiation_map(hourly), climate())
    running = hourly.copy(data=hourly.values.reshape(365, 24, 2, 2).cumsum(1).reshape(-1, 2, 2))
    for land in (running, running[2::3]):
        close(radiation_map(land), climate())


def test_a_few_hours_are_not_a_day(hourly):
    for hours, message in [([6, 9, 12], "only 3 times of the day"), ([5], "sunlight cannot give")]:
        with pytest.raises(InputError, match=message):
            radiation_map(hourly[hourly.valid_time.dt.hour.isin(hours)])


@pytest.mark.parametrize(
    "name", ["gsa_ghi_annual.tif", "nasa_sse_ghi_monthly.tif", "gsa_netherlands/GHI.tif"]
)
def test_real_maps_equal_rasterio_at_their_cells(shared, rng, name):
    field = radiation_map(path := shared(f"grids/{name}"))
    with rasterio.open(path) as file:
        rows, columns = np.sort(rng.integers(0, file.shape, (60, 2)).T)
        expected, (lon, lat) = file.read()[:, rows][:, :, columns], file.xy(rows, columns)
        assert field.cell_km == pytest.approx(111.2 * file.res[1], rel=0.01)
    values, weight, known = (
        field.sample_grid(lat, lon),
        field.weight.sample_grid(lat, lon),
        np.isfinite(expected),
    )
    np.testing.assert_allclose(values[known], expected[known], atol=1e-4)
    assert (weight[0, known[0]] == 1).all() and np.isfinite(values[:, weight[0] > 0]).all()


@pytest.mark.parametrize(
    ("transform", "crs", "side", "fade_km"),
    [
        (from_origin(43, 17, 0.01, 0.01), "EPSG:4326", 400, 60),
        (from_origin(43, 17, 0.25, 0.25), "EPSG:4326", 16, 100),
        (from_origin(287e3, 1880e3, 2000, 2000), "EPSG:32638", 218, 60),
    ],
)
def test_the_weight_fades_at_edges_and_in_large_holes(tmp_path, geotiff, rng, transform, crs, side, fade_km):
    values = rng.uniform(6, 7, (side, side)).astype("f4")
    values[side // 4 : -side // 4, side // 4 : -side // 4] = 0  # 44-46°E, 14-16°N
    values[side // 8, side // 8] = np.nan
    field = radiation_map(geotiff(tmp_path / "a.tif", values, transform, crs))
    lon = np.arange(41, 45, 0.005)
    weight, ghi = field.weight.sample(15, lon)[0], field.sample(15, lon)[0]
    assert (weight[(lon > 42.95) & (lon < 44.05)] == 1).all() and field.weight.sample(16.5, 43.5) == 1
    assert not weight[(lon < 43 - fade_km / 107) | (lon > 44 + fade_km / 107)].any()
    assert np.abs(np.diff(weight)).max() < 0.025 and field.weight.sample(-40, 170) == 0
    assert (np.abs(ghi[weight > 0] - 6.5) < 0.7).all()

    lat, lon = np.linspace(12, 15, 41), np.linspace(42, 45, 37)
    part = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(field)).crop((42, 12, 45, 15))))
    for whole, cropped in ((field, part), (field.weight, part.weight)):
        expected = whole.sample(lat[:, None], lon).reshape(1, 41, 37)
        for each in (whole, cropped):
            np.testing.assert_allclose(each.sample_grid(lat, lon), expected, atol=1e-4)


@pytest.mark.parametrize("width", [360, 358])
def test_a_map_round_the_world(monthly, width):
    lat, lon = np.array([1.5, 0.5, -0.5]), 0.5 + np.arange(width)
    field = radiation_map(
        monthly(5 + np.sin(np.radians(lon)) * np.ones((12, 3, 1)), lat, lon, units="kWh/m2/day")
    )
    np.testing.assert_allclose(field.sample(0.5, lon)[0], 5 + np.sin(np.radians(lon)), atol=1e-4)
    assert (field.weight.sample(0, lon) == 1).all() and (width < 360 or field.weight.sample(0, 0) == 1)


def test_a_huge_map_is_never_read_whole(tmp_path):
    size = {"width": 16_000, "height": 12_000, "count": 1, "dtype": "float32", "nodata": np.nan}
    place = {"crs": "EPSG:4326", "transform": from_origin(30, 40, 0.0025, 0.0025)}
    with rasterio.open(tmp_path / "GHI.tif", "w", tiled=True, sparse_ok=True, **size, **place) as file:
        file.write(np.full((1, 512, 512), 5.5, "f4"), window=Window(7900, 5900, 512, 512))
    tracemalloc.start()
    field = radiation_map(tmp_path / "GHI.tif")
    found = field.sample(25, 50), field.weight.sample(25, 50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == (5.5, 1) and peak < 100e6  # of 768 MB
