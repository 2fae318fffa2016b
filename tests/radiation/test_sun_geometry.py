import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solargrid.radiation import monthly_day_length, monthly_extraterrestrial
from solargrid.radiation._geometry import daily_day_length, daily_extraterrestrial


def test_fao_56_examples_8_and_9():
    # 20°S on 3 September
    assert daily_extraterrestrial(-20, 246) * 3.6 == pytest.approx(32.2, abs=0.1)
    assert daily_day_length(-20, 246) == pytest.approx(11.7, abs=0.05)


@pytest.mark.parametrize("lat", [-45, 0, 15, 32.6, 52, 78])
def test_monthly_means_match_pvlib_summed_through_the_year(lat):
    times = pd.date_range("2021-01-01", "2022-01-01", freq="20min", tz="UTC", inclusive="left")
    height = np.cos(np.radians(pvlib.solarposition.ephemeris(times, lat, 0)["zenith"])).clip(lower=0)
    h0 = (height * pvlib.irradiance.get_extra_radiation(times)).groupby(times.month).mean() * 24 / 1000
    hours = (height > 0).groupby(times.month).mean() * 24
    # Cooper's declination, which the published coefficients assume, is up to 1° off in spring and autumn.
    np.testing.assert_allclose(monthly_extraterrestrial(lat), h0, atol=0.25)
    np.testing.assert_allclose(monthly_day_length(lat), hours, atol=0.25 if abs(lat) < 60 else 1.0)


@given(st.floats(-90, 90))
def test_opposite_latitudes_share_the_day(lat):
    np.testing.assert_allclose(monthly_day_length(lat) + monthly_day_length(-lat), 24, atol=0.8)
    assert (monthly_extraterrestrial(lat) >= 0).all()
