"""The design year's beam, on years made of Greensboro's published days, each shifted by a few."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solargrid as sg
from solargrid._tmy.hours.variables import Flag
from solargrid._tmy.selection.beam import _shared

SITE = {"lat": 36.1, "lon": -79.95, "elevation": 273, "utc_offset": -5}
COLUMNS = {"ghi": "ghi_w_m2", "dni": "dni_w_m2", "dhi": "dhi_w_m2", "temp_air": "temp_c"}


@pytest.fixture(scope="module")
def published():
    data, _ = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    return data[list(COLUMNS)].rename(columns=COLUMNS)


@pytest.fixture(scope="module")
def shifted(published):
    years = []
    for year, days in {2009: -4, 2010: -2, 2011: 0, 2013: 2, 2014: 4}.items():
        frame = pd.DataFrame(np.roll(published, 24 * days, axis=0), columns=published.columns)
        years.append(frame.assign(time=pd.date_range(f"{year}-01-01 01:00", periods=8760, freq="h")))
    return pd.concat(years, ignore_index=True)


@pytest.mark.parametrize(
    ("absent", "exclude", "monthly"),
    [([], {}, 0.1), (["dni_w_m2"], {}, 0.1), (["dhi_w_m2"], {"dni": [2009, 2010, 2013]}, 0.15)],
)
def test_measured_beam_and_diffuse_keep_their_monthly_means(shifted, absent, exclude, monthly):
    year = sg.tmy(shifted.drop(columns=absent), **SITE, method="design-year", exclude=exclude)
    usual = shifted.groupby((shifted["time"] - pd.Timedelta("1h")).dt.month).mean()
    for name in ("dni", "dhi"):
        assert float(year[name].mean()) == pytest.approx(shifted[f"{name}_w_m2"].mean(), rel=0.04)
        np.testing.assert_allclose(
            year[name].groupby("time.month").mean(), usual[f"{name}_w_m2"], rtol=monthly
        )
    assert year["dni"].max() < 1.1 * shifted["dni_w_m2"].max()
    assert (year["ghi_flag"] == Flag.MEASURED).mean() > 0.99
    # A value that was altered no longer passes for a measurement.
    kept = (year["dni_flag"] == Flag.MEASURED).to_numpy()
    rows = np.searchsorted(year["year"], year["source_year"]) * 8760 + np.arange(8760)
    np.testing.assert_allclose(year["dni"][kept], shifted["dni_w_m2"].to_numpy()[rows][kept])


@given(st.integers(0, 10**6), st.integers(1, 31), st.floats(0.1, 5))
def test_beam_fits_in_each_hours_light_and_keeps_the_records_share(seed, days, cloudiness):
    random = np.random.default_rng(seed)
    past_light = random.uniform(10, 900, (5, days))
    past = past_light * random.uniform(size=past_light.shape) ** cloudiness
    light = past_light[random.integers(5, size=days), np.arange(days)]
    beam = _shared(light * random.uniform(size=days), light, past, past_light, np.full(days, np.inf))
    assert ((beam >= 0) & (beam <= light)).all()
    assert beam.sum() / light.sum() == pytest.approx(past.sum() / past_light.sum())
