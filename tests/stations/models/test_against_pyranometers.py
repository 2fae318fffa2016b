import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

import solargrid as sg
from solargrid import radiation


@pytest.mark.parametrize(
    ("model", "limit"), [("angstrom", 5.2), ("bird", 6.5), ("berlyand", 9), ("hargreaves", 12)]
)
def test_uncalibrated_in_korea(korea, rmse, model, limit):
    assert rmse(sg.estimate(korea, model=model)["ghi"], korea["ghi"]) <= limit


def test_calibrated_in_korea_with_the_scored_station_left_out(korea, rmse):
    unseen = []
    for station in korea["station"].to_numpy():
        calibration = sg.calibrate(korea.drop_sel(station=station))
        unseen.append(
            sg.estimate(korea.sel(station=[station]), model="angstrom", coefficients=calibration)["ghi"]
        )
    error = rmse(np.vstack(unseen), korea["ghi"])
    assert error <= 4.6
    assert sg.calibrate(korea).table["cv_rmse_pct"].item() == pytest.approx(error, abs=1e-6)


@pytest.mark.parametrize("model", ["angstrom", "berlyand", "bird", "hargreaves"])
def test_90_percent_intervals_hold_over_two_networks(korea, shared, model):
    inside = []
    for stations in (korea, sg.read_stations(shared("networks/netherlands.csv"))):
        result = sg.estimate(stations, model=model)
        z = (abs(result["ghi"] - result["ghi_measured"]) / result["ghi_stderr"]).to_numpy()
        inside.extend(z[np.isfinite(z)] <= 1.645)
    assert 0.85 <= np.mean(inside) <= 0.99


def test_plain_least_squares_equals_scipy_on_daily_records(shared):
    path = shared("series/mannheim_daily.csv")
    days = pd.read_csv(path, parse_dates=["date"]).dropna(subset=["ghi_mj_m2_day", "sunshine_h"])
    day, lat = days["date"].dt.day_of_year, np.radians(49.509)
    delta = np.radians(23.45 * np.sin(np.radians(360 * (284 + day) / 365)))
    sunset = np.arccos(-np.tan(lat) * np.tan(delta))
    h0 = 24 / np.pi * 1367 * 0.0036 * (1 + 0.033 * np.cos(2 * np.pi * day / 365))
    h0 *= np.cos(lat) * np.cos(delta) * np.sin(sunset) + sunset * np.sin(lat) * np.sin(delta)
    line = linregress(days["sunshine_h"] / (24 / np.pi * sunset), days["ghi_mj_m2_day"] / h0)

    fit = sg.calibrate(path, shrink=False).table.iloc[0]
    assert fit["n"] == len(days)
    expected = [line.intercept, line.slope, line.intercept_stderr, line.stderr, line.rvalue**2]
    # The only difference: a day with slightly more sunshine than daylight counts as n/N = 1.
    np.testing.assert_allclose(
        fit[["a", "b", "a_stderr", "b_stderr", "r2"]].astype(float), expected, rtol=1e-4
    )
    shrunk = sg.calibrate(path).table.iloc[0]
    assert [shrunk["a"], shrunk["b"]] == pytest.approx([line.intercept, line.slope], abs=0.005)


def test_shrinking_beats_plain_least_squares_on_one_station(korea, rmse):
    errors = {True: [], False: []}
    for station in korea["station"].to_numpy()[::2]:
        others = korea.drop_sel(station=station)
        for shrink, found in errors.items():
            calibration = sg.calibrate(korea.sel(station=[station]), shrink=shrink)
            found.append(rmse(sg.estimate(others, coefficients=calibration)["ghi_model"], others["ghi"]))
    assert np.mean(errors[True]) < np.mean(errors[False])


def test_diffuse_needs_no_calibration_at_mannheim(shared, rmse):
    stations = sg.read_stations(shared("series/mannheim_daily.csv"))
    assert rmse(sg.estimate(stations.drop_vars("dhi"))["diffuse"], stations["dhi"]) < 8
    assert sg.estimate(stations).attrs["diffuse_factor"] == pytest.approx(1, abs=0.07)


def test_diffuse_measured_at_some_saudi_stations_corrects_the_others(shared):
    stations = sg.read_stations(shared("networks/saudi.csv"))
    hidden = np.arange(stations.sizes["station"]) % 4 > 0
    shown = stations.copy(deep=True)
    shown["dhi"][hidden] = np.nan

    def ratio(diffuse):
        return float(diffuse.where(stations["dhi"].notnull())[hidden].sum() / stations["dhi"][hidden].sum())

    clearness = stations["ghi"] / radiation.monthly_extraterrestrial(stations["lat"])
    assert ratio(stations["ghi"] * radiation.diffuse_fraction(clearness)) < 0.75
    result = sg.estimate(shown)
    assert ratio(result["diffuse"]) == pytest.approx(1, abs=0.06)
    np.testing.assert_array_equal(result["diffuse"].where(shown["dhi"].notnull()), shown["dhi"])
