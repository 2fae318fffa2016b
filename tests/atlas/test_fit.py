import json
import pickle

import numpy as np
import pandas as pd
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from pykrige.ok3d import OrdinaryKriging3D

import solargrid as sg
from solargrid._kriging.space import directions
from solargrid.radiation import monthly_extraterrestrial

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def test_results_are_cf_datasets_whose_year_is_the_mean_of_the_months(sahara, tmp_path):
    points = sahara.predict([22, 23], [-5, -4], [np.nan, 450])
    assert points["ghi"].dims == ("station", "month")
    assert 100 < points["elevation"][0] < 600
    assert points["elevation"][1] == 450
    np.testing.assert_allclose(points["ghi_annual"], np.average(points["ghi"], axis=1, weights=DAYS))
    share = points["ghi_annual_stderr"] / np.average(points["ghi_stderr"], axis=1, weights=DAYS)
    assert ((share > 0.4) & (share < 1)).all()  # independent months would give 0.29
    for result in (points, sahara.grid((-6, 22, -5, 23), 0.5)):
        assert result.rio.crs.to_epsg() == 4326
        result.to_netcdf(tmp_path / "result.nc")
        with xr.open_dataset(tmp_path / "result.nc") as back:
            np.testing.assert_array_equal(back["ghi"], result["ghi"])


def test_one_station_sets_the_level_and_the_user_is_told(table, physical):
    with pytest.warns(sg.SolargridWarning, match="One station is too few to learn a spatial pattern"):
        model = sg.fit(table(23, -5, 0.55))
    assert physical(model.predict(23, -5, 200)) == pytest.approx(0.55, abs=0.01)
    assert np.nanstd(model.grid()["ghi_annual"]) > 0


def test_annual_means_give_annual_maps(tables):
    with pytest.warns(sg.SolargridWarning, match="annual maps only"):
        atlas = sg.fit(tables / "libya_stations_annual.csv").grid("Libya", 0.5)
    assert set(atlas.data_vars) == {"ghi_annual", "ghi_annual_stderr"}
    assert 5 < atlas["ghi_annual"].min() < atlas["ghi_annual"].max() < 9.5


def test_a_few_pyranometers_remove_the_station_models_bias(scattered):
    truth, stations = scattered(30), scattered(30, measured=np.arange(30) < 3)
    stations["sunshine_h"] *= 1.1
    places = truth[truth["month"] == 1].iloc[3:]
    expected = truth["ghi_kwh_m2_day"].to_numpy().reshape(-1, 12)[3:]
    both, estimates = sg.fit(stations), sg.fit(stations, model="angstrom")
    mixed, alone = (model.predict(places["lat"], places["lon"], 300) for model in (both, estimates))
    assert (alone["ghi"] / expected).mean() > 1.05
    assert np.abs(mixed["ghi"] / expected - 1).mean() < 0.012
    assert both.parameters["secondary"]["bias"]["angstrom"] == pytest.approx(0.042, abs=0.008)
    # Without a pyranometer the error must be wide enough to hold that bias.
    assert (np.abs(alone["ghi"] - expected) < 1.645 * alone["ghi_stderr"]).mean() > 0.9


def test_estimated_stations_are_taken_as_they_are(tables):
    stations = sg.estimate(tables / "yemen_stations.csv", model="berlyand")
    assert sg.fit(stations).parameters["variables"] == {"berlyand": 5}
    assert sg.fit(stations, model="auto").parameters["variables"] == {"measured": 5}


def test_the_yemen_grid_is_the_default_and_reaches_socotra(tables):
    with_grid, without = (
        sg.fit(tables / "yemen_stations.csv", model="berlyand", cloud=c) for c in (None, False)
    )
    assert with_grid.parameters["first_guess"]["cloud"] > 0
    assert without.parameters["first_guess"]["cloud"] is None
    assert 4.5 < with_grid.grid("Yemen", 0.1)["ghi_annual"].sel(y=12.5, x=53.9, method="nearest") < 7
    with pytest.raises(sg.InputError, match="--cloud none"):
        with_grid.grid("Iran")


