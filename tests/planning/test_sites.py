import numpy as np
import pandas as pd
import pytest
from scipy import stats

import solargrid as sg

PLACES = pd.DataFrame(
    {"station": ["007", "b"], "lat": [15.46, 13.58], "lon": [45.32, 44.02], "elevation_m": [1100, None]}
)


@pytest.mark.parametrize("name", ["ghi", "ghi_annual"])
def test_intervals_and_p90_are_quantiles_of_the_prediction(yemen, name):
    table = sg.sites(yemen, PLACES, interval=95, units="mj")
    assert list(table["month"]) == [*range(1, 13)] * 2 and table["station"][0] == "007"
    predicted = yemen.predict(lat=[15.46], lon=[45.32], elevation=[1100])
    belief = stats.norm(predicted[name].values[0] * 3.6, predicted[f"{name}_stderr"].values[0] * 3.6)
    for kind, exceeded in {"": 0.5, "_low": 0.975, "_high": 0.025, "_p90": 0.9}.items():
        np.testing.assert_allclose(belief.sf(table[f"{name}{kind}_mj_m2_day"][:12]), exceeded, atol=1e-4)
    assert "year-to-year" in table.attrs["note"]


def test_a_missing_height_comes_from_the_grid(yemen):
    heights = sg.sites(yemen, PLACES)["elevation_m"]
    assert heights.iloc[0] == 1100 and 900 < heights.iloc[-1] < 2000  # Taiz


def test_swapped_coordinates_are_pointed_out(yemen):
    named = pytest.warns(sg.SolargridWarning, match="Far from every station: Marib")
    with named, pytest.raises(sg.InputError, match="swapped"):
        sg.sites(yemen, pd.DataFrame({"name": ["Marib"], "lat": [45.32], "lon": [15.46]}))


def test_annual_means_give_one_row_per_site(tables):
    model = sg.fit(sg.read_stations(tables / "libya_stations_annual.csv"))
    table = sg.sites(model, pd.DataFrame({"lat": [27.0, 30.1], "lon": [14.4, 19.0]}))
    assert len(table) == 2 and "month" not in table
    assert (table["ghi_annual_low_kwh_m2_day"] < table["ghi_annual_p90_kwh_m2_day"]).all()


@pytest.mark.parametrize("interval", [0.9, 100, float("nan")])
def test_bad_interval(yemen, interval):
    with pytest.raises(sg.InputError, match="percentage"):
        sg.sites(yemen, PLACES, interval=interval)


def test_the_p90_of_some_years_adds_their_variation_to_the_maps_error(yemen):
    row = sg.sites(yemen, PLACES, years=10, units="w").iloc[0]
    mean, error, scatter = (row[f"ghi_annual{kind}_w_m2"] for kind in ("", "_stderr", "_year_to_year_sd"))
    assert stats.norm(mean, np.hypot(error, scatter)).sf(
        row["ghi_annual_p90_one_year_w_m2"]
    ) == pytest.approx(0.9)
    assert 0.01 < scatter / mean < 0.05 and row["variability"] == "default"
    for name, unit in (("ghi", "w_m2"), ("dni", "w_m2"), ("pvout", "kwh_kwp_day")):
        one, ten, always = (row[f"{name}_annual_p90{span}_{unit}"] for span in ("_one_year", "_10_years", ""))
        assert one < ten < always


@pytest.mark.parametrize("years", [0, 2.5, 2020])
def test_bad_years(yemen, years):
    with pytest.raises(sg.InputError, match="how many"):
        sg.sites(yemen, PLACES, years=years)


def test_a_site_has_the_layers_of_the_cell_at_it(yemen):
    cell = sg.layers(yemen.grid((45, 15, 45.1, 15.1), 0.1), "pv,dni").squeeze()
    table = sg.sites(yemen, pd.DataFrame({"lat": [15.05], "lon": [45.05]}))
    np.testing.assert_allclose(table["pvout_kwh_kwp_day"], cell["pvout_monthly"], rtol=1e-4)
    np.testing.assert_allclose(table["dni_annual_stderr_kwh_m2_day"], cell["dni_annual_stderr"], rtol=1e-3)
    assert "pvout_kwh_kwp_day" not in sg.sites(yemen, PLACES, layers=())


def test_with_no_stations_and_a_dem_a_valley_is_shaded_and_drawn(dem, run, tmp_path):
    dem(lambda east, north: 1000 + abs(east).clip(max=2000) * 0.7).rio.to_raster(tmp_path / "dem.tif")
    (tmp_path / "at.csv").write_text("name,lat,lon\nfloor $x$,34,51\nplateau,34,51.05\naway,35,52\n")
    arguments = (
        "sites",
        "--at",
        tmp_path / "at.csv",
        "--out",
        tmp_path / "out.csv",
        "--plot",
        tmp_path / "h.png",
    )
    assert "needs a DEM" in run(*arguments).stderr and not (tmp_path / "out.csv").exists()
    assert run(*arguments, "--dem", tmp_path / "dem.tif").exit_code == 0
    table = pd.read_csv(tmp_path / "out.csv")[::12]
    left = table["ghi_shaded_annual_kwh_m2_day"] / table["ghi_annual_kwh_m2_day"]
    assert 0.7 < left.iloc[0] < 0.9 and list(left[1:]) == pytest.approx([1, 1], abs=1e-3)
    assert table["pvout_annual_kwh_kwp_day"].iloc[0] < 0.9 * table["pvout_annual_kwh_kwp_day"].iloc[1]
    assert (tmp_path / "h.png").stat().st_size > 10_000


def test_variation_is_learned_from_single_years_and_kept_in_stations_nc(tmp_path):
    rows = pd.MultiIndex.from_product(
        [range(4), range(1995, 2020), range(1, 13)], names=["station", "year", "month"]
    )
    rows = rows.to_frame(index=False).assign(lat=lambda r: 15 + r["station"] / 2, lon=45.0, elevation_m=1000)
    weather = np.random.default_rng(0).normal(1, 0.07, 25)
    top = sg.radiation.monthly_extraterrestrial(15.5)
    model = sg.fit(rows.assign(ghi_kwh_m2_day=0.62 * top[rows["month"] - 1] * weather[rows["year"] - 1995]))
    table = sg.sites(model, PLACES[:1], layers=())
    share = table["ghi_annual_year_to_year_sd_kwh_m2_day"] / table["ghi_annual_kwh_m2_day"]
    assert table["variability"][0] == "learned" and share[0] == pytest.approx(weather.std(), rel=0.3)
    sg.write_atlas(model.grid(resolution=0.5), tmp_path, plots=False)
    again = sg.sites(sg.fit(tmp_path / "stations.nc"), PLACES[:1], layers=())
    pd.testing.assert_frame_equal(again, table, rtol=1e-4)
