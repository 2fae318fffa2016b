"""Wrong units and shifted months are noticed, said, and put right by the remedy that is offered."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import solargrid as sg
from solargrid import radiation

GHI, MJ = "ghi_kwh_m2_day", "ghi_mj_m2_day"
CHECKS = ("wrong_unit", "shifted_months")


def misread(table):
    found = sg.check(table)
    return found[found.check.isin(CHECKS)]


def followed(run, table, folder, *first):
    """What `estimate` says of the table, and its result with the options that it offers."""
    table.to_csv(path := folder / "table.csv", index=False)
    said = run("estimate", path, *first).stderr
    options = shlex.split(re.search(r"use (--.*?)\.(?:\s|$)", said)[1])
    again = run("estimate", path, *options, "--out", folder / "out.csv")
    assert again.exit_code == 0
    assert "The values are" not in again.stderr
    return said, pd.read_csv(folder / "out.csv")


@pytest.fixture
def cold():
    """Daily extremes on the coast of Alaska."""
    mean = -1 - 11 * np.cos(2 * np.pi * (np.arange(12) - 0.3) / 12)
    place = {"station": "A", "lat": 60.0, "lon": -165.0, "elevation_m": 20.0, "month": range(1, 13)}
    return pd.DataFrame({**place, "tmax_c": mean + 3, "tmin_c": mean - 3})


@pytest.mark.parametrize(
    ("header", "per_kwh"), [(MJ, 1), ("ghi_wh_m2_day", 3.6), ("ghi_mj_m2_month", 3.6), ("ghi_j_cm2_day", 1)]
)
def test_radiation_called_by_another_unit(monthly, iran, run, tmp_path, header, per_kwh):
    true = monthly(iran[:3], 0.62, None)
    table = true.drop(columns=GHI).assign(G=true[GHI] * per_kwh)
    said, result = followed(run, table, tmp_path, "--column", f"G={header}")
    assert "too low for the climate" in said
    np.testing.assert_allclose(result[GHI], true[GHI], rtol=1e-3)


def test_days_in_another_unit_leave_sunshine_to_speak(daily, iran, heard):
    table = daily(iran[:2])
    table.loc[table.station == "Kashan", GHI] /= 3.6
    stations, said = heard(table)
    assert "at Kashan" in said[0]
    assert sg.estimate(stations).source[:, 0].values.tolist() == ["measured", "angstrom"]


@pytest.mark.parametrize("factor", [1 / 3.6, 3.6])
def test_one_station_in_another_unit(monthly, iran, heard, factor):
    table = monthly(iran, sunny=None)
    table.loc[table.station == "Yazd", GHI] *= factor
    stations, said = heard(table)
    assert stations.ghi.isnull().all("month").values.tolist() == [place[0] == "Yazd" for place in iran]
    assert "at Yazd" in said[0]
    assert "columns=" not in said[0]  # it would spoil the others


def test_a_sensor_that_failed_for_some_years_is_no_matter_of_units(monthly):
    table = monthly(years=10)
    table.loc[table.year > 2004, GHI] *= 0.3
    assert misread(table).empty


def test_no_unit_is_offered_where_none_fits(monthly, heard):
    table = monthly()
    table[GHI] /= 9
    assert "Check the unit" in heard(table, columns={GHI: GHI})[1][0]


def test_a_unit_that_the_user_insists_on_is_kept_with_a_warning(monthly, heard):
    stations, said = heard(monthly(sunny=None), columns={GHI: MJ})
    assert stations.ghi_flag.all()
    assert any("too low for the climate" in text and "kept" in text for text in said)


@pytest.mark.parametrize(
    ("lat", "lon", "percent"), [(15.4, 44.2, 72), (32.6, 51.7, 75), (52.1, 5.2, 36), (-33.9, 151.2, 58)]
)
def test_percentages_under_a_header_of_hours(heard, lat, lon, percent):
    table = pd.DataFrame({"lat": lat, "lon": lon, "month": range(1, 13), "cloud_okta": 4.0})
    stations, said = heard(table.assign(**{"Sunshine hours": percent}))
    assert "sunshine" not in stations or stations.sunshine.isnull().all()
    assert any("percentages of the possible sunshine" in text for text in said)
    hours = radiation.monthly_day_length(lat) * percent / 100
    assert misread(table.assign(**{"Sunshine hours": hours})).empty
    assert misread(table.assign(**{"Sunshine hours": hours * 30})).empty


def test_a_dull_winter_is_no_percentage():
    table = pd.DataFrame({"lat": 52.1, "lon": 5.2, "month": [1, 2, 12], "Sunshine hours": [26, 30, 25]})
    assert misread(table).empty


def test_fahrenheit(cold, run, tmp_path):
    said, result = followed(
        run, cold.assign(tmax_c=cold.tmax_c * 1.8 + 32, tmin_c=cold.tmin_c * 1.8 + 32), tmp_path
    )
    assert "Fahrenheit" in said
    np.testing.assert_allclose(result[GHI], sg.estimate(cold).ghi[0], atol=1e-3)


def test_celsius_called_fahrenheit(cold, run, tmp_path):
    result = followed(run, cold.rename(columns={"tmax_c": "tmax_f", "tmin_c": "tmin_f"}), tmp_path)[1]
    np.testing.assert_allclose(result[GHI], sg.estimate(cold).ghi[0], atol=1e-3)


@pytest.mark.parametrize("command", ["estimate", "calibrate", "validate"])
def test_months_half_a_year_out_stop_every_command(monthly, iran, run, tmp_path, command):
    table = monthly(iran)
    table.assign(month=(table.month + 5) % 12 + 1).to_csv(tmp_path / "t.csv", index=False)
    result = run(command, tmp_path / "t.csv")
    assert result.exit_code == 2
    assert "January looks like July" in result.stderr


def test_one_station_half_a_year_out(monthly, iran):
    table = monthly(iran)
    table.loc[table.station == "Arak", "month"] = np.roll(np.arange(1, 13), 6)
    assert misread(table).station.tolist() == ["Arak"]


def test_iranian_months_read_as_gregorian(monthly, iran, run, tmp_path):
    true = monthly(iran, sunny=None)
    said, result = followed(run, true.assign(month=(true.month - 4) % 12 + 1), tmp_path)
    assert "January looks like April" in said
    assert np.abs(result[GHI] / true[GHI] - 1).max() < 0.12  # the months are ten days apart


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("africa", "colombia", "east_africa", "iran", "japan", "korea_by_year", "libya_by_year", "oceania"),
        *("north_america_by_year", "saudi", "sweden", "switzerland", "../native/wmo_normals_9120_TSUN"),
    ],
)
def test_measured_networks_raise_no_alarm(shared, name):
    assert misread(shared(f"networks/{name}.csv")).empty