def test_a_sensor_that_reads_low_is_reported_and_left_out(scattered):
    stations = scattered(12)
    place = stations.loc[0, ["lat", "lon", "elevation_m"]]
    sound = sg.fit(stations).predict(*place)["ghi_annual"]
    stations.loc[stations["station"] == "s0", "ghi_kwh_m2_day"] *= 0.75
    with pytest.warns(sg.SolargridWarning, match=r"s0 reads 2\d% low"):
        model = sg.fit(stations)
    assert model.predict(*place)["ghi_annual"] / sound == pytest.approx(1, abs=0.02)
    assert sg.fit(stations, keep_outliers=True).predict(*place)["ghi_annual"] / sound < 0.92


def test_a_dull_place_whose_sunshine_agrees_is_no_outlier(scattered):
    stations = scattered(12, extra=lambda lat, lon: -0.15 * (lat == lat[0]), measured=np.arange(12) < 11)
    assert sg.fit(stations).parameters["outliers"] == {}
    assert list(sg.fit(stations.drop(columns="sunshine_h")).parameters["outliers"]) == ["s0"]


def haze(lat, lon):
    return 0.04 * np.sin(5 * lat) * np.sin(5 * lon)


def satellite(lat, lon):
    """In W/m², and 15 % too high."""
    top = monthly_extraterrestrial(lat[:, 0]).T[..., None]
    return (0.6 + 0.02 * np.sin(lat / 2) + 0.01 * np.cos(lon) + haze(lat, lon)) * top * 1.15 / 0.024


@pytest.mark.parametrize(
    ("function", "use", "most"),
    [
        (lambda lat, lon: np.random.default_rng(0).normal(5, 1, lat.shape), "none", 1.03),
        (lambda lat, lon: 0 * lat + 3, "none", 1.03),
        (lambda lat, lon: -haze(lat, lon), "drift", 0.5),
        (satellite, "radiation", 0.5),
    ],
)
def test_a_covariate_is_used_only_if_it_helps(scattered, raster, function, use, most):
    stations, hidden = scattered(15, extra=haze), scattered(60, seed=1, extra=haze)
    places, truth = hidden[hidden["month"] == 1], hidden["ghi_kwh_m2_day"].to_numpy().reshape(-1, 12)
    models = sg.fit(stations, covariates=[raster(function)]), sg.fit(stations)
    errors = [
        np.sqrt(((m.predict(places["lat"], places["lon"], 300)["ghi"] - truth) ** 2).mean()) for m in models
    ]
    assert errors[0] / errors[1] < most
    assert models[0].parameters["first_guess"]["covariates"][0]["use"] == use


def test_stations_beyond_a_covariate_are_left_out_and_a_region_beyond_it_is_refused(scattered, raster):
    with pytest.warns(sg.SolargridWarning, match="of the 20 stations lie outside"):
        model = sg.fit(scattered(20), covariates=raster(haze).sel(lon=slice(-10, -5)))
    with pytest.raises(sg.InputError, match="extra"):
        model.grid((-4, 21, -2, 23))


def test_a_fixed_covariance_gives_textbook_ordinary_kriging(scattered):
    stations, fixed = scattered(10), {"family": "spherical", "range_km": 400, "sill": 4e-4, "nugget": 1e-4}
    model = sg.fit(stations, method="ordinary", covariance=fixed)
    june = stations[stations["month"] == 6]
    clearness = june["ghi_kwh_m2_day"] / monthly_extraterrestrial(june["lat"])[:, 5]
    points = 6371 * directions(june["lat"].to_numpy(), june["lon"].to_numpy())
    oracle = OrdinaryKriging3D(*points, clearness, "spherical", {"psill": 4e-4, "range": 400, "nugget": 1e-4})
    mean, variance = oracle.execute("points", *(6371 * directions(np.array([22.0]), np.array([-5.0]))))
    ours = model.predict(22, -5).sel(month=6) / monthly_extraterrestrial(22)[5]
    assert ours["ghi"].item() == pytest.approx(mean[0], rel=1e-6)
    assert ours["ghi_stderr"].item() == pytest.approx(np.sqrt(variance[0]), rel=1e-5)
    assert "spherical, range 400 km" in str(model)


