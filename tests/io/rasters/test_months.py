"""Each layer lands in its own month, or the raster is refused."""

import shutil
import subprocess
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import rasterio.shutil
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from solargrid import InputError, SolargridWarning, estimate
from solargrid._fields.cloud import cloud_field
from solargrid._io.rasters import open_raster
from solargrid._units import MONTH_NAMES

YEAR = list(range(1, 13))
FRENCH = "janvier fevrier mars avril mai juin juillet août septembre octobre novembre décembre"
needs_cdo = pytest.mark.skipif(not shutil.which("cdo"), reason="needs cdo")


def corner(source, purpose=None):
    return open_raster(source, purpose).read()[:, 0, 0].round(3).tolist()


def series(times, dim="time", name="v", **attrs):
    """Each value is the number of its month."""
    values = pd.DatetimeIndex(times).month.values[:, None, None] + np.zeros((2, 2))
    coords = {dim: pd.DatetimeIndex(times), "lat": [10.0, 11], "lon": [40.0, 41]}
    array = xr.DataArray(values, coords, name=name, attrs=attrs)
    array.lat.attrs["units"], array.lon.attrs["units"] = "degrees_north", "degrees_east"
    return array


@pytest.mark.parametrize(
    "name", ["reference.nc", "cdo_ymonmean.nc", "july_first.tif", "bands_sorted_as_text.tif", "year_zero.nc"]
)
def test_cloud_as_people_save_it(downloads, name):
    cloud = cloud_field(path := downloads / f"cloud_{name}", [], []).sample(15, 45)[:, 0]
    np.testing.assert_allclose(cloud, 0.05 * np.array(YEAR), atol=1e-6)
    ours, right = (
        estimate(downloads / "cloud_site.csv", model="berlyand", cloud=source).ghi
        for source in (path, downloads / "cloud_reference.nc")
    )
    np.testing.assert_allclose(ours, right, rtol=1e-5)


NAMINGS = {
    "number": lambda month, _: f"cloud_{month}",
    "padded": lambda month, _: f"wc2.1_2.5m_x_{month:02}",
    "from zero": lambda month, _: f"{month - 1}_tcc",
    "after a count": lambda month, place: f"Band {place + 1} m{month}",
    "after a period": lambda month, _: f"CHELSA_clt_{month:02}_1981-2010_V.2.1",
    "after a date of issue": lambda month, _: f"v20190301_{month:02}",
    "year and month": lambda month, _: f"x_2001_{month}",
    "date": lambda month, _: f"X2001.{month:02}.15",
    "Morocco": lambda month, _: f"MAR_{MONTH_NAMES[month - 1][:3]}",
    "French": lambda month, _: f"nuages {FRENCH.split()[month - 1]}",
}


@pytest.mark.parametrize("naming", NAMINGS)
def test_names_of_bands_and_of_files(tmp_path, geotiff, rng, naming):
    order = rng.permutation(YEAR)
    names = [NAMINGS[naming](month, place) for place, month in enumerate(order)]
    values = order[:, None, None] + np.zeros((2, 2))
    assert corner(geotiff(tmp_path / "bands.tif", values, names=names)) == YEAR
    assert (
        corner([geotiff(tmp_path / f"{name}.tif", v) for name, v in zip(names, values, strict=True)]) == YEAR
    )


def test_a_thirteenth_layer_for_the_year_is_left_out(tmp_path, geotiff, monthly):
    values = np.array([*YEAR, 99.0])[:, None, None] + np.zeros((2, 2))
    assert corner(geotiff(tmp_path / "a.tif", values, names=[*MONTH_NAMES, "ANN"])) == YEAR
    assert corner(monthly(values).rename(month="time").assign_coords(time=200101 + np.arange(13))) == YEAR


def test_months_as_folders_as_variables_and_beside_their_year(tmp_path, geotiff):
    for month in YEAR:
        for name in (f"a/{month:02}/ghi.tif", f"b/srad{month}.tif", "b/srad_annual.tif"):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            geotiff(tmp_path / name, np.full((2, 2), month, "f4"))
    months = series(pd.date_range("2001", periods=12, freq="MS")).drop_vars("time")
    xr.Dataset({f"Band{month}": months[month - 1] for month in sorted(YEAR, key=str)}).to_netcdf(
        tmp_path / "c.nc"
    )
    assert [corner(tmp_path / name) for name in ("a", "b", "c.nc")] == [YEAR] * 3
    assert corner(f"{tmp_path}/c.nc:Band6") == [6]


def test_twelve_years_are_not_twelve_months(tmp_path, geotiff, monthly):
    values, years = np.array(YEAR)[:, None, None] + np.zeros((2, 2)), np.arange(2001, 2013)
    assert corner(geotiff(tmp_path / "a.tif", values, names=[f"ghi_{year}" for year in years])) == [6.5]
    assert corner(monthly(values).rename(month="time").assign_coords(time=years)) == [6.5]


@given(month=st.integers(1, 12), years=st.integers(1, 3), day=st.sampled_from([1, 15]))
def test_one_month_of_era5_never_serves_for_the_year(month, years, day):
    array = series([f"{2001 + i}-{month}-{day}" for i in range(years)], "valid_time", "ssrd")
    for source in (array, array[0]):
        with pytest.raises(InputError, match=f"holds only {MONTH_NAMES[month - 1]}"):
            open_raster(source)


def test_other_single_months(tmp_path, downloads, geotiff):
    files = [geotiff(tmp_path / name, np.ones((2, 2))) for name in ("wc2.1_5m_srad_06.tif", "ghi June.tif")]
    band = geotiff(tmp_path / "a.tif", np.ones((2, 2)), names=["2021-06"])
    for source in (downloads / "june_only.nc", *files, band):
        with pytest.raises(InputError, match="holds only June"):
            open_raster(source)
    assert corner(band, "elevation") == corner(band.rename(tmp_path / "annual.tif")) == [1]


