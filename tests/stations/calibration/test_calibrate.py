import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solargrid as sg
from solargrid import radiation
from solargrid.radiation._geometry import daily_day_length, daily_extraterrestrial

RELATIVE = np.array([0.3, 0.5, 0.7, 0.4, 0.6, 0.8, 0.85, 0.75, 0.55, 0.65, 0.45, 0.35])
SUMMER = np.isin(np.arange(1, 13), range(4, 10))


@pytest.fixture(scope="module")
def network(station):
    """Two stations in the Sahara and two in the Low Countries; a is 0.02 higher from April to September."""
    places = [("01", 25, 10, "dry", 0.28), ("02", 26, 12, "dry", 0.28), ("03", 52, 5, "wet", 0.19)]
    places.append(("04", 51, 4, "wet", 0.19))
    return pd.concat(
        station(name, lat, lon, zone=zone, relative=RELATIVE, clearness=a + 0.02 * SUMMER + 0.5 * RELATIVE)
        for name, lat, lon, zone, a in places
    )


@pytest.mark.parametrize(
    ("by", "groups"), [("zone", ["dry", "wet"]), ("koppen", ["BWh", "Cfb"]), ("station", ["01", "04"])]
)
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_known_coefficients_are_found_saved_and_applied(network, tmp_path, by, groups, suffix):
    calibration = sg.calibrate(network, by=by, seasonal=True, shrink=False)
    found = calibration.table.set_index("group").loc[groups]
    np.testing.assert_allclose(found[["a", "b"]], [[a, 0.5] for a in (0.30, 0.28, 0.21, 0.19)])
    assert calibration.table.attrs["overall"]["cv_rmse_pct"] < 1e-6

    calibration.save(tmp_path / f"fit{suffix}")
    result = sg.estimate(network, coefficients=tmp_path / f"fit{suffix}")
    np.testing.assert_allclose(result["ghi_model"], result["ghi_measured"])


def test_other_stations_take_the_pooled_fit(network, station):
    calibration = sg.calibrate(network, by="station", shrink=False)
    pooled = calibration.table.set_index("group").loc[""]
    result = sg.estimate(station("new", relative=0.5), coefficients=calibration)
    np.testing.assert_allclose(
        result["ghi"][0], (pooled["a"] + pooled["b"] / 2) * radiation.monthly_extraterrestrial(30)
    )


def test_without_a_zone_column_zones_are_koppen_classes(network):
    with pytest.warns(sg.SolargridWarning, match="no zone column"):
        assert list(sg.calibrate(network.drop(columns="zone"), by="zone").table["group"]) == [
            "BWh",
            "Cfb",
            "",
        ]


@settings(max_examples=8)
@given(st.floats(0.15, 0.22), st.integers(1, 11))
def test_fewer_records_stay_nearer_the_default(station, a, count):
    table = station(relative=RELATIVE, clearness=a + 0.5 * RELATIVE)
    few, many = (sg.calibrate(rows).table.eval("a + b * 0.55").item() for rows in (table[:count], table))
    assert a + 0.275 < many < few < 0.525


def test_a_group_too_small_for_least_squares_takes_the_pooled_fit(network):
    with pytest.warns(sg.SolargridWarning, match=r"04 \(year\) has too few"):
        calibration = sg.calibrate(network[:-10], by="station", shrink=False)
    assert list(calibration.table["group"]) == ["01", "02", "03", ""]


def test_berlyand_and_hargreaves_are_fitted_too(station):
    cloud = 1 - RELATIVE
    table = station(
        lat=15, cloud_tenths=10 * cloud, ghi_kwh_m2_day=radiation.berlyand(cloud, 15, a=0.2, b=0.45)
    )
    calibration = sg.calibrate(table, model="berlyand", shrink=False)
    np.testing.assert_allclose(calibration.table[["a", "b"]], [[0.2, 0.45]])
    np.testing.assert_allclose(
        sg.estimate(table, coefficients=calibration)["ghi_model"][0], table["ghi_kwh_m2_day"]
    )

    table = station(tmin_c=10, tmax_c=10 + 16 * RELATIVE, clearness=0.19 * 4 * RELATIVE**0.5)
    assert sg.calibrate(table, model="hargreaves", shrink=False).table["a"].item() == pytest.approx(0.19)


def days_of(predictor, clearness):
    dates = pd.date_range("2001-01-01", periods=len(clearness))
    ghi = clearness * daily_extraterrestrial(40, dates.day_of_year)
    place = {"station": "A", "lat": 40, "lon": 20, "elevation_m": 0}
    return pd.DataFrame({**place, "date": dates, "ghi_kwh_m2_day": ghi, **predictor})


def test_a_year_of_days_is_shrunk_no_more_than_its_twelve_months():
    rng = np.random.default_rng(0)
    relative = rng.uniform(0, 0.9, 365)
    hours = relative * daily_day_length(40, np.arange(1, 366))
    days = days_of({"sunshine_h": hours}, 0.18 + 0.52 * relative + rng.normal(0, 0.05, 365))
    daily, monthly = (
        sg.calibrate(t).table.eval("a + b * 0.45").item() for t in (days, sg.read_stations(days))
    )
    assert 0.41 < daily < monthly + 0.003 < 0.44  # the truth is 0.414, and the default 0.475


def test_a_curve_fitted_to_days_is_unbiased_on_monthly_means():
    cloud = np.random.default_rng(0).beta(0.5, 0.5, 730)
    days = days_of({"cloud_pct": 100 * cloud}, 0.75 * (1 - 0.7 * cloud**2))
    result = sg.estimate(days, model="berlyand", coefficients=sg.calibrate(days, model="berlyand"))
    assert float(result["ghi"].sum() / result["ghi_measured"].sum()) == pytest.approx(1, abs=0.015)
    with pytest.raises(sg.InputError, match="every month lacks"):
        sg.calibrate(days[::2], model="berlyand")


def test_estimates_are_never_fitted_as_measurements(network, station):
    estimates = sg.estimate(pd.concat([network, station("05", 40, 8, zone="dry", relative=RELATIVE)]))
    assert sg.calibrate(estimates).table["n"].item() == 48


def test_a_poor_calibration_raises_the_standard_error(station):
    table = pd.concat(
        station(str(k), lon=50 + k, relative=RELATIVE, clearness=k + 0.4 * RELATIVE) for k in (0.15, 0.35)
    )
    calibrated = sg.estimate(table, coefficients=sg.calibrate(table))
    assert (calibrated["ghi_model_stderr"] > 2 * sg.estimate(table)["ghi_model_stderr"]).all()


def test_what_cannot_be_calibrated_is_refused(station, tables):
    for source, options, message in [
        (station(relative=0.5), {}, "needs measured radiation"),
        (tables / "yemen_stations.csv", {}, "--model berlyand"),
        (tables / "libya_stations_annual.csv", {}, "annual means only"),
        (station(relative=0.5, clearness=0.5), {"shrink": False}, "hardly differ"),
        (station(relative=0.5, clearness=0.5), {"model": "bird"}, "no coefficients"),
        (station(relative=0.5, clearness=0.5), {"by": "month"}, "Choose from pooled"),
    ]:
        with pytest.raises(sg.InputError, match=message):
            sg.calibrate(source, **options)
