import numpy as np
import pandas as pd
import pytest

import solargrid as sg
from solargrid import radiation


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
