"""The measured records of De Bilt (KNMI) and Seoul (Korea Meteorological Administration)."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pvlib
import pytest

import solargrid as sg

SITES = {
    "de_bilt": {"lat": 52.099, "lon": 5.177, "elevation": 2, "utc_offset": 1},
    "seoul": {"lat": 37.571, "lon": 126.966, "elevation": 86, "utc_offset": 9},
}


@pytest.fixture(scope="module")
def measured(shared):
    return cache(lambda name: pd.read_csv(shared(f"series/{name}_hourly.csv.gz"), parse_dates=[0]))


@pytest.fixture(scope="module")
def typical(measured):
    return cache(lambda name, method: sg.tmy(measured(name), **SITES[name], method=method))


@pytest.mark.parametrize("method", ["sandia", "tmy3", "design-year"])
@pytest.mark.parametrize("name", SITES)
def test_the_typical_year_keeps_the_long_term_means(measured, typical, name, method):
    frame, year = measured(name), typical(name, method)
    time = frame["time_end_utc"].dt
    usual = frame[["ghi_w_m2", "temp_c"]].groupby([time.month, time.day, time.hour]).mean().mean()
    assert float(year["ghi"].mean()) == pytest.approx(usual["ghi_w_m2"], rel=0.02)
    assert float(year["temp"].mean()) == pytest.approx(usual["temp_c"], abs=0.4)
    middle = pd.DatetimeIndex(frame["time_end_utc"]) - pd.Timedelta("30min")
    zenith = pvlib.solarposition.ephemeris(middle, SITES[name]["lat"], SITES[name]["lon"])["zenith"]
    dni = pvlib.irradiance.erbs(frame["ghi_w_m2"].set_axis(middle), zenith, middle)["dni"]
    usual_dni = dni.groupby([middle.month, middle.day, middle.hour]).mean().mean()
    assert float(year["dni"].mean()) == pytest.approx(usual_dni, rel=0.05)
    stated = re.search(r"Annual DNI is ([\d,]+) kWh/m², against ([\d,]+)", year.summary).groups()
    expected = [8.76 * float(year["dni"].mean()), 8.76 * usual_dni]
    assert [int(text.replace(",", "")) for text in stated] == pytest.approx(expected, rel=0.02)
    assert abs(year.attrs["noon_shift_minutes"]) < 5
    assert "agree with the sun" in year.summary


@pytest.mark.parametrize("name", SITES)
def test_the_command_on_the_file_as_it_stands(run, shared, tmp_path, name):
    site = SITES[name]
    options = [word for key, value in site.items() for word in (f"--{key.replace('_', '-')}", value)]
    assert (
        run("tmy", shared(f"series/{name}_hourly.csv.gz"), *options, "--out", tmp_path / "x.epw").exit_code
        == 0
    )
    data, _ = pvlib.iotools.read_epw(tmp_path / "x.epw")
    zenith = pvlib.solarposition.spa_python(data.index + pd.Timedelta("30min"), site["lat"], site["lon"])[
        "zenith"
    ]
    parts = data["dhi"] + data["dni"] * np.maximum(np.cos(np.radians(zenith.to_numpy())), 0)
    assert parts.sum() == pytest.approx(data["ghi"].sum(), rel=0.01)
    assert data[["ghi", "dni", "dhi"]].max().max() < 1100
    assert data["temp_air"].max() < 45


def test_the_summary_shows_that_the_design_year_flattens(typical):
    def row(method, label):
        found = re.search(rf"{label} +([\d.]+) +([\d.]+)", typical("de_bilt", method).summary)
        return float(found[1]) / float(found[2])

    assert row("design-year", "above 700 W/m²") < 0.5 < 0.8 < row("sandia", "above 700 W/m²")
    assert row("design-year", "change of temperature, °C") > 1.7
    assert row("sandia", "change of temperature, °C") == pytest.approx(1, abs=0.1)


def test_a_real_record_shifted_by_an_hour_is_reported(measured):
    frame = measured("seoul")
    with pytest.warns(sg.SolargridWarning, match=r"look shifted.* (5[5-9]|6[0-5]) min after"):
        sg.tmy(frame.assign(time_end_utc=frame["time_end_utc"] + pd.Timedelta(hours=1)), **SITES["seoul"])
