import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation import diffuse_fraction, monthly_extraterrestrial
from solargrid.radiation._tilt import Sky

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pvlib")


def plain_sky(ghi, lat):
    return Sky(ghi, lat, diffuse_fraction)


def annual(sky, tilt):
    return sky.tilted(tilt) @ MONTH_WEIGHTS


@pytest.mark.parametrize("lat", [-45, -23, -8, 8, 15, 35])
def test_each_month_matches_pvlib_under_a_clear_sky_in_both_hemispheres(lat):
    times = pd.date_range("2021-01-01 00:30", periods=8760, freq="h", tz="UTC")
    sun = pvlib.solarposition.get_solarposition(times, lat, 0, method="ephemeris")
    clear = pvlib.clearsky.simplified_solis(sun.apparent_elevation)
    plane = pvlib.irradiance.get_total_irradiance(
        30, 180 if lat > 0 else 0, sun.apparent_zenith, sun.azimuth, clear.dni, clear.ghi, clear.dhi,
        dni_extra=1367, albedo=0.2, model="perez",
    )  # fmt: skip
    ghi, dhi, expected = (
        hours.fillna(0).groupby(times.month).mean().to_numpy() * 0.024
        for hours in (clear.ghi, clear.dhi, plane.poa_global)
    )
    assert Sky(ghi[None], [lat], lambda _: dhi / ghi).tilted(30)[0] == pytest.approx(
        expected, rel=0.02 + abs(lat) / 600
    )


@given(st.floats(-90, 90), st.floats(0, 0.85), st.floats(0, 90))
def test_physical_anywhere(lat, clearness, tilt):
    sky = plain_sky(clearness * monthly_extraterrestrial([lat]), [lat])
    assert sky.tilted(0) == pytest.approx(sky.ghi, abs=1e-6)
    assert (sky.beam >= 0).all() and (sky.diffuse >= 0).all()
    assert (sky.tilted(tilt) >= 0).all() and (sky.tilted(tilt) < 15).all()
    best, most = sky.best_tilt()
    assert most == pytest.approx(annual(sky, best[0]), rel=1e-3, abs=1e-9)
    assert most >= annual(sky, tilt) * (1 - 1e-3) - 1e-9


def test_split_is_the_published_curve():
    ghi = 0.55 * monthly_extraterrestrial([32.3])
    assert plain_sky(ghi, [32.3]).diffuse == pytest.approx(ghi * diffuse_fraction(0.55), rel=1e-4)


def test_twilight_in_polar_night_is_all_diffuse():
    sky = plain_sky(0.5 * monthly_extraterrestrial([78.0]) + 0.02, [78.0])
    assert sky.beam[0, 11] == 0
    assert sky.tilted(60)[0, 11] == pytest.approx(0.02 * (0.75 + 0.2 * 0.25), rel=0.05)


def test_a_cell_does_not_depend_on_its_company():
    lat = np.random.default_rng(1).uniform(-3, 3, 40)
    ghi = 0.6 * monthly_extraterrestrial(lat)
    alone = [plain_sky(ghi[[i]], lat[[i]]).tilted(25)[0] for i in range(40)]
    assert plain_sky(ghi, lat).tilted(25) == pytest.approx(np.array(alone))


def test_tilt_by_latitude():
    sky = plain_sky(0.6 * monthly_extraterrestrial([-33.3]), [-33.3])
    assert sky.tilted("latitude") == pytest.approx(sky.tilted(33.3), rel=1e-4)