def test_yearly_layers_are_annual_with_a_doubt_unless_they_have_bounds(recwarn):
    years = series(["2001", "2002"])
    with pytest.warns(SolargridWarning, match="in January. It is taken for the mean of whole years"):
        assert corner(years) == [1]
    bounded = years.to_dataset().assign(
        edges=(("time", "nv"), np.array([["2001", "2002"], ["2002", "2003"]], "M8[ns]"))
    )
    bounded.time.attrs["bounds"] = "edges"
    assert corner(bounded) == [1] and not recwarn


def test_months_are_those_of_the_files_time_zone(tmp_path):
    array = series(times := pd.date_range("2001", periods=12, freq="MS"))
    days = ("time", (times - times[0]).days, {"units": "days since 2001-01-01 00:00:00 +03:30"})
    array.assign_coords(time=days).to_netcdf(tmp_path / "a.nc")
    assert corner(tmp_path / "a.nc") == YEAR


def test_the_two_versions_of_era5_are_merged(downloads):
    stored = xr.load_dataarray(downloads / "era5_expver.nc")
    assert stored.isnull().any("time").all()
    expected = stored.sel(expver=1).fillna(stored.sel(expver=5)).groupby("time.month").mean()
    np.testing.assert_allclose(open_raster(downloads / "era5_expver.nc").read(), expected, rtol=1e-6)


def test_a_sum_dated_at_the_start_of_its_forecast():
    array = series(times := pd.date_range("2001", periods=12, freq="MS"), units="J m**-2")
    assert corner(array.assign_coords(time=times - pd.Timedelta(hours=6))) == YEAR


@needs_cdo
@pytest.mark.parametrize(
    ("options", "overcast"),
    [
        ("-f grb -setparam,164.128", 1),
        ("-f grb2 -setparam,1.6.0", 100),
        ("-f grb2 -ymonmean -setparam,1.6.0", 100),
    ],
)
def test_grib_made_by_cdo(tmp_path, options, overcast):
    (series(pd.date_range("2001-07", periods=18, freq="MS")) * overcast / 20).to_netcdf(tmp_path / "a.nc")
    subprocess.run(
        ["cdo", "-s", *options.split(), "a.nc", "a.grib"], check=True, cwd=tmp_path, capture_output=True
    )
    rasterio.shutil.copy(tmp_path / "a.grib", tmp_path / "a.tif")
    # These fields are uniform, which GDAL misreads in GRIB 1, and so also miscopies.
    for name in ("a.grib", "a.tif")[: 1 + ("grb2" in options)]:
        np.testing.assert_allclose(
            cloud_field(tmp_path / name, [], []).sample(10, 40)[:, 0] * 20, YEAR, atol=1e-3
        )


@needs_cdo
def test_a_grib_of_two_variables(tmp_path):
    series(pd.date_range("2001-07", periods=12, freq="MS")).to_netcdf(tmp_path / "a.nc")
    for code, operator in ((164, "-divc,20"), (169, "-copy")):
        command = ["cdo", "-s", "-f", "grb", f"-setparam,{code}.128", operator, "a.nc", f"{code}.grib"]
        subprocess.run(command, check=True, cwd=tmp_path, capture_output=True)
    (tmp_path / "both.grib").write_bytes(b"".join(path.read_bytes() for path in tmp_path.glob("1*.grib")))
    assert (
        corner(tmp_path / "both.grib", "radiation") == corner(f"{tmp_path}/both.grib:ssrd", "cloud") == YEAR
    )
    np.testing.assert_allclose(corner(tmp_path / "both.grib", "cloud"), np.array(YEAR) / 20, atol=1e-3)


def test_grib_means_over_a_month_made_by_gdal(tmp_path, geotiff):
    """GDAL dates these at the end of their interval, which is the first moment of the next month."""
    edges, content = pd.date_range("2001-07", periods=13, freq="MS"), b""
    for start, end in pairwise(edges):
        hours = (end - start).days * 24
        mean = f"6 1 2 0 0 0 0 1 0 1 0 0 255 0 0 {end.year} {end.month} 1 0 0 0 1 0 0 2 1 {hours} 255 0"
        options = {
            "IDS": f"REF_TIME={start:%Y-%m-%dT%H:%M:%SZ}",
            "PDS_PDTN": 8,
            "PDS_TEMPLATE_ASSEMBLED_VALUES": mean,
        }
        one = geotiff(tmp_path / "a.tif", np.full((2, 2), start.month, "f4"))
        rasterio.shutil.copy(one, tmp_path / "one.grb2", driver="GRIB", DISCIPLINE=0, **options)
        content += (tmp_path / "one.grb2").read_bytes()
    (tmp_path / "all.grb2").write_bytes(content)
    assert corner(tmp_path / "all.grb2") == YEAR and open_raster(tmp_path / "all.grb2").unit == "%"


def test_dates_as_numbers_as_the_copernicus_store_wrote_them(tmp_path):
    times = pd.date_range("2000-07", periods=24, freq="MS")
    series(times, "date").assign_coords(date=times.strftime("%Y%m%d").astype(int)).to_netcdf(
        tmp_path / "a.nc"
    )
    assert corner(tmp_path / "a.nc") == YEAR


@needs_cdo
def test_normals_that_cdo_split_by_month(tmp_path):
    series(pd.date_range("2000-07", periods=24, freq="MS")).to_netcdf(tmp_path / "all.nc")
    subprocess.run(["cdo", "-s", "splitmon", "-ymonmean", "all.nc", "m_"], cwd=tmp_path, check=True)
    assert corner(sorted(tmp_path.glob("m_*.nc"))) == YEAR
