import numpy as np
import pandas as pd
import pytest

from solargrid._fields.temperature import air_temperature


@pytest.mark.parametrize("network", ["africa", "colombia", "iran", "oceania", "saudi", "switzerland"])
def test_the_bundled_temperatures_are_near_those_of_thermometers(shared, network):
    rows = pd.read_csv(shared(f"networks/{network}.csv")).dropna(subset="temp_c")
    months = air_temperature(rows["lat"], rows["lon"], rows["elevation_m"])
    error = months[np.arange(len(rows)), rows["month"] - 1] - rows["temp_c"]
    assert np.sqrt((error**2).mean()) < 1.4


def test_islands_poles_and_the_date_line_have_temperatures():
    tuvalu, west, east, pole = air_temperature([-8.52, -16.8, -16.8, -90], [179.2, 179.999, -179.999, 0])
    assert tuvalu == pytest.approx(28, abs=1.5)
    assert west == pytest.approx(east, abs=0.1)
    assert pole.argmax() in (0, 11) and pole.min() < -50
