"""Networks that break other tools."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solargrid as sg

METHODS = ["cokriging", "ordinary", "idw", "first-guess"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("apart", [0, 0.00009])
def test_two_stations_at_one_point_or_ten_metres_apart_are_averaged(table, physical, method, apart):
    model = sg.fit(table([23, 23 + apart, 24], [-5, -5, -4], [0.58, 0.62, 0.60]), method=method)
    assert physical(model.predict([23, 23.01], [-5, -5], 200)) == pytest.approx(0.60, abs=0.015)


@pytest.mark.parametrize("method", METHODS[:3])
def test_identical_values_give_a_flat_map(table, physical, method):
    random = np.random.default_rng(0)
    model = sg.fit(table(random.uniform(20, 25, 15), random.uniform(-8, -2, 15), 0.6, 300), method=method)
    assert physical(model.grid((-7, 21, -3, 24), 0.25)) == pytest.approx(0.6, abs=0.008)


def test_collinear_stations(table, physical):
    model = sg.fit(table(np.full(8, 23), np.linspace(-8, -2, 8), np.linspace(0.55, 0.65, 8)))
    on, off = (model.predict([lat], [-5], 200) for lat in (23, 25))
    assert physical(on) == pytest.approx(0.6, abs=0.005)
    assert physical(off) == pytest.approx(0.6, abs=0.04)
    assert (off["ghi_annual_stderr"] > 1.3 * on["ghi_annual_stderr"]).all()


def test_a_missing_month_is_filled_from_the_rest_of_the_year_and_is_less_sure(scattered, physical):
    stations = scattered(12)
    stations.loc[stations["station"] == "s0", "ghi_kwh_m2_day"] *= 1.06
    place = stations.loc[0, ["lat", "lon", "elevation_m"]]
    whole = sg.fit(stations).predict(*place)
    gappy = sg.fit(stations.drop(index=[5, 6, 7, 14, 40, 41])).predict(*place)
    assert physical(gappy) == pytest.approx(physical(whole), abs=0.012)
    rise = (gappy["ghi_stderr"] / whole["ghi_stderr"]).squeeze()
    assert rise.sel(month=7) > 1.04 * rise.sel(month=1)


def test_a_month_that_nobody_has_is_guessed_with_a_warning_and_a_wide_error(scattered, physical):
    stations = scattered(12)
    with pytest.warns(sg.SolargridWarning, match="No station has a value for July"):
        result = sg.fit(stations[stations["month"] != 7]).predict([22], [-5])
    assert physical(result)[6] == pytest.approx(0.59, abs=0.05)
    assert result["ghi_stderr"].sel(month=7) > 1.3 * result["ghi_stderr"].sel(month=5)


def test_covariates_in_exact_proportion(scattered, raster, physical):
    def bumps(lat, lon):
        return np.sin(7 * lat) * np.sin(7 * lon)

    stations, one = scattered(25, extra=lambda lat, lon: 0.03 * bumps(lat, lon)), raster(bumps)
    once, twice = (
        sg.fit(stations, covariates=given).grid((-6, 22, -4, 23), 0.1) for given in ([one], [one, 3 * one])
    )
    assert physical(twice) == pytest.approx(physical(once), abs=0.003)


def test_stations_either_side_of_180_are_neighbours(table, physical):
    lat, clearness = [-17, -17, -12, -12], [0.6, 0.6, 0.45, 0.45]
    signed, wrapped = (
        sg.fit(table(lat, lon, clearness, 5)) for lon in ([179, -179, 170, -170], [179, 181, 170, 190])
    )
    result = signed.predict([-17] * 3, [180, -180, 179.999], 0)
    assert physical(result) == pytest.approx(0.6, abs=0.04)
    assert np.ptp(physical(result), axis=1).max() < 1e-4
    np.testing.assert_allclose(wrapped.predict([-17], [180], 0)["ghi"], result["ghi"][:1], rtol=1e-5)
    atlas = signed.grid((178, -18, -178, -16), 0.1)
    assert atlas.sizes["x"] == 40
    assert np.abs(np.diff(physical(atlas)[..., 19:21])).max() < 0.02


def test_a_region_across_the_prime_meridian_has_no_seam(table, physical):
    atlas = sg.fit(table([20, 21, 22], [-1.5, 1.5, 359.5], [0.6, 0.65, 0.62])).grid((-1, 20, 1, 22), 0.05)
    steps = np.abs(np.diff(physical(atlas))).mean(axis=(0, 1))
    assert steps[19] < 1.5 * max(steps[18], steps[20])


def test_polar_night_at_78_north(table, physical):
    model = sg.fit(table([78.2, 78.9, 77.0], [15.6, 11.9, 15.5], [0.45, 0.47, 0.43], 10))
    atlas = model.grid((12, 77, 18, 79), 0.25)
    physical(atlas)
    assert (atlas["ghi"].sel(month=12) == 0).all()
    assert (atlas["ghi"].sel(month=6) > 4).all()
    assert (atlas["ghi_annual_stderr"] > 0).all()


def test_southern_seasons_are_reversed_and_heights_gain_in_the_southern_winter(table, physical):
    model = sg.fit(table([-30, -31, -32], [24, 26, 23], 0.6, 1200))
    result = model.predict([-31, -31], [24.5, 24.5], [1200, 2500])
    assert result["ghi"].sel(month=12)[0] > 2 * result["ghi"].sel(month=6)[0]
    gain = np.diff(physical(result))[:, 0]
    assert gain[5] > gain[11] + 0.01


def test_no_runaway_far_above_the_highest_station(table, physical):
    heights = np.linspace(0, 600, 12)
    random = np.random.default_rng(1)
    model = sg.fit(
        table(random.uniform(22, 23, 12), random.uniform(-6, -5, 12), 0.55 + heights / 5000, heights)
    )
    result = model.predict([22.5] * 3, [-5.5] * 3, [500, 2000, 5600])
    assert physical(result).mean(axis=0).max() < 0.82  # the stations' own gradient would give 1.67
    assert (np.diff(result["ghi_annual_stderr"]) > 0).all()


def test_the_error_grows_away_from_the_data(table):
    model = sg.fit(table([23, 23.5, 22.6], [-7, -7.2, -7.4], [0.6, 0.61, 0.62], 300))
    assert (
        np.diff(model.predict(np.full(5, 23), [-7, -6.5, -6, -4.5, -3], 300)["ghi_annual_stderr"]) > 0
    ).all()


def test_no_spike_at_a_station(scattered):
    stations = scattered(15)
    lat, lon = stations.loc[0, ["lat", "lon"]]
    result = sg.fit(stations).predict([lat, lat + 1e-4], [lon, lon], 300)
    for array in result.data_vars.values():
        np.testing.assert_allclose(array[0], array[1], rtol=1e-3)


@given(st.integers(0, 10_000), st.integers(1, 9), st.sampled_from(METHODS))
def test_any_network_gives_a_physical_map(table, physical, seed, count, method):
    random = np.random.default_rng(seed)
    south, west = random.uniform(-85, 80), random.uniform(-180, 175)
    lat, lon = south + random.uniform(0, 4, count), west + random.uniform(0, 4, count)
    clearness = np.where(random.random((count, 12)) < 0.2, np.nan, random.uniform(0.3, 0.7, (count, 12)))
    stations = table(lat, lon, clearness, random.uniform(0, 3000, count), random.random(count) < 0.5)
    physical(sg.fit(stations, method=method, cloud=False).grid((west, south, west + 4, south + 4), 1))
