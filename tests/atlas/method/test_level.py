"""Who sets the map's level: the background, the stations, or the user's own map."""

import json

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr

import solargrid as sg
from solargrid._fields.background import background_field
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation import monthly_day_length, monthly_extraterrestrial

LAT, LON = np.random.default_rng(0).uniform([38, -6], [41.5, -2], (15, 2)).T  # central Spain
MIDDLE = [39.7], [-4.0]


@pytest.fixture(scope="module")
def alone():
    return sg.fit()


@pytest.fixture(scope="module")
def network(alone):
    """Stations whose values of one kind come out at a multiple of the background."""
    points, top = alone.predict(LAT, LON), monthly_extraterrestrial(LAT)

    def make(kind, factor):
        k = factor * points["ghi"].to_numpy() / top
        columns = {
            "measured": {"ghi_kwh_m2_day": k * top},
            "sunshine": {"sunshine_h": ((k - 0.25) / 0.5).clip(0, 1) * monthly_day_length(LAT)},
            "cloud": {"cloud_tenths": 10 * (np.sqrt(0.25 + (1 - k / 0.79) / 0.38) - 0.5)},
            "temperature": {"tmin_c": 0 * k + 8, "tmax_c": 8 + (k / 0.16) ** 2},
        }[kind]
        places = {
            "station": [f"s{i}" for i in range(15)],
            "lat": LAT,
            "lon": LON,
            "elevation_m": points["elevation"],
        }
        table = pd.DataFrame({name: np.repeat(np.array(values), 12) for name, values in places.items()})
        return table.assign(
            month=np.tile(range(1, 13), 15), **{name: v.ravel() for name, v in columns.items()}
        )

    return make


def level(model):
    return model.predict(*MIDDLE)["ghi_annual"].item()


@pytest.mark.parametrize(
    ("kind", "least", "most"),
    [("measured", 0.95, 1.05), ("sunshine", 0.5, 0.95), ("cloud", 0.15, 0.6), ("temperature", 0, 0.15)],
)
def test_stations_overrule_the_background_as_far_as_they_are_sure(network, kind, least, most):
    followed = (level(sg.fit(network(kind, 0.9))) / level(sg.fit(network(kind, 1))) - 1) / -0.1
    assert least < followed < most


def test_a_named_model_sets_the_level_alone(alone, network):
    model = sg.fit(network("temperature", 0.8), model="hargreaves")
    assert level(model) / level(alone) == pytest.approx(0.8, abs=0.01)


@pytest.mark.parametrize("factor", [0.75, 1.25])
def test_a_network_that_is_wrong_together_is_not_the_truth(alone, network, factor):
    table = network("measured", factor)
    with pytest.warns(sg.SolargridWarning, match="share an error.*keep_outliers=True"):
        model = sg.fit(table)
    assert model.parameters["common_errors"]["measured"] == pytest.approx(factor - 1, abs=0.01)
    assert level(model) == pytest.approx(level(alone), rel=0.02)
    assert level(sg.fit(table, keep_outliers=True)) == pytest.approx(factor * level(alone), rel=0.02)
    scores = sg.validate(table[:48])
    assert scores.truth == "doubtful"
    assert "not taken for the truth" in str(scores)


def test_sunshine_sets_the_level_beside_pyranometers_that_are_wrong_together(network):
    sunshine = network("sunshine", 0.9)
    both = sunshine.assign(ghi_kwh_m2_day=network("measured", 0.65)["ghi_kwh_m2_day"])
    assert level(sg.fit(both)) == pytest.approx(level(sg.fit(sunshine)), rel=0.02)


def test_dropping_the_brightest_values_does_not_clear_the_rest(tables):
    stations = sg.read_stations(tables / "yemen_stations.csv", drop_suspect=True)
    assert abs(sg.fit(stations).parameters["level"]) < 0.05


def test_the_yemen_table_gives_the_level_of_the_saudi_pyranometers_next_door(shared, tables):
    saudi = pd.read_csv(shared("networks/saudi.csv")).query("lat < 19.5")
    places = saudi.groupby("station")[["lat", "lon", "elevation_m"]].first()
    truth = saudi.pivot(index="station", columns="month", values="ghi_mj_m2_day") @ MONTH_WEIGHTS / 3.6
    found = sg.fit(tables / "yemen_stations.csv").predict(*places.T.to_numpy())
    assert found["ghi_annual"].mean() / truth.mean() == pytest.approx(1, abs=0.07)
    assert (
        np.abs(found["ghi_annual"].to_numpy() - truth) < 1.645 * found["ghi_annual_stderr"].to_numpy()
    ).sum() >= 5


