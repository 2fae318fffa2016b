import shutil
import subprocess

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from solargrid import InputError
from solargrid._io.cf_time import decode, is_time, steps_of

YEAR = list(range(1, 13))


@given(
    unit=st.sampled_from(["days", "hours", "minutes", "seconds"]),
    origin=st.sampled_from(["1900-01-01", "1970-1-1 6:30:15", "2001-02-28T23:00:00", "1800-1-1 00:00:0.0"]),
    calendar=st.sampled_from(["standard", "proleptic_gregorian", "noleap", "julian"]),
    number=st.integers(-20_000, 90_000),
)
def test_dates_are_cftimes(unit, origin, calendar, number):
    expected = cftime.num2date(number, f"{unit} since {origin}", calendar)
    assert str(decode(number, f"{unit} since {origin}", calendar).stamps[0]) == expected.isoformat()


@pytest.mark.parametrize(
    ("units", "number", "date", "zone"),
    [
        ("hours since 2019-01-01 00:00:00 +03:30", 1, "2019-01-01T01:00", 3.5),
        ("seconds since 1992-10-8 15:15:42.5 -6:00", 17.5, "1992-10-08T15:16", -6),
        ("hours since 2019-01-01T00:00:00+0900", 0, "2019-01-01", 9),
        ("hours since 2019-01-01 00:00 UTC+3", 0, "2019-01-01", 3),
        ("seconds since 2019-01-01 00:00:00 0:00", 0, "2019-01-01", 0),
        ("Hours since 2019-01-01T00:00:00Z", 24, "2019-01-02", 0),
        ("days since 20190101", 1, "2019-01-02", None),
        ("hours since 1-1-1 00:00:0.0", 17067072, "1948-01-01", None),  # the first day of NCEP's reanalysis
        ("months since 1960-01-01", 491.5, "2000-12-16", None),
        ("months since 2001-01-31", 1, "2001-02-28", None),
        ("years since 2000-01-01", 1 + 1 / 12, "2001-02-01", None),
        ("day as %Y%m%d.%f", 20010315.5, "2001-03-15T12", None),
        ("month as %Y%m.%f", 200103.5, "2001-03-01", None),
    ],
)
def test_units(units, number, date, zone):
    steps = decode(number, units)
    assert (steps.stamps[0], steps.utc_offset, steps.climatology) == (np.datetime64(date), zone, False)


@pytest.mark.parametrize("calendar", ["standard", "noleap", "360_day"])
def test_year_zero_is_a_climatology(calendar):
    steps = decode(366 + 730.485 * np.arange(12), "hour since 0000-01-01 00:00:00", calendar)
    assert steps.months.tolist() == YEAR and steps.climatology


@pytest.mark.parametrize(
    "units", ["fortnights since 2001-01-01", "days since 2001-31-01", "days since 2001-1-1 IRST"]
)
def test_other_units_are_refused(units):
    with pytest.raises(InputError, match="not understood"):
        decode(0, units)


def test_missing_times_stay_missing():
    assert np.isnat(decode([0, np.nan, 9.97e36], "days since 2001-01-01").stamps).tolist() == [
        False,
        True,
        True,
    ]


def series(stamp, bounds=True):
    edges = pd.date_range("1991", "1995", freq="MS")
    times = {"start": edges[:-1], "middle": edges[:-1] + pd.Timedelta(days=14), "end": edges[1:]}[stamp]
    data = xr.Dataset({"v": (("time", "lat", "lon"), edges.month.values[:-1, None, None] + np.zeros((2, 2)))})
    data = data.assign_coords(time=times, lat=[0.0, 1], lon=[0.0, 1])
    data.time.encoding["units"] = "days since 1900-01-01"
    if bounds:
        data["edges"] = ("time", "nv"), np.column_stack([edges[:-1], edges[1:]])
        data.time.attrs["bounds"] = "edges"
    return data


@pytest.mark.parametrize("decoded", [False, True])
def test_stamps_at_the_end_belong_to_their_interval(tmp_path, decoded):
    series("end").to_netcdf(tmp_path / "a.nc")
    data = xr.load_dataset(tmp_path / "a.nc", decode_times=decoded)
    steps = steps_of(data, "time", "a.nc")
    assert is_time(data.time) and not is_time(data.lat) and not steps.climatology
    assert steps.months.tolist() == YEAR * 4 and steps.days[:2].tolist() == [31, 28]


@pytest.mark.skipif(not shutil.which("cdo"), reason="needs cdo")
@pytest.mark.parametrize(
    ("stamp", "bounds"), [("start", True), ("end", True), ("start", False), ("middle", False)]
)
def test_means_made_by_cdo(tmp_path, stamp, bounds):
    series(stamp, bounds).to_netcdf(tmp_path / "a.nc")

    def made(operator):
        subprocess.run(["cdo", "-s", *operator.split(), tmp_path / "a.nc", tmp_path / "b.nc"], check=True)
        data = xr.load_dataset(tmp_path / "b.nc", decode_times=False)
        return steps_of(data, "time", "b.nc"), data.v.values[:, 0, 0]

    steps, month = made("ymonmean")
    assert steps.months.tolist() == month.tolist()
    assert steps.days is None or (steps.climatology and steps.days.max() <= 31)
    assert made("timmean")[0].days[0] > 330
