import pandas as pd
import pytest

import solargrid as sg
from solargrid._tables import read_hourly
from solargrid._tmy.cleaning.place import find_site
from solargrid._tmy.hours.site import Site

NOTHING = dict.fromkeys(["lat", "lon", "elevation", "utc_offset"])
HERE = {"lat": 35.68, "lon": 51.32}


def table(zone, **columns):
    times = pd.date_range("2015-06-01", periods=48, freq="h").strftime(f"%Y-%m-%dT%H:%M{zone}")
    return read_hourly(pd.DataFrame({"time": times, "ghi_w_m2": 300, "temp_c": 20, **columns}))


@pytest.mark.parametrize(
    ("zone", "time_zone", "given", "expected"),
    [
        ("+03:30", None, {}, 3.5),
        ("", "Asia/Tehran", {}, 3.5),  # not the summer time of these stamps
        ("Z", None, {}, 3),
        ("-08:00", None, {}, 3),  # the clock of a computer elsewhere
        ("Z", None, {"utc_offset": "+03:30"}, 3.5),
    ],
)
def test_the_site_comes_from_the_record(zone, time_zone, given, expected):
    site = find_site(table(zone, **HERE, elevation_m=1190), NOTHING | given, time_zone, [])
    assert site == Site(35.68, 51.32, 1190, expected)


def test_what_is_guessed_is_said():
    with pytest.warns(sg.SolargridWarning) as caught:
        site = find_site(table("Z", **HERE), NOTHING, None, [])
    assert site.elevation == pytest.approx(1190, abs=150)
    assert {"elevation-assumed", "time-zone-assumed"} <= {
        getattr(each.message, "kind", "") for each in caught
    }


@pytest.mark.parametrize(
    ("zone", "columns", "lacking"),
    [("Z", {}, "--lat, --lon, --elevation, --utc-offset:"), ("", HERE, "--utc-offset:")],
)
def test_what_cannot_be_known_is_asked_for(zone, columns, lacking):
    with pytest.raises(sg.InputError, match=f"Missing option {lacking}"):
        find_site(table(zone, **columns), NOTHING, None, [])
