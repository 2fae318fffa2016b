import warnings

import numpy as np
import pandas as pd
import pvlib
import pytest

from solargrid import InputError, SolargridWarning
from solargrid._tmy.hours.site import Site, make_site
from solargrid._tmy.hours.sun import Sun

HOUR = pd.Timedelta(hours=1)


def assert_same(one, other):
    for name in ("ghi", "temp"):
        np.testing.assert_allclose(one.record.values[name], other.record.values[name], atol=1e-9)


def on_tehran_clock(times):
    return times.dt.tz_localize("+03:30").dt.tz_convert("Asia/Tehran")


@pytest.mark.parametrize(("lat", "lon", "offset"), [(35.7, 51.3, 3.5), (-33.9, -70.7, -4), (78, 15, 1)])
def test_the_suns_mean_height_matches_pvlib(lat, lon, offset):
    hours = np.arange(5, 8760, 37)
    minutes = (hours[:, None] - offset) * 60 + np.arange(2.5, 60, 5)
    times = pd.Timestamp("2015", tz="UTC") + pd.to_timedelta(minutes.ravel(), "min")
    zenith = pvlib.solarposition.spa_python(times, lat, lon)["zenith"].to_numpy().reshape(minutes.shape)
    expected = np.maximum(np.cos(np.radians(zenith)), 0).mean(axis=1)
    np.testing.assert_allclose(Sun(Site(lat, lon, 0, offset)).height[hours], expected, atol=0.006)


def test_a_plain_time_column_states_what_was_assumed(record, prepared):
    with warnings.catch_warnings():
        warnings.simplefilter("error", SolargridWarning)
        result = prepared(record(2015, 2016))
    conventions, verdict, _ = result.notes["Time"]
    assert "local standard time, UTC+03:30 (assumed" in conventions
    assert "ends its interval (assumed" in conventions
    assert "agree with the sun" in verdict
    assert abs(result.noon_shift) < 2


@pytest.mark.parametrize(
    ("hours", "options"),
    [
        (-1, {"stamp": "start"}),
        (-0.5, {"stamp": "middle"}),
        (-3.5, {"time_zone": "UTC"}),
        (-9.5, {"time_zone": "-05:00", "stamp": "start"}),
    ],
)
def test_every_convention_gives_the_same_hours(record, prepared, hours, options):
    plain = record(2015, 2016)
    result = prepared(plain.assign(time=plain["time"] + hours * HOUR), **options)
    assert_same(result, prepared(plain))
    assert "as asked" in result.notes["Time"][0]


def test_24_00_ends_the_day(record, prepared):
    plain = record(2015, 2016)
    start = plain["time"] - HOUR
    written = start.dt.strftime("%Y-%m-%d ") + (start.dt.hour + 1).map("{:02d}:00".format)
    assert written[23] == "2015-01-01 24:00"
    assert_same(prepared(plain.assign(time=written)), prepared(plain))


def test_the_leap_day_is_left_out_and_march_stays_in_place(record, prepared, hour_of):
    frame = record(2015, 2016).set_index("time")
    frame.loc["2016-02-29 01:00":"2016-03-01 00:00", "temp_c"] = 55
    temp = prepared(frame.reset_index()).record.values["temp"]
    assert temp.max() < 50
    assert temp[1, hour_of("03-01 00:00")] == pytest.approx(frame.loc["2016-03-01 01:00", "temp_c"])


@pytest.mark.parametrize(("minutes", "said"), [(60, "after"), (-60, "before"), (30, "after")])
def test_a_shifted_record_is_reported(record, prepared, minutes, said):
    frame = record(2015, 2016)
    frame["time"] += pd.Timedelta(minutes=minutes)
    with pytest.warns(SolargridWarning, match=f"look shifted.* min {said} solar noon"):
        assert prepared(frame).noon_shift == pytest.approx(minutes, abs=3)


def test_start_stamps_taken_as_ends_get_the_remedy(record, prepared):
    frame = record(2015, 2016)
    with pytest.warns(SolargridWarning, match=r"stamp='start' or time_zone='UTC\+02:30' would fit"):
        prepared(frame.assign(time=frame["time"] - HOUR))


@pytest.mark.parametrize("hours", [-3.5, 12])
def test_a_record_in_the_wrong_zone_is_refused(record, prepared, hours):
    frame = record(2015, 2016)
    with pytest.raises(InputError, match=r"shifted.*--time-zone"):
        prepared(frame.assign(time=frame["time"] + hours * HOUR))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("minutes", [60, 10])
