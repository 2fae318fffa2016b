import json

import numpy as np
import pytest

import solargrid as sg


@pytest.fixture(scope="module")
def stations(scattered):
    return scattered(8, measured=np.arange(8) < 5)


@pytest.fixture(scope="module")
def validation(stations):
    return sg.validate(stations)


@pytest.mark.parametrize("method", ["cokriging", "ordinary", "idw", "first-guess"])
def test_a_hidden_station_is_predicted_by_a_fit_that_never_saw_it(stations, validation, method):
    model = sg.fit(stations[stations["station"] != "s2"], method=method)
    expected = model.predict(*stations.loc[24, ["lat", "lon", "elevation_m"]]).squeeze()
    found = validation.predictions.query(
        "scheme == 'leave-one-out' and method == @method and station == 's2'"
    )
    found = found.sort_values("month")
    np.testing.assert_allclose(found["predicted"], [expected["ghi_annual"], *expected["ghi"]], rtol=1e-5)
    np.testing.assert_allclose(
        found["stderr"], [expected["ghi_annual_stderr"], *expected["ghi_stderr"]], rtol=1e-3
    )
    np.testing.assert_allclose(found["observed"][1:], stations["ghi_kwh_m2_day"][24:36])


def test_scores_follow_from_the_predictions(validation):
    rows = validation.predictions.query("scheme == 'spatial-blocks' and method == 'idw' and month > 0")
    error, mean = rows["predicted"] - rows["observed"], rows["observed"].mean()
    score = validation.summary.set_index(["scheme", "method"]).loc["spatial-blocks", "idw"]
    expected = 100 * np.array([error.mean(), error.abs().mean(), np.sqrt((error**2).mean())]) / mean
    assert list(score[["bias_pct", "mae_pct", "rmse_pct"]]) == pytest.approx(expected)
    assert score["coverage_90"] == pytest.approx((error.abs() <= 1.645 * rows["stderr"]).mean())
    assert list(validation.by_station["station"]) == ["s0", "s1", "s2", "s3", "s4"]
    assert list(validation.by_month["month"]) == list(range(1, 13))


def test_it_says_whether_the_truth_is_measured(stations, validation):
    assert validation.truth == "measured"
    estimated = sg.validate(stations.drop(columns="ghi_kwh_m2_day"))
    assert estimated.truth == "estimated"
    assert "The truth is itself estimated" in str(estimated)


def test_an_informative_covariate_shows_in_the_contributions(scattered, raster):
    def bumps(lat, lon):
        return 0.04 * np.sin(7 * lat) * np.sin(7 * lon)

    result = sg.validate(scattered(9, extra=bumps), covariates=[raster(bumps, "haze")])
    gains = result.contributions.set_index("ingredient")["error_removed_pct"]
    assert "haze" in gains.idxmax()
    assert gains.max() > 30


def test_two_stations_are_too_few(scattered):
    with pytest.raises(sg.InputError, match="at least 3 stations"):
        sg.validate(scattered(2))


@pytest.mark.parametrize("name", ["yemen_stations.csv", "libya_stations_annual.csv"])
def test_the_command_prints_json_and_draws(run, tables, tmp_path, name):
    result = run("validate", tables / name, "--json", "--plot", tmp_path / "plot.png")
    scores = json.loads(result.stdout)
    assert len(scores["summary"]) == 8
    assert len(scores["by_station"]) == 5
    assert (tmp_path / "plot.png").stat().st_size > 50_000
    assert run("validate", tables / name, "--plot", tmp_path / "plot.png").exit_code == 2
