import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solargrid import radiation
from solargrid.radiation._berlyand import berlyand_clearness
from solargrid.radiation._bird import clear_sky_day, precipitable_water, station_pressure

WATTS = 1000 / 24


def test_berlyand_under_a_clear_sky_is_the_printed_table_but_for_one_misprint(tables):
    printed = (
        pd.read_csv(tables / "yemen_clear_sky.csv").pivot(index="lat", columns="month").to_numpy(copy=True)
    )
    assert printed[2, 7] == 317
    printed[2, 7] = 347
    np.testing.assert_allclose(radiation.berlyand(0, [10, 15, 20]) * WATTS, printed)


def test_the_corrected_august_agrees_with_its_neighbours():
    clear = berlyand_clearness(0, [15, 20])
    assert clear[1, 7] == pytest.approx(np.mean([clear[1, 6], clear[1, 8], clear[0, 7]]), abs=0.005)


@pytest.mark.parametrize(("lat", "a"), [(10, 0.40), (15, 0.39), (20, 0.37), (37, 0.38), (-15, 0.38)])
def test_berlyand_cloud_coefficient(lat, a):
    ratio = radiation.berlyand(0.5, lat) / radiation.berlyand(0, lat)
    np.testing.assert_allclose(ratio, 1 - a * 0.5 - 0.38 * 0.25)


def test_berlyand_has_no_seam_from_pole_to_pole():
    lat = np.arange(-9000, 9001) / 100
    clearness = berlyand_clearness(np.full((len(lat), 12), 0.5), lat)
    assert np.abs(np.diff(clearness, axis=0)).max() < 1e-4


def test_berlyand_follows_the_southern_seasons():
    ghi = radiation.berlyand(0.3, -34)
    assert (ghi.argmax(), ghi.argmin()) == (11, 5)


def test_bird_integration_matches_pvlib_minute_by_minute():
    times = pd.date_range("2021-07-01", "2021-08-01", freq="2min", tz="UTC", inclusive="left")
    zenith = pvlib.solarposition.ephemeris(times, 32.6, 0)["zenith"]
    sky = pvlib.clearsky.bird(
        zenith,
        pvlib.atmosphere.get_relative_airmass(zenith, "kasten1966"),
        *(0.35, 0.27, 1.5),
        pressure=84000,
        dni_extra=pvlib.irradiance.get_extra_radiation(times),
        asymmetry=0.84,
    )
    expected = sky[["dni", "direct_horizontal", "dhi"]].fillna(0).mean() / WATTS
    ours = [part[6] for part in clear_sky_day(32.6, 1.5, 840, 0.35, 0.27, 0.2)]
    np.testing.assert_allclose(ours, expected, rtol=0.005)


def test_pressure_and_water_agree_with_pvlib():
    assert station_pressure(1550) * 100 == pytest.approx(pvlib.atmosphere.alt2pres(1550), rel=1e-4)
    assert precipitable_water(20, 50) == pytest.approx(pvlib.atmosphere.gueymard94_pw(20, 50), rel=0.1)


def test_bird_has_no_beam_without_sunshine():
    result = radiation.bird_hulstrom(0, 10, 70, 40)
    assert (result.beam == 0).all()
    assert (result.diffuse > 0).all()


def test_diffuse_fraction_is_near_pages_line_and_never_above_one():
    clearness = np.linspace(0.4, 0.7, 7)
    np.testing.assert_allclose(radiation.diffuse_fraction(clearness), 1 - 1.13 * clearness, atol=0.085)
    assert radiation.diffuse_fraction(0.01) == 1
    assert radiation.diffuse_fraction(0.3, factor=2) == 1


def every_model(lat, share):
    h0, hours = radiation.monthly_extraterrestrial(lat), radiation.monthly_day_length(lat)
    return [
        radiation.angstrom_prescott(share * hours, hours, h0, a=0.09, b=1.03),
        radiation.berlyand(1 - share, lat),
        radiation.hargreaves(60 * share, 0, h0),
        *radiation.bird_hulstrom(share * hours, 10, 60, lat),
    ]


@given(st.floats(-90, 90), st.floats(0, 1.2))
def test_every_model_stays_between_zero_and_h0(lat, share):
    for ghi in every_model(lat, share):
        assert ((ghi >= 0) & (ghi <= radiation.monthly_extraterrestrial(lat) + 1e-12)).all()


def test_polar_night_is_zero_and_missing_input_is_missing():
    assert [ghi[11] for ghi in every_model(78, 0.3)] == [0] * 6
    assert np.isnan(every_model(30, np.nan)).all()
    assert np.isnan(radiation.hargreaves(10, 12, 8))
