import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import solargrid as sg
from solargrid import radiation

H0 = radiation.monthly_extraterrestrial(30)


def first(months, value):
    return [value] * months + [np.nan] * (12 - months)


@pytest.fixture(scope="module")
def patchy(station):
    """Each kind of record stops two months after the better one."""
    return station(
        clearness=first(2, 0.62),
        relative=first(4, 0.7),
        cloud_tenths=first(6, 3),
        tmax_c=first(8, 30),
        tmin_c=first(8, 14),
    )


def test_auto_takes_the_best_source_of_each_month(patchy):
    result = sg.estimate(patchy).squeeze()
    order = ["measured", "angstrom", "berlyand", "hargreaves", "", ""]
    assert list(result["source"].to_numpy()) == list(np.repeat(order, 2))
    clearness = [0.62, 0.25 + 0.5 * 0.7, 0.79 * (1 - 0.38 * 0.3 - 0.38 * 0.09), 0.16 * 4, np.nan, np.nan]
    np.testing.assert_allclose(result["ghi"] / H0, np.repeat(clearness, 2))
    assert (np.diff((result["ghi_stderr"] / H0)[:8:2]) > 0).all()
    assert np.isnan(result["ghi_annual"])  # eight months are not a year


def test_the_model_is_kept_beside_the_measurement(patchy):
    january = sg.estimate(patchy).squeeze().sel(month=1)
    assert january["model_source"] == "angstrom"
    assert [january["ghi_measured"] / H0[0], january["ghi_model"] / H0[0]] == pytest.approx([0.62, 0.6])


def test_a_named_model_replaces_measurements_and_can_be_undone(patchy):
    named = sg.estimate(patchy, model="hargreaves")
    np.testing.assert_allclose((named["ghi"] / H0)[0, :8], 0.64)
    xr.testing.assert_identical(sg.estimate(named), sg.estimate(patchy))


def test_the_input_is_not_changed(patchy):
    stations = sg.read_stations(patchy)
    before = stations.copy(deep=True)
    sg.estimate(stations, model="angstrom", coefficients=(0.2, 0.5))
    xr.testing.assert_identical(stations, before)


def test_height_raises_only_the_default_of_auto(station):
    peak = station(elevation_m=3000, relative=1.0)
    np.testing.assert_allclose(sg.estimate(peak)["ghi"][0] / H0, 0.75 + 2e-5 * 3000)  # FAO-56, equation 37
    dull = sg.estimate(station(elevation_m=3000, relative=0.25))["ghi"][0] / H0
    np.testing.assert_allclose(dull, 0.75 * 0.37 + 0.25 * 0.81)  # the overcast sky gains twice as much
    for options in ({"model": "angstrom"}, {"coefficients": "fao"}):
        np.testing.assert_allclose(sg.estimate(peak, **options)["ghi"][0] / H0, 0.75)
    assert (sg.estimate(peak)["ghi_stderr"] > sg.estimate(station(relative=1.0))["ghi_stderr"]).all()


@pytest.mark.parametrize("model", ["auto", "angstrom", "berlyand", "bird", "hargreaves"])
def test_polar_night_is_zero_even_if_left_blank(station, model):
    weather = {"relative": 0.3, "cloud_okta": 6, "temp_c": -3, "tmax_c": 0, "tmin_c": -6, "rh_pct": 75}
    result = sg.estimate(station(lat=78.2, lon=15.6, **weather)[:11], model=model).squeeze()
    assert list(result["ghi"].sel(month=[1, 12]).to_numpy()) == [0, 0]
    # Sunshine is known to be zero in the dark, so Ångström-Prescott has its input.
    assert result["source"].sel(month=12) == ("angstrom" if model in ("auto", "angstrom") else "polar_night")
    assert np.isfinite(result[["ghi_annual", "ghi_annual_stderr", "diffuse"]].to_dataarray()).all()


@pytest.mark.parametrize("model", ["auto", "berlyand"])
def test_the_cloud_grid_stands_in_for_a_station_without_data(station, model):
    table = pd.concat([station("A", 15, 44, cloud_tenths=2), station("B", 15, 50)])
    result = sg.estimate(table, model=model)
    assert [set(row) for row in result["source"].to_numpy()] == [{"berlyand"}, {"berlyand_grid"}]
    # The grid's node at 15°N 50°E has 2.8 tenths in January.
    assert result["ghi"][1, 0] * 1000 / 24 == pytest.approx(
        269 * (1 - 0.39 * 0.28 - 0.38 * 0.28**2), rel=1e-3
    )
    with pytest.warns(sg.SolargridWarning, match="No radiation for B"):
        assert sg.estimate(table, model=model, cloud=False)["ghi"][1].isnull().all()


def test_a_wrong_cloud_grid_is_refused_even_if_unneeded(station):
    with pytest.raises(sg.InputError, match=r"absent\.nc"):
        sg.estimate(station(relative=0.7), cloud="absent.nc")


@pytest.mark.parametrize(
    ("model", "message"),
    [("bird", "humidity"), ("hargreaves", "tmax_c"), ("berlyand", "--cloud"), ("perez", "Choose from auto")],
)
def test_a_model_without_inputs_is_refused(station, model, message):
    with pytest.raises(sg.InputError, match=message):
        sg.estimate(station(relative=0.7), model=model)


def test_annual_means_give_annual_estimates():
    table = pd.DataFrame({"station": ["A", "B"], "lat": 30, "lon": [50, 51], "elevation_m": 0})
    result = sg.estimate(table.assign(ghi_kwh_m2_day=[5.5, np.nan], sunshine_h=9))
    assert "month" not in result.dims
    assert list(result["source"].to_numpy()) == ["measured", "angstrom"]
    assert result["ghi_annual"][0] == 5.5
    assert result["ghi_annual"][1] == pytest.approx((0.25 + 0.5 * 9 / 12) * H0.mean(), rel=2e-3)
    xr.testing.assert_identical(sg.estimate(result), result)


def test_bird_uses_the_pressure_at_the_station(station):
    weather = {"elevation_m": 2000, "relative": 0.8, "temp_c": 15, "rh_pct": 40}
    by_height, measured, reduced = (
        sg.estimate(station(**weather, **pressure), model="bird")["ghi"]
        for pressure in ({}, {"pressure_hpa": 795}, {"pressure_msl_hpa": 1013})
    )
    np.testing.assert_allclose(measured, by_height, rtol=1e-4)
    np.testing.assert_allclose(reduced, by_height, rtol=1e-4)
    assert (by_height > sg.estimate(station(**weather | {"elevation_m": 0}), model="bird")["ghi"]).all()


@settings(max_examples=12)
@given(st.floats(-80, 80), st.floats(0.2, 1), st.sampled_from([None, "libya-seasonal:tripoli", (1.0, 1.5)]))
def test_estimates_and_their_parts_stay_physical(station, lat, relative, coefficients):
    result = sg.estimate(station(lat=lat, relative=relative), coefficients=coefficients).squeeze()
    assert (result["ghi"] <= radiation.monthly_extraterrestrial(lat) + 1e-12).all()
    assert (result[["ghi", "beam", "diffuse", "ghi_stderr"]].to_dataarray() >= 0).all()


def test_auto_loads_neither_pvlib_nor_matplotlib(tables):
    code = (
        "import sys, solargrid; solargrid.estimate(sys.argv[1]); "
        "print(sorted({'pvlib', 'matplotlib'} & set(sys.modules)))"
    )
    ran = subprocess.run([sys.executable, "-c", code, tables / "isfahan_climate.csv"], capture_output=True)
    assert ran.stdout.strip() == b"[]"
