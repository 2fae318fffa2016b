"""Hourly and logger records as station tables. The sun's position comes from pvlib."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from solargrid import SolargridWarning
from solargrid._tables import read_hourly


def record(lat=35.0, lon=51.0, step="1h", start="2021-06-01", days=6):
    """Means over intervals that end at the stamps, under a sky of constant clearness; and the daily total."""
    from pvlib.solarposition import get_solarposition

    minutes = pd.date_range(start, periods=days * 288, freq="5min", tz="UTC")
    ghi = 900 * np.cos(
        np.radians(get_solarposition(minutes + pd.Timedelta("150s"), lat, lon)["zenith"])
    ).clip(0)
    means = pd.Series(ghi.to_numpy(), minutes.tz_localize(None)).resample(step, label="right").mean()
    frame = pd.DataFrame({"lat": lat, "lon": lon, "time_end_utc": means.index, "ghi_w_m2": means.to_numpy()})
    return frame, ghi.mean() * 0.024


@pytest.mark.parametrize("stated", [True, False])
@pytest.mark.parametrize(("lat", "lon", "step"), [(35, 51, "1h"), (-20, 170, "10min"), (78, -100, "1h")])
def test_the_night_may_be_absent_and_a_short_gap_is_made_up(read, lat, lon, step, stated):
    frame, total = record(lat, lon, step)
    frame = frame[(frame["ghi_w_m2"] > 0) & ((frame["time_end_utc"].dt.hour + lon // 15) % 24 != 8)]
    ghi = read(frame if stated else frame.rename(columns={"time_end_utc": "time"}))["ghi"].dropna()
    assert len(ghi) >= 5
    assert_allclose(ghi, total, rtol=0.02)


def test_days_without_their_noon_are_left_out(read):
    frame, total = record()
    when = frame["time_end_utc"].dt
    with pytest.warns(SolargridWarning, match="3 of 7 days have too few readings of ghi"):
        days = read(frame[~(when.hour.isin([8, 9]) & when.day.isin([2, 3]))]).set_index("date")["ghi"]
    assert days.dropna().index.day.tolist() == [1, 4, 5, 6]
    assert_allclose(days.dropna(), total, rtol=0.01)


def test_totals_follow_the_step_of_each_station(read):
    (hourly, total), (fine, _) = record(), record(step="10min")
    frames = [
        frame.assign(station=name, ghi_kj_m2=frame.pop("ghi_w_m2") * seconds / 1000)
        for name, frame, seconds in (("A", hourly, 3600), ("B", fine, 600))
    ]
    assert_allclose(read(pd.concat(frames)).groupby("station")["ghi"].mean(), total, rtol=0.002)


def test_a_day_may_span_two_files_that_overlap(read):
    frame = record()[0].assign(temp_c=np.arange(144) % 24)
    whole = read(frame)
    pd.testing.assert_frame_equal(read([frame[:60], frame[55:]]), whole)
    assert whole[["temp", "tmax", "tmin"]].iloc[2].tolist() == [11.5, 23, 0]


def test_stations_that_are_not_told_apart_are_refused(refusal):
    frame = record()[0]
    assert "HEADER=station" in refusal(pd.concat([frame, frame.assign(ghi_w_m2=frame["ghi_w_m2"] / 2)]))


def test_synoptic_reports(read):
    times = pd.date_range("2021-06-01", periods=48, freq="3h")
    frame = pd.DataFrame({"time": times, "cloud_okta": np.where(times.hour < 12, 2, 6), "sunshine_h": 1.0})
    with pytest.warns(SolargridWarning, match="does not say over what time"):
        days = read(frame.assign(ghi_mj_m2_day=np.where(times.hour == 6, 18, np.nan)), "35,51")
    assert days[["cloud", "ghi"]].iloc[2].tolist() == [0.5, 5] and "sunshine" not in days


def test_the_time_of_a_daily_observation_makes_no_hourly_record(read):
    frame = pd.DataFrame(
        {"date": pd.date_range("2021-06-01", periods=9), "hour": range(9), "sunshine_h": 8.0}
    )
    assert read(frame, "35,51")["sunshine"].tolist() == [8] * 9


@pytest.mark.slow
def test_de_bilt_agrees_with_the_daily_data_of_its_service(read, shared):
    days = read(shared("series/de_bilt_hourly.csv.gz"), "52.099,5.177,2")
    ours = days[days["date"].dt.year < 2025].groupby(days["date"].dt.month)[["ghi", "sunshine"]].mean()
    theirs = read(shared("networks/netherlands.csv")).query("abs(lat - 52.1) + abs(lon - 5.18) < 0.02")
    assert_allclose(ours, theirs[["ghi", "sunshine"]], rtol=0.005)


def test_the_zone_and_bounds_of_netcdf_are_used(tmp_path):
    time = ("time", [12.0, 13.0], {"units": "hours since 2020-01-01 00:00 +03:30", "bounds": "edges"})
    variables = {
        "ghi": ("time", [500.0, 600.0], {"units": "W m-2"}),
        "edges": (("time", "nv"), [[11, 12], [12, 13]]),
    }
    xr.Dataset(variables, {"time": time}).to_netcdf(tmp_path / "hours.nc")
    frame = read_hourly(tmp_path / "hours.nc").frame
    assert (str(frame["time"][0]), frame["utc_offset"][0]) == ("2020-01-01 11:30:00", 3.5)
    assert frame.attrs["stamp"] == "middle"