def test_the_demo_is_near_the_global_solar_atlas(shared, run, tmp_path):
    assert run("demo", "--no-plots", "--resolution", 0.1, "--out", tmp_path).exit_code == 0
    with sg.read_atlas(tmp_path) as ours, xr.open_dataarray(shared("grids/gsa_ghi_annual.tif")) as theirs:
        ratio = ours["ghi_annual"] / theirs[0].interp(x=ours["x"], y=ours["y"])
        assert np.sqrt(((ratio - 1) ** 2).mean()) < 0.035


def test_without_stations_the_map_is_the_background_and_says_so(run, alone, tmp_path):
    result = run("map", "--region", "Oman", "--resolution", 0.25, "--no-plots", "--out", tmp_path)
    assert "No station was given" in result.stderr
    assert "No station" in json.loads((tmp_path / "run.json").read_text("utf-8"))["notes"][0]
    with sg.read_atlas(tmp_path) as atlas:
        xr.testing.assert_allclose(atlas["ghi"], alone.grid("Oman", 0.25)["ghi"])
        assert 0.02 < (atlas["ghi_annual_stderr"] / atlas["ghi_annual"]).median() < 0.06
    assert level(sg.fit(tmp_path / "stations.nc")) == level(alone)
    assert "--region" in run("map", "--out", tmp_path / "other").stderr
    with pytest.raises(sg.InputError, match="--model needs stations"):
        sg.fit(model="angstrom")


def own_map(values, step):
    lat, lon = np.arange(38, 42, step), np.arange(-6, -2, step)
    coords = {"month": range(1, 13)} if np.ndim(values) else {}
    coords |= {
        "lat": ("lat", lat, {"units": "degrees_north"}),
        "lon": ("lon", lon, {"units": "degrees_east"}),
    }
    cells = np.multiply.outer(values, np.ones((len(lat), len(lon))))
    return xr.DataArray(cells, coords, list(coords), "ghi", {"units": "kWh/m2/day"})


def test_an_annual_map_gives_the_level_and_a_monthly_one_the_seasons():
    months = 0.5 * monthly_extraterrestrial(39.7)
    annual, monthly = own_map(4.4, 0.02), own_map(months, 0.5)
    shape = background_field().sample(*MIDDLE)[:, 0] * monthly_extraterrestrial(39.7)
    for maps, seasons in (([annual], shape), ([annual, monthly], months), ([monthly, annual], months)):
        found = sg.fit(background=maps).predict(*MIDDLE)
        assert found["ghi_annual"].item() == pytest.approx(4.4, rel=0.005)
        np.testing.assert_allclose(found["ghi"][0] / 4.4, seasons / (seasons @ MONTH_WEIGHTS), rtol=0.01)


def test_beyond_the_users_map_the_bundled_background_takes_over_smoothly(alone):
    with pytest.warns(sg.SolargridWarning, match="has data for .* of the region"):
        ours = sg.fit(background=own_map(4.0, 0.02)).grid((-3, 39.5, -0.6, 39.54), 0.02)
    ratio = (ours["ghi_annual"] / alone.grid((-3, 39.5, -0.6, 39.54), 0.02)["ghi_annual"])[0].to_numpy()
    assert ratio[0] < 0.87
    assert ratio[-1] == pytest.approx(1)
    assert np.abs(np.diff(ratio)).max() < 0.02


def test_the_command_takes_the_satellite_maps_and_records_them(run, shared, tmp_path):
    files = [shared(f"grids/{name}.tif") for name in ("gsa_ghi_annual", "nasa_sse_ghi_monthly")]
    options = ["--region", "Kuwait", "--resolution", 0.05, "--no-plots", "--out", tmp_path]
    assert run("map", "--background", files[0], "--background", files[1], *options).exit_code == 0
    record = json.loads((tmp_path / "run.json").read_text("utf-8"))
    assert {item["name"] for item in record["inputs"]} == {file.name for file in files}
    with rasterio.open(files[0]) as theirs, rasterio.open(tmp_path / "ghi_annual.tif") as ours:
        assert next(ours.sample([(47.5, 29.5)])) == pytest.approx(
            next(theirs.sample([(47.5, 29.5)])), rel=0.005
        )