def test_a_model_explains_itself_and_its_covariance_can_be_given_back(sahara):
    assert "Co-kriging of monthly clearness at 20 stations" in str(sahara)
    assert "correlation halves in" in str(sahara)
    fitted = json.loads(json.dumps(sahara.parameters))["covariance"]
    again = sg.fit(sahara.stations, covariance=fitted).parameters["covariance"]
    assert again.pop("family") == fitted.pop("family")
    assert again == pytest.approx(fitted, rel=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "splines"}, "Choose from cokriging"),
        ({"covariance": "range_km=-3"}, "range_km is '-3'"),
        ({"covariance": {"range": 3}}, "Unknown covariance parameter 'range'"),
        ({"covariance": "linear"}, "Unknown covariance family"),
        ({"covariance": "spherical", "method": "idw"}, "no covariance to fix"),
        ({"dem": "nowhere.tif"}, "nowhere.tif"),
    ],
)
def test_bad_options_are_named(sahara, options, message):
    with pytest.raises(sg.InputError, match=message):
        sg.fit(sahara.stations, **options)


@pytest.mark.parametrize(
    ("point", "message"),
    [
        (([95], [0]), "lat of point 1 is 95"),
        (([22, 23], [0]), "2 for lat, 1 for lon"),
        (([22], [np.nan]), "lon of point 1"),
        (([22], [0], [-9999]), "elevation of point 1"),
        ((["north"], [0]), "lat must be numbers"),
    ],
)
def test_bad_points_are_named(sahara, point, message):
    with pytest.raises(sg.InputError, match=message):
        sahara.predict(*point)


def test_selections_that_cannot_be_fitted_are_refused(sahara):
    with pytest.raises(sg.InputError, match="no station"):
        sg.fit(sahara.stations.isel(station=[]))
    with pytest.raises(sg.InputError, match="Keep all the variables"):
        sg.fit(sahara.stations[["ghi", "source"]])


def test_a_model_and_its_atlas_can_be_pickled(sahara):
    atlas = sahara.grid(resolution=1)
    model, copy = pickle.loads(pickle.dumps((sahara, atlas)))
    xr.testing.assert_identical(model.grid(resolution=1), copy)


def test_warnings_point_at_the_callers_line(tables):
    with pytest.warns(sg.SolargridWarning) as heard:
        sg.fit(tables / "libya_stations_annual.csv").grid("Kenya", 1)
    assert {each.filename for each in heard if each.category is sg.SolargridWarning} == {__file__}


def test_twins_without_a_nugget_are_named(scattered):
    stations = scattered(6)
    twin = stations[:12].assign(station="twin", ghi_kwh_m2_day=1.03 * stations["ghi_kwh_m2_day"][:12])
    with pytest.warns(sg.SolargridWarning, match="s0 and twin are at nearly the same place"):
        sg.fit(pd.concat([stations, twin]), covariance="nugget=0")


def test_a_short_record_weighs_less(scattered):
    """One station reads 6 % high. The others have twenty years."""
    normals, random = scattered(10), np.random.default_rng(0)
    normals.loc[:11, "ghi_kwh_m2_day"] *= 1.06
    years = pd.concat(normals.assign(year=year) for year in range(2000, 2020))
    years["ghi_kwh_m2_day"] *= random.normal(1, 0.08, len(years))
    cut = years[(years["station"] != "s0") | (years["year"] == 2010)].copy()
    cut.loc[cut["station"] == "s0", "ghi_kwh_m2_day"] = normals["ghi_kwh_m2_day"][:12].to_numpy()
    place = normals.loc[0, ["lat", "lon", "elevation_m"]]
    whole, short = (sg.fit(table).predict(*place) for table in (years, cut))
    assert short["ghi_annual"] < whole["ghi_annual"]


def test_jupyter_views_keep_names_as_text(scattered):
    stations = scattered(4).replace({"station": {"s0": "<b>x</b>"}})
    validation = sg.validate(stations)
    for view in (sg.fit(stations)._repr_html_(), validation._repr_html_()):
        assert "&lt;b&gt;x" in view and "<b>" not in view
    assert f"{validation.summary['rmse_pct'][0]:.2f}" in view
