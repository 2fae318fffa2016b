"""Faults that no single value shows, and the advice that each gets."""

import warnings

import numpy as np
import pandas as pd
import pytest

import solargrid as sg
from solargrid import InputError, SolargridWarning
from solargrid._plot.tmy import plot_years
from solargrid._tmy.hours.variables import Flag

HOUR = pd.Timedelta(hours=1)


def during(frame, first, last):
    return frame["time"].between(first, last, inclusive="right")


@pytest.mark.parametrize(("last", "removed"), [("2015-03-04", 72), ("2015-03-02", 0)])
def test_a_stuck_thermometer_is_removed_after_two_days(record, prepared, last, removed):
    frame = record(2015, 2015)
    frame.loc[during(frame, "2015-03-01", last), "temp_c"] = 0
    assert np.isnan(prepared(frame).record.values["temp"]).sum() == removed


def test_a_temperature_that_never_changes_is_kept_and_reported(record, prepared):
    with pytest.warns(SolargridWarning, match="temp is mostly unchanged"):
        result = prepared(record(2015, 2015).assign(temp_c=20.0))
    assert (result.record.values["temp"] == 20).all()


def test_a_dead_diffuse_sensor_does_not_turn_all_light_into_beam(record, site, hour_of):
    frame = record(2017, 2019)
    frame["dhi_w_m2"] = (0.3 * frame["ghi_w_m2"]).where(frame["time"].dt.month != 7, 0)
    with pytest.warns(SolargridWarning, match="dhi: .* zero for a whole day"):
        year = sg.tmy(frame, **site)
    noon = year.isel(time=hour_of("07-15 12:00"))
    assert noon["dhi_flag"] == Flag.DERIVED
    assert noon["dhi"] > 0.15 * noon["ghi"]
    assert np.isnan(year["dhi_long_term"].sel(month=7))  # not the mean of its nights


@pytest.mark.parametrize(("clearness", "dead"), [(0.7, True), (0.2, False)])
def test_a_day_without_beam_is_a_fault_only_under_a_bright_sky(
    record, prepared, sun, hour_of, clearness, dead
):
    frame = record(2015, 2015)
    day = during(frame, "2015-06-10", "2015-06-11")
    frame["dni_w_m2"] = frame["ghi_w_m2"].where(~day, 0) / 2
    frame.loc[day, "ghi_w_m2"] = clearness * sun.horizontal[day]
    assert np.isnan(prepared(frame).record.values["dni"][0, hour_of("06-10 12:00")]) == dead


def test_dull_days_in_a_run_of_zero_beam_go_with_the_bright_ones(record, prepared, sun):
    frame = record(2015, 2015)
    june = during(frame, "2015-06-01", "2015-07-01")
    frame["dni_w_m2"] = frame["ghi_w_m2"].where(~june, 0) / 2
    assert np.isnan(prepared(frame).record.values["dni"][0, june & (sun.height > 0.1)]).all()


def test_hourly_temperature_beside_ten_minute_radiation(record, prepared):
    frame = record(2015, 2015, 10)
    frame.loc[frame["time"].dt.minute != 0, "temp_c"] = np.nan
    result = prepared(frame)
    np.testing.assert_allclose(result.record.values["temp"][0], frame["temp_c"].dropna())
    assert any("temp is read on one row in 6" in note for note in result.notes["Time"])


def test_a_mistyped_year_is_reported(record, prepared):
    frame = record(2015, 2015)
    frame.loc[5000, "time"] = pd.Timestamp("2105-07-28 09:00")
    with pytest.warns(SolargridWarning, match="left out: 2105"):
        assert prepared(frame).record.years.tolist() == [2015]


def test_an_excluded_year_raises_no_more_warnings(record, prepared):
    frame = record(2015, 2016)
    faulty = frame["time"].dt.year == 2016
    frame.loc[faulty, "ghi_w_m2"] = np.roll(frame.loc[faulty, "ghi_w_m2"], 2)
    with pytest.warns(SolargridWarning, match="shifted in 12 of 24 months"):
        prepared(frame)
    with warnings.catch_warnings():
        warnings.simplefilter("error", SolargridWarning)
        assert abs(prepared(frame, exclude={"all": 2016}).noon_shift) < 2


def test_the_zone_that_would_fit_is_named(record, prepared):
    frame = record(2015, 2015)
    with pytest.raises(InputError, match="--time-zone UTC would fit"):
        prepared(frame.assign(time=frame["time"] - 3.5 * HOUR))
    late = frame.assign(time=frame["time"] + HOUR)
    with pytest.warns(SolargridWarning, match=r"time_zone='UTC\+04:30' would fit") as caught:
        prepared(late)
    assert not any("Check lat" in str(warning.message) for warning in caught)
    assert abs(prepared(late, time_zone="UTC+04:30").noon_shift) < 2


def test_daylight_saving_that_the_clock_never_followed(record, prepared):
    with pytest.warns(SolargridWarning, match="look shifted.*use time_zone='local'"):
        prepared(record(2015, 2015), time_zone="Asia/Tehran")


def test_the_wrong_hemisphere_is_reported(record, site):
    with pytest.warns(SolargridWarning, match="Check lat, and its sign"):
        sg.tmy(record(2017, 2019), **site | {"lat": -site["lat"]})


def test_a_variable_excluded_in_every_year_gets_no_panel(record, site):
    frame = record(2017, 2019)
    year = sg.tmy(frame, **site, exclude={"wind": range(2017, 2020)})
    titles = [axes.get_title("left") for axes in plot_years(year).axes]
    assert titles[:3] == ["Global horizontal", "Diffuse horizontal (derived)", "Direct normal (derived)"]
    assert titles[3:] == ["Air temperature", "Relative humidity"]
