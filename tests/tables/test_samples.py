"""The sample files in tests/inputs, and the files that weather services publish."""

import calendar

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from solargrid._tables import read_hourly


def test_arabic_windows_file_equals_the_clean_table(read, inputs, tables):
    frame, clean = read(inputs / "yemen_arabic_windows.csv"), pd.read_csv(tables / "yemen_stations.csv")
    assert frame["name"][0] == "كمران"
    assert_allclose(
        frame[["lat", "lon", "elevation", "month"]], clean[["lat", "lon", "elevation_m", "month"]]
    )
    assert_allclose(frame["ghi"], clean["ghi_w_m2"] * 24 / 1000)
    assert_allclose(frame["cloud"], clean["cloud_tenths"] / 10)


def test_months_across_equal_the_clean_table(read, inputs, tables):
    frame, clean = (
        read(path).astype({"station": str}).set_index(["station", "month"]).drop(columns="name").sort_index()
        for path in (inputs / "yemen_months_across.csv", tables / "yemen_stations.csv")
    )
    pd.testing.assert_frame_equal(frame, clean, atol=0.001, rtol=0)


def test_persian_digits_equal_the_clean_table(read, inputs, tables):
    frame, clean = read(inputs / "isfahan_persian_digits.txt"), read(tables / "isfahan_climate.csv")
    pd.testing.assert_frame_equal(frame.iloc[:, 2:], clean.iloc[:, 2:])


def test_farvardin_is_not_january(read, inputs):
    first = read(inputs / "solar_hijri_months.csv").iloc[0]
    assert (first["year"], first["month"]) == (2010, 4)
    assert first["temp"] == pytest.approx((20 * 3.4 + 10 * 6.2) / 30)  # Farvardin ends on 20 April


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("cloud_without_scale.csv", "cloud=cloud_tenths"), ("wrong_unit.csv", "ghi_kwh_m2_day=ghi_w_m2")],
)
def test_the_suggested_option_mends_a_refused_file(run, inputs, name, remedy):
    refused = run("check", inputs / name)
    assert refused.exit_code == 2
    assert name in refused.stderr and "=" + remedy.split("=")[1] in refused.stderr
    assert run("check", inputs / name, "--column", remedy).exit_code == 0


def test_wmo_world_table(read, shared):
    path = shared("native/wmo_normals_9120_TSUN.csv")
    raw, frame = pd.read_csv(path, skipinitialspace=True), read(path)
    days = [31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    assert frame["station"].nunique() == len(raw) == 1841
    assert_allclose(frame["sunshine"], (raw.iloc[:, 9:21].replace(-99.9, np.nan) / days).to_numpy().ravel())
    assert_allclose(frame["lat"][::12], raw["Latitude"])


def test_wmo_sheets_agree_with_the_prepared_network(read, shared):
    sheets = read(sorted(shared("native").glob("*_40???.csv"))).astype({"station": int})
    both = sheets.merge(pd.read_csv(shared("networks/iran.csv")), on=["station", "month"])
    assert len(both) == 6 * 12
    pairs = {"lat_x": "lat_y", "lon_x": "lon_y", "temp": "temp_c", "tmin": "tmin_c", "rh": "rh_pct"}
    assert_allclose(both[list(pairs)], both[list(pairs.values())], atol=0.001)
    assert_allclose(both["sunshine"], both["sunshine_h"], atol=0.01)
    assert_allclose(both["cloud"] * 8, both["cloud_okta"])


def test_a_wmo_sheet_completes_its_row_of_the_world_table(read, shared):
    frame = read([shared("native/wmo_normals_9120_TSUN.csv"), shared("native/Yazd_40821.csv")])
    assert frame["station"].nunique() == 1841
    assert frame[frame["station"] == "40821"][["sunshine", "cloud"]].notna().all(axis=None)


def test_german_daily_file(read, refusal, shared):
    path = shared("native/produkt_st_tag_19790101_20220831_05906.txt")
    assert "FG_STRAHL" in refusal(path)
    columns = {"FG_STRAHL": "ghi_j_cm2_day", "FD_STRAHL": "dhi_j_cm2_day", "SD_STRAHL": "sunshine_h"}
    frame, clean = read(path, "49.509,8.554,96", columns=columns), read(shared("series/mannheim_daily.csv"))
    pd.testing.assert_frame_equal(frame.iloc[:, 2:], clean.iloc[:, 2:], atol=0.002)


def test_saudi_file_has_the_day_first_and_ignores_uncertainties(read, shared):
    path = shared("native/saudi_monthly.csv")
    raw, frame = pd.read_csv(path), read(path)
    assert frame["month"].tolist() == [int(date[3:5]) for date in raw["Date"]]
    assert_allclose(frame[["ghi", "dhi"]], raw[["GHI (Wh/m2)", "DHI (Wh/m2)"]] / 1000)


def test_epw_agrees_with_pvlib(shared):
    from pvlib.iotools import read_epw

    theirs, site = read_epw(shared("native/Tehran.epw"))
    ours = read_hourly(shared("native/Tehran.epw")).frame
    assert_allclose(ours[["ghi", "dni", "temp"]], theirs[["ghi", "dni", "temp_air"]])
    assert ours.attrs["site"]["lat"] == site["latitude"]


def test_monthly_totals_use_the_length_of_their_own_month(read, shared):
    path = shared("networks/libya_by_year.csv")
    raw = pd.read_csv(path)
    days = [calendar.monthrange(*when)[1] for when in zip(raw["year"], raw["month"], strict=True)]
    assert_allclose(read(path)["sunshine"], raw["sunshine_h_month"] / days)


def test_a_converted_calendar_that_misses_the_seasons_is_kept_with_a_warning(inputs):
    import solargrid as sg

    with pytest.warns(UserWarning) as caught:
        stations = sg.read_stations(inputs / "solar_hijri_months.csv")
    assert stations["sunshine"].notnull().all()
    assert any("months shifted by 3" in str(each.message) for each in caught)
