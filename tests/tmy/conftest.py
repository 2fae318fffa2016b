"""Made-up records at Tehran, whose sun comes from pvlib and not from the code under test."""

from functools import cache

import numpy as np
import pandas as pd
import pvlib
import pytest

import solargrid as sg
from solargrid._tables import read_hourly
from solargrid._tmy.cleaning.prepare import prepare
from solargrid._tmy.hours.site import Site
from solargrid._tmy.hours.sun import Sun

TEHRAN = {"lat": 35.68, "lon": 51.32, "elevation": 1190, "utc_offset": 3.5}


@cache
def _record(first, last, minutes):
    step = pd.Timedelta(minutes=minutes)
    starts = pd.date_range(str(first), str(last + 1), freq=step, inclusive="left")
    middle = (starts + step / 2 - pd.Timedelta(hours=3.5)).tz_localize("UTC")
    zenith = pvlib.solarposition.ephemeris(middle, TEHRAN["lat"], TEHRAN["lon"])["zenith"].to_numpy()
    day = (starts.normalize() - starts[0].normalize()).days.to_numpy()
    clearness, warmth, wind = np.random.default_rng(1).uniform(size=(3, day[-1] + 1))[:, day]
    hour, season = starts.hour + starts.minute / 60, np.cos(2 * np.pi * (starts.day_of_year - 200) / 365)
    columns = {
        "time": starts + step,
        "ghi_w_m2": (0.4 + 0.35 * clearness) * 1361 * np.maximum(np.cos(np.radians(zenith)), 0),
        "temp_c": 15 + 12 * season + 5 * np.cos(np.pi * (hour - 15) / 12) + 4 * warmth,
        "rh_pct": 70 - 40 * clearness,
        "wind_m_s": 1 + 4 * wind,
        "wind_dir_deg": 270.0,
    }
    return pd.DataFrame(columns).round({"ghi_w_m2": 1, "temp_c": 2, "rh_pct": 0, "wind_m_s": 1})


@pytest.fixture(scope="session")
def site():
    return TEHRAN


@pytest.fixture(scope="session")
def sun():
    return Sun(Site(**TEHRAN))


@pytest.fixture(scope="session")
def record():
    """A fresh table; its stamps are local standard time and end the interval."""
    return lambda first=2015, last=2019, minutes=60: _record(first, last, minutes).copy()


@pytest.fixture(scope="session")
def prepared(sun):
    """A table's checked hours, before any choice of years."""

    def run(frame, time_zone=None, stamp=None, exclude=None):
        return prepare(read_hourly(frame), Site(**TEHRAN), sun, time_zone, stamp, exclude or {})

    return run


@pytest.fixture(scope="session")
def hour_of():
    """Index in a 365-day year of the hour that starts at a time such as "06-21 12:00"."""
    return lambda text: (pd.Timestamp(f"2001-{text}") - pd.Timestamp("2001")) // pd.Timedelta(hours=1)


@pytest.fixture(scope="session")
def year(record):
    return sg.tmy(record(), **TEHRAN, name="Tehran")
