import warnings

import numpy as np
import pandas as pd
import pytest

import solargrid as sg
from solargrid import radiation

YEAR = pd.date_range("2001-01-01", "2001-12-31")
# Real places: id, latitude, longitude, elevation.
IRAN = [
    ("Isfahan", 32.62, 51.67, 1550), ("Kashan", 33.98, 51.45, 982), ("Yazd", 31.90, 54.29, 1237),
    ("Shiraz", 29.53, 52.60, 1484), ("Tehran", 35.69, 51.31, 1191), ("Kerman", 30.25, 56.97, 1754),
    ("Ahvaz", 31.34, 48.74, 23), ("Arak", 34.07, 49.78, 1703),
]  # fmt: skip


def fao_sun(lat, day):
    """H0 (kWh/m²/day) and day length by FAO-56, equations 21-25 and 34: not the library's formulas."""
    phi, angle = np.radians(lat), 2 * np.pi * np.asarray(day) / 365
    delta = 0.409 * np.sin(angle - 1.39)
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(delta), -1, 1))
    height = sunset * np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.sin(sunset)
    return 1440 / np.pi * 0.082 * (1 + 0.033 * np.cos(angle)) * height / 3.6, 24 / np.pi * sunset


def _table(places, dates, h0_and_length, clearness, sunny):
    parts = []
    for station, lat, lon, elevation in places:
        h0, length = h0_and_length(lat)
        columns = {"station": station, "lat": lat, "lon": lon, "elevation_m": float(elevation), **dates}
        columns |= {} if clearness is None else {"ghi_kwh_m2_day": np.asarray(clearness) * h0}
        columns |= {} if sunny is None else {"sunshine_h": np.asarray(sunny) * length}
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


@pytest.fixture(scope="session")
def iran():
    return list(IRAN)


@pytest.fixture(scope="session")
def monthly():
    """A table of monthly means from a clearness index and a relative sunshine; None leaves one out."""

    def make(places=IRAN[:1], clearness=0.6, sunny=0.7, years=None):
        months = np.tile(np.arange(1, 13), years or 1)
        dates = {"year": 2001 + np.arange(len(months)) // 12} if years else {}

        def sun(lat):
            days = fao_sun(lat, YEAR.day_of_year)
            return (pd.Series(v).groupby(YEAR.month).mean().to_numpy()[months - 1] for v in days)

        return _table(places, dates | {"month": months}, sun, clearness, sunny)

    return make


@pytest.fixture(scope="session")
def daily():
    def make(places=IRAN[:1], clearness=0.6, sunny=0.7, start="2003-01-01", end="2004-12-31"):
        dates = pd.date_range(start, end)
        return _table(places, {"date": dates}, lambda lat: fao_sun(lat, dates.day_of_year), clearness, sunny)

    return make


@pytest.fixture(scope="session")
def heard():
    """Read a table; returns the Dataset and the text of its warnings."""

    def read(*args, **kwargs):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            stations = sg.read_stations(*args, **kwargs)
        return stations, [str(w.message) for w in caught if w.category is sg.SolargridWarning]

    return read


@pytest.fixture(scope="session")
def station():
    """Twelve rows of one station; ``clearness`` and ``relative`` give radiation and sunshine."""

    def rows(station="A", lat=30.0, lon=50.0, elevation_m=0.0, clearness=None, relative=None, **columns):
        if clearness is not None:
            columns["ghi_kwh_m2_day"] = np.asarray(clearness) * radiation.monthly_extraterrestrial(lat)
        if relative is not None:
            columns["sunshine_h"] = np.asarray(relative) * radiation.monthly_day_length(lat)
        place = {"station": station, "lat": lat, "lon": lon, "elevation_m": elevation_m}
        return pd.DataFrame({**place, "month": range(1, 13), **columns})

    return rows


@pytest.fixture(scope="session")
def korea(shared):
    return sg.read_stations(shared("networks/korea.csv"))


@pytest.fixture(scope="session")
def rmse():
    """As a percentage of the mean of the measurements that have an estimate."""

    def percent(estimate, measured):
        estimate, measured = np.asarray(estimate), np.asarray(measured)
        both = np.isfinite(estimate + measured)
        return 100 * np.sqrt(np.mean((estimate - measured)[both] ** 2)) / measured[both].mean()

    return percent
