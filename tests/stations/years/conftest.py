import numpy as np
import pandas as pd
import pytest

from solargrid import radiation


@pytest.fixture(scope="session")
def network():
    """Stations S0, S1, ... under one weather, from 1991 on. ``swing`` is the s.d. of a year's radiation."""

    def make(stations=6, years=20, swing=0.04, apart=0.4, sunshine=False, seed=0):
        random = np.random.default_rng(seed)
        shared = swing * (random.normal(size=(years, 1)) + 1.5 * random.normal(size=(years, 12))) / 1.09
        parts = []
        for n in range(stations):
            lat, lon = 32 + apart * (n % 3), 52 + apart * (n // 3)
            clearness = 0.58 * (1 + shared + 0.3 * swing * random.normal(size=shared.shape))
            columns = {"station": f"S{n}", "lat": lat, "lon": lon, "elevation_m": 1500.0}
            columns |= {"year": 1991 + np.arange(years).repeat(12), "month": np.tile(np.arange(1, 13), years)}
            columns["ghi_kwh_m2_day"] = (clearness * radiation.monthly_extraterrestrial(lat)).ravel()
            if sunshine:
                sunny = ((clearness - 0.27) / 0.5 + 0.01 * random.normal(size=shared.shape)).clip(0.05, 0.95)
                columns["sunshine_h"] = (sunny * radiation.monthly_day_length(lat)).ravel()
            parts.append(pd.DataFrame(columns))
        return pd.concat(parts, ignore_index=True)

    return make
