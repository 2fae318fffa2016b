import numpy as np
import pandas as pd
import pytest

import solargrid as sg
from solargrid._fields.temperature import air_temperature


@pytest.fixture(scope="module")
def atlas(synthetic):
    return synthetic((50, 31, 52, 33), 0.5, lambda lon, lat: 3.5 + 0 * lat)


def station(**columns):
    place = {"station": "a", "lat": 32.25, "lon": 51.25, "elevation_m": 1900, "month": range(1, 13)}
    return sg.read_stations(pd.DataFrame(place | columns))


def test_losses_scale_the_yield_and_are_stated(atlas):
    usual, more = (sg.layers(atlas, "pv", pv_losses=losses)["pvout_annual"] for losses in (None, 20))
    np.testing.assert_allclose(more / usual, 80 / 90, rtol=0.003)
    assert "10 % system losses" in usual.long_name and "20 % system losses" in more.long_name


@pytest.mark.parametrize(("names", "losses"), [("pv", 0.14), ("pv", 100), ("pv", float("nan")), ("dni", 14)])
def test_bad_losses(atlas, names, losses):
    with pytest.raises(sg.InputError, match="losses"):
        sg.layers(atlas, names, pv_losses=losses)


def test_no_other_tilt_yields_much_more_than_the_best(atlas):
    yields = sg.layers(atlas, ["pv", *(f"pv={tilt}" for tilt in range(0, 70, 10))])
    most = np.max([yields[f"pvout_{tilt}_annual"] for tilt in range(0, 70, 10)], axis=0)
    assert (yields["pvout_annual"] > 0.999 * most).all()


def test_a_warmer_station_lowers_the_yield_around_it(atlas):
    warm = station(temp_c=air_temperature(32.25, 51.25, 1900)[0] + 5)
    change = (
        sg.layers(atlas, "pv", stations=warm)["pvout_annual"] / sg.layers(atlas, "pv")["pvout_annual"] - 1
    )
    assert float(change.sel(y=32.25, x=51.25)) == pytest.approx(-0.0037 * 5 * 0.8, rel=0.1)
    assert change.sel(y=32.25, x=51.25) < change.sel(y=31.25, x=50.25) < 0


def test_measured_dni_draws_the_map_toward_it():
    atlas = sg.fit().grid((51, 32, 51.5, 32.5), 0.5)
    before = sg.layers(atlas, "dni")["dni_monthly"].to_numpy().ravel()
    hazy = station(ghi_kwh_m2_day=atlas["ghi"].to_numpy().ravel(), dni_kwh_m2_day=0.8 * before)
    after = sg.layers(atlas, "dni", stations=hazy)["dni_monthly"].to_numpy().ravel()
    assert after / before == pytest.approx(0.82, abs=0.03)
