"""Impossible and suspect values, and unusual stations that are neither."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solargrid as sg

GHI = "ghi_kwh_m2_day"


@pytest.mark.parametrize(
    ("column", "value", "variable", "check"),
    [
        (GHI, -1.0, "ghi", "negative"),
        (GHI, 6.5, "ghi", "above_h0"),  # H0 is 5.4
        (GHI, 0.0, "ghi", "no_light"),
        ("sunshine_h", 12.0, "sunshine", "above_day_length"),  # the day lasts 10.1 h
        ("cloud_pct", 130.0, "cloud", "out_of_range"),
        ("rh_pct", 140.0, "rh", "out_of_range"),
        ("tmax_c", 75.0, "tmax", "out_of_range"),
    ],
)
def test_impossible_values_are_left_out_and_listed(monthly, column, value, variable, check):
    table = monthly(years=2).assign(cloud_pct=30.0, rh_pct=40.0, tmax_c=20.0)
    clean = sg.read_stations(table)
    table.loc[0, column] = value
    before = table.copy()
    stations = sg.read_stations(table)
    np.testing.assert_allclose(stations[variable], clean[variable])
    assert stations[f"{variable}_years"][0, 0] == 1
    listed = sg.check(stations)[["year", "month", "variable", "severity", "check"]]
    assert listed.values.tolist() == [[2001, 1, variable, "impossible", check]]
    pd.testing.assert_frame_equal(table, before)


def test_reversed_temperature_extremes_are_both_left_out(monthly):
    table = monthly().assign(tmax_c=20.0, tmin_c=[25.0] + [5.0] * 11)
    assert sg.read_stations(table)[["tmin", "tmax"]].sel(month=1).to_dataarray().isnull().all()


def test_a_day_is_judged_by_its_own_sun_and_named(daily):
    table = daily(sunny=None)
    table.loc[table.date.isin(pd.to_datetime(["2004-03-01", "2004-03-31"])), GHI] = 7.9
    assert sg.check(table)[["month", "day", "check"]].values.tolist() == [[3, 1, "above_h0"]]


@pytest.mark.parametrize(
    ("clearness", "sunny", "cloud", "variable", "check"),
    [
        (0.85, None, None, "ghi", "above_clear_sky"),
        (0.35, 0.8, None, "ghi", "low_for_sunshine"),
        (0.7, 0.2, None, "ghi", "high_for_sunshine"),
        (0.35, None, 10, "ghi", "low_for_cloud"),
        (0.7, None, 95, "ghi", "high_for_cloud"),
        (0.06, None, None, "ghi", "too_dark"),
        (None, 0.2, 10, "sunshine", "low_for_cloud"),
        (None, 0.9, 90, "sunshine", "high_for_cloud"),
        (None, 0.02, None, "sunshine", "sunless"),
        (None, 1.02, None, "sunshine", "endless_sunshine"),
    ],
)
def test_suspect_values_are_kept_unless_dropped(monthly, clearness, sunny, cloud, variable, check):
    def june(odd, usual):
        return None if odd is None else np.where(np.arange(1, 13) == 6, odd, usual)

    table = monthly(clearness=june(clearness, 0.6), sunny=june(sunny, 0.7))
    if cloud is not None:
        table["cloud_pct"] = june(cloud, 30)
    listed = sg.check(table)[["month", "variable", "severity", "check"]]
    assert listed.values.tolist() == [[6, variable, "suspect", check]]
    kept, dropped = sg.read_stations(table), sg.read_stations(table, drop_suspect=True)
    assert (kept[variable].count(), dropped[variable].count()) == (12, 11)
    if variable == "ghi":
        assert (list(np.flatnonzero(kept.ghi_flag)), dropped.ghi_flag.sum()) == ([5], 0)


def test_diffuse_above_global_is_suspect(monthly):
    table = monthly()
    table["dhi_kwh_m2_day"] = table[GHI] * np.where(table.month == 2, 1.3, 0.4)
    assert sg.check(table)[["month", "check"]].values.tolist() == [[2, "diffuse_above_global"]]


def test_one_odd_day_in_years_does_not_flag_the_mean(daily):
    table = daily()
    table.loc[100, GHI] *= 0.2
    stations = sg.read_stations(table)
    assert list(sg.check(stations).check) == ["low_for_sunshine"]
    assert stations.ghi_flag.sum() == 0


def test_a_snowy_summit_is_real(monthly):
    clearness = [0.66, 0.72, 0.78, 0.80, 0.70, 0.62, 0.58, 0.56, 0.60, 0.64, 0.62, 0.64]
    sunny = [0.45, 0.48, 0.45, 0.42, 0.35, 0.38, 0.42, 0.45, 0.48, 0.50, 0.42, 0.42]
    table = monthly([("Summit", 46.55, 7.99, 3580)], clearness, sunny).assign(cloud_pct=65)
    assert sg.check(table).empty
    assert not sg.check(table.assign(lat=47.0, elevation_m=400)).empty


@pytest.mark.parametrize("columns", [[], ["sunshine_h"], ["cloud_pct"], ["sunshine_h", "cloud_pct"]])
def test_a_valley_in_winter_shade_is_real(monthly, columns):
    clearness = np.tile([0.10, 0.25, 0.45, 0.5, 0.5, 0.52, 0.54, 0.52, 0.47, 0.35, 0.13, 0.08], 5)
    sunny = np.tile([0, 0.12, 0.33, 0.38, 0.38, 0.42, 0.47, 0.45, 0.38, 0.22, 0.01, 0], 5)
    table = monthly([("Valley", 46.05, 8.2, 580)], clearness, sunny, years=5).assign(cloud_pct=40)
    assert sg.check(table.drop(columns=columns)).empty


@pytest.mark.parametrize("name", ["723170TYA.CSV", "703165TY.csv"])
def test_days_of_typical_years_in_carolina_and_alaska_pass(name):
    import pvlib

    hours, place = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / name, coerce_year=2001)
    table = pd.DataFrame({
        "station": "1", "lat": place["latitude"], "lon": place["longitude"], "elevation_m": place["altitude"],
        "date": pd.date_range("2001-01-01", "2001-12-31"),
        **{f"{v}_w_m2": hours[v].to_numpy().reshape(365, 24).mean(axis=1) for v in ("ghi", "dhi", "dni")},
        "sunshine_h": (hours["dni"].to_numpy().reshape(365, 24) > 120).sum(axis=1),
    })  # fmt: skip
    assert len(sg.check(table)) <= 3


def test_libya_is_called_implausibly_high(tables, heard):
    stations, warnings = heard(tables / "libya_stations_annual.csv")
    assert len(warnings) == 1
    assert "implausibly high" in warnings[0] and "Kufra" in warnings[0]
    assert json.loads(stations.attrs["notes"]) == [warnings[0].replace("drop_suspect=True", "--drop-suspect")]
    kufra = sg.check(stations).set_index("station").loc["Kufra"]
    assert (kufra.value, kufra.severity, kufra.check) == (8.58, "suspect", "above_clear_sky")


def test_yemen_is_flagged_where_it_exceeds_the_papers_own_clear_sky(tables):
    measured = pd.read_csv(tables / "yemen_stations.csv")
    clear = pd.read_csv(tables / "yemen_clear_sky.csv").query("lat == 15")
    both = measured.merge(clear, on="month")
    ratio = (both.ghi_w_m2 / both.clear_sky_w_m2).set_axis(zip(both.station, both.month, strict=True))
    found = sg.check(tables / "yemen_stations.csv").query("check == 'above_clear_sky'")
    flagged = ratio.index.isin(zip(found.station, found.month, strict=True))
    # The paper's table is for 15°N at sea level, and ours for each station, so they differ a little.
    assert (flagged & (ratio > 1)).sum() == 12
    assert ratio[flagged].min() > 0.97
    assert ratio[~flagged].max() < 1.02


@pytest.mark.parametrize("name", ["netherlands", "saudi", "korea", "iran"])
def test_sound_networks_pass(shared, name):
    assert sg.check(shared(f"networks/{name}.csv")).empty


def test_many_faults_make_few_warnings(daily, iran, heard):
    table = daily(iran)
    table.loc[::20, GHI] = -5.0
    table.loc[1::20, GHI] *= 0.1
    stations, warnings = heard(table)
    assert len(sg.check(stations)) > 500
    assert len(warnings) == 2
    assert max(map(len, warnings)) < 200


@given(st.lists(st.floats(-3, 13) | st.just(np.nan), min_size=4, max_size=4), st.floats(-89, 89))
def test_every_value_is_either_kept_or_listed(monthly, values, lat):
    table = monthly([("A", lat, 120.0, 500)], 0.5, None)
    odd = [2, 3, 8, 9]
    table.loc[odd, GHI] = values
    stations = sg.read_stations(table)
    left_out = set(sg.check(stations).query("severity == 'impossible'").month)
    top = monthly([("A", lat, 120.0, 500)], 1.0, None)[GHI]
    for index, value in zip(odd, values, strict=True):
        kept = float(stations.ghi[0, index])
        assert not kept < 0 and not kept > top[index] + 0.2
        assert np.isnan(value) or top[index] == 0 or (kept == value) != (index + 1 in left_out)
