"""Averaging, limits and gaps."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solargrid as sg
from solargrid import InputError, SolargridWarning
from solargrid._tmy.cleaning.gaps import interpolate_gaps
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.variables import Flag, measured_flags


def test_ten_minute_rows_average_as_pandas_does(record, prepared):
    frame = record(2015, 2015, 10)
    frame["sunshine_h"] = np.where(frame["ghi_w_m2"] > 300, 1 / 6, 0)
    expected = frame.resample("h", on="time", closed="right").mean()
    values = prepared(frame).record.values
    np.testing.assert_allclose(values["ghi"][0], expected["ghi_w_m2"], atol=1e-9)
    np.testing.assert_allclose(values["temp"][0], expected["temp_c"], atol=1e-9)
    np.testing.assert_allclose(values["sunshine"][0], 6 * expected["sunshine_h"], atol=1e-9)


def test_an_hour_needs_five_of_its_six_values(record, prepared):
    frame = record(2015, 2015, 10)
    result = prepared(frame.drop([600, 1200, 1201]))
    assert result.record.flags["temp"][0, [100, 200]].tolist() == [Flag.MEASURED, Flag.INTERPOLATED]
    assert result.record.values["temp"][0, 100] == pytest.approx(frame["temp_c"][601:606].mean())
    assert result.missing.tolist() == [[1] + [0] * 11]


def test_wind_direction_is_averaged_as_a_vector(record, prepared):
    frame = record(2015, 2015, 10)
    frame.loc[:11, "wind_dir_deg"] = [350, 10] * 3 + [0, 90] * 3
    frame.loc[:11, "wind_m_s"] = [2] * 6 + [4, 3] * 3
    values = prepared(frame).record.values
    assert values["wind_dir"][0, :2] == pytest.approx([0, 36.87], abs=0.01)  # a 3-4-5 triangle
    assert values["wind"][0, 1] == pytest.approx(3.5)


def test_a_logger_may_change_its_step(record, prepared):
    hourly, fine = record(2015, 2015), record(2015, 2015, 10)
    result = prepared(pd.concat([hourly[hourly["time"] <= "2015-07-10"], fine[fine["time"] > "2015-07-10"]]))
    assert result.missing.sum() <= 1
    assert "10 and 60 min" in result.notes["Time"][2]


@pytest.mark.parametrize("minutes", [60, 10])
def test_blank_nights_are_zero_and_marked(record, prepared, sun, minutes):
    frame = record(2015, 2015, minutes)
    expected = prepared(frame).record.values["ghi"]
    result = prepared(frame.assign(ghi_w_m2=frame["ghi_w_m2"].replace(0, np.nan)))
    np.testing.assert_allclose(result.record.values["ghi"], expected, atol=25)
    assert result.record.values["ghi"].sum() == pytest.approx(expected.sum(), rel=0.002)
    assert np.mean(result.record.flags["ghi"][0, sun.height == 0] == Flag.NIGHT) > 0.99


def test_a_daytime_gap_keeps_the_days_shape(record, prepared, hour_of):
    frame, gap = record(2015, 2015), hour_of("06-21 11:00") + np.arange(3)
    truth = frame["ghi_w_m2"][gap].to_numpy()
    frame.loc[gap, "ghi_w_m2"] = np.nan
    hours = prepared(frame).record
    assert hours.values["ghi"][0, gap] == pytest.approx(truth, rel=0.005)
    assert (hours.flags["ghi"][0, gap] == Flag.INTERPOLATED).all()


@given(st.integers(1, 8700), st.integers(1, 8))
def test_only_gaps_of_up_to_three_hours_are_interpolated(sun, start, length):
    line = np.arange(8760.0)[None]
    holed = line.copy()
    holed[0, start : start + length] = np.nan
    expected = line if length <= 3 else holed.copy()
    hours = Hours(np.array([2015]), {"temp": holed}, {"temp": measured_flags(holed)})
    interpolate_gaps(hours, sun)
    np.testing.assert_allclose(hours.values["temp"], expected)
    assert np.count_nonzero(hours.flags["temp"]) == length


@pytest.mark.parametrize(
    ("column", "when", "value", "reason"),
    [
        ("temp_c", "05-05 12:00", 85, "outside -90 to 60"),
        ("ghi_w_m2", "05-05 01:00", 400, "too high for the sun's height"),
        ("ghi_w_m2", "05-05 12:00", -200, "outside"),
        ("wind_m_s", "05-05 12:00", -3, "outside"),
    ],
)
def test_impossible_values_are_removed_by_row(record, prepared, hour_of, column, when, value, reason):
    frame, hour = record(2015, 2015), hour_of(when)
    truth = frame.loc[hour, column]
    frame.loc[hour, column] = value
    with pytest.warns(SolargridWarning, match=f"1 of 8,760 values are {reason}.*row"):
        hours = prepared(frame).record
    name = column.split("_")[0]
    assert hours.values[name][0, hour] == pytest.approx(truth, rel=0.02)
    assert hours.flags[name][0, hour] != Flag.MEASURED


def test_a_pyranometers_night_offset_becomes_zero(record, prepared):
    frame = record(2015, 2015)
    assert prepared(frame.assign(ghi_w_m2=frame["ghi_w_m2"].replace(0, -3))).record.values["ghi"].min() == 0


def test_a_day_of_zeros_is_a_dead_sensor(record, prepared, hour_of):
    frame, first = record(2015, 2015), hour_of("06-21 00:00")
    frame.loc[first : first + 23, "ghi_w_m2"] = 0
    with pytest.warns(SolargridWarning, match="zero for a whole day"):
        assert prepared(frame).missing[0, 5] >= 14


def test_a_long_gap_is_filled_from_another_year_and_counted(record, site, hour_of):
    frame = record(2017, 2019)
    day = frame["time"] - pd.Timedelta(hours=1)
    # Every year lacks a different day, so whichever is chosen has a gap.
    frame.loc[(day.dt.month == 5) & (day.dt.day == day.dt.year - 2010), ["ghi_w_m2", "temp_c"]] = np.nan
    year = sg.tmy(frame, **site)
    first = hour_of(f"05-{int(year['source_year'][hour_of('05-01 00:00')]) - 2010:02d} 00:00")
    assert np.flatnonzero(year["temp_flag"] == Flag.OTHER_YEAR).tolist() == list(range(first, first + 24))
    assert year["ghi"][first + 12] > 400
    assert (year["dewpoint"] <= year["temp"]).all()
    assert year["missing_hours"].sel(month=5).values.tolist() == [24, 24, 24]
    assert re.search(r"temp +\d+ +\. +\. +24 ", year.summary)


def test_an_hour_that_no_year_has_is_refused(record, site):
    frame = record(2017, 2019)
    with pytest.raises(InputError, match=r"No year of the record has ghi .* 7 May"):
        sg.tmy(frame[(frame["time"].dt.month != 5) | (frame["time"].dt.day != 7)], **site)


def test_temperature_is_required(record, prepared):
    with pytest.raises(InputError, match=r"(?i)temp"):
        prepared(record(2015, 2015).drop(columns="temp_c"))


@pytest.mark.parametrize("factor", [0.001, 0.0036, 3.6])  # kW, MJ and kJ
def test_radiation_in_another_unit_is_refused(record, prepared, factor):
    frame = record(2015, 2015)
    with pytest.raises(InputError, match="--column"):
        prepared(frame.assign(ghi_w_m2=frame["ghi_w_m2"] * factor))


def test_a_sky_that_is_never_clear_is_reported(record, prepared):
    frame = record(2015, 2015)
    with pytest.warns(SolargridWarning, match="In clear hours ghi is 27 %"):
        prepared(frame.assign(ghi_w_m2=frame["ghi_w_m2"] * 0.36))  # J/cm²
