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