def test_daylight_saving_is_undone(record, prepared, minutes, order):
    plain = record(2015, 2015, minutes)
    wall = plain.assign(time=on_tehran_clock(plain["time"]).dt.tz_localize(None))
    assert wall["time"].duplicated().sum() == 60 // minutes
    assert_same(prepared(wall[::order], time_zone="asia/tehran"), prepared(plain))


def test_daylight_saving_with_stamps_that_keep_their_intervals_clock(record, prepared):
    plain = record(2015, 2015)
    wall = on_tehran_clock(plain["time"] - HOUR).dt.tz_localize(None) + HOUR
    assert_same(prepared(plain.assign(time=wall), time_zone="Asia/Tehran"), prepared(plain))


def test_offsets_in_the_stamps_are_followed(record, prepared):
    plain = record(2015, 2015)
    result = prepared(plain.assign(time=on_tehran_clock(plain["time"]).map(pd.Timestamp.isoformat)))
    assert_same(result, prepared(plain))
    assert "UTC+03:30 and UTC+04:30 (stated in the file)" in result.notes["Time"][0]


def test_undeclared_daylight_saving_is_reported(record, prepared):
    frame = record(2015, 2016)
    frame["time"] = on_tehran_clock(frame["time"]).dt.tz_localize(None)
    with pytest.warns(SolargridWarning, match=r"shifted in 1[2-4] of 24 months \(Apr 2015.*daylight saving"):
        prepared(frame)


def test_hourly_utc_rows_in_a_half_hour_zone(record, prepared, sun):
    fine = record(2015, 2015, 10)
    truth = fine["ghi_w_m2"].to_numpy().reshape(-1, 6).mean(axis=1)
    in_utc = fine.assign(time=fine["time"] - 3.5 * HOUR).resample(
        "h", on="time", closed="right", label="right"
    )
    rows = in_utc.mean().rename_axis("time_end_utc").reset_index()
    result = prepared(rows)
    ghi = result.record.values["ghi"][0]
    assert ghi.sum() == pytest.approx(truth.sum(), rel=1e-6)
    assert ghi[sun.height == 0].max() < 1
    halved = rows["ghi_w_m2"].rolling(2).mean().to_numpy()[1:]
    assert np.abs(ghi - truth).max() < 5 < 20 < np.abs(halved - truth).max()
    assert "straddle" in result.notes["Time"][-1]


def test_repeated_and_shuffled_rows_change_nothing(record, prepared):
    plain = record(2015, 2015)
    result = prepared(pd.concat([plain, plain[:500]]).sample(frac=1, random_state=0))
    assert_same(result, prepared(plain))
    assert "Rows that repeat a time, merged: 500." in result.notes["Checks"]


def test_a_repeat_that_disagrees_is_trusted_in_neither_form(record, prepared):
    plain = record(2015, 2015)
    with pytest.warns(SolargridWarning, match="appear again with other values: 1, first at .*row"):
        result = prepared(pd.concat([plain, plain[100:101].assign(temp_c=40)], ignore_index=True))
    assert result.missing.sum() == 1
    assert result.record.values["temp"][0, 100] == pytest.approx(plain["temp_c"][[99, 101]].mean())


def test_two_stations_in_one_table_are_refused(record, prepared):
    plain = record(2015, 2015)
    with pytest.raises(InputError, match="one station"):
        prepared(pd.concat([plain, plain.assign(temp_c=plain["temp_c"] + 1)]))


def test_three_hourly_rows_are_refused(record, prepared):
    with pytest.raises(InputError, match="3 hours apart"):
        prepared(record(2015, 2015)[::3])


@pytest.mark.parametrize("options", [{"time_zone": "Tehran"}, {"time_zone": "3.3"}, {"stamp": "begin"}])
def test_unknown_conventions_are_refused(record, prepared, options):
    with pytest.raises(InputError, match=next(iter(options.values()))):
        prepared(record(2015, 2015), **options)


@pytest.mark.parametrize(
    "wrong", [{"lat": 95}, {"lon": np.nan}, {"elevation": None}, {"utc_offset": 3.3}, {"utc_offset": "IRST"}]
)
def test_an_impossible_site_is_refused(site, wrong):
    with pytest.raises(InputError, match="--" + next(iter(wrong)).replace("_", "-")):
        make_site(**site | wrong)


def test_an_offset_with_the_wrong_sign_is_reported(site):
    with pytest.warns(SolargridWarning, match="UTC-03:30 is far from the local time"):
        make_site(**site | {"utc_offset": "-3:30"})


def test_stamps_a_few_seconds_off_change_nothing(record, prepared):
    plain = record(2015, 2015)
    late = pd.to_timedelta(np.random.default_rng(0).integers(-20, 20, len(plain)), "s")
    assert_same(prepared(plain.assign(time=plain["time"] + late)), prepared(plain))
