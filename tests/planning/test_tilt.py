from functools import cache
from pathlib import Path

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
FILES = {"Miami": "12839.tm2", "Greensboro": "723170TYA.CSV", "Sand Point": "703165TY.csv"}


@cache
def typical_year(place):
    path = Path(pvlib.__file__).parent / "data" / FILES[place]
    if path.suffix == ".tm2":  # pvlib stamps these hours by their start, and the others by their end
        hours, site = pvlib.iotools.read_tmy2(path)
        hours = hours.rename(columns=str.lower).shift(freq="30min")
    else:
        hours, site = pvlib.iotools.read_tmy3(path, coerce_year=1990)
        hours = hours.shift(freq="-30min")
    sun = pvlib.solarposition.get_solarposition(hours.index, site["latitude"], site["longitude"])
    light = {name: hours[name].to_numpy(float) for name in ("ghi", "dhi", "dni")}
    light |= {"solar_zenith": sun.apparent_zenith.to_numpy(), "solar_azimuth": sun.azimuth.to_numpy()}
    light["dni_extra"] = pvlib.irradiance.get_extra_radiation(hours.index.day_of_year.to_numpy())
    return hours, light, site["latitude"]


def hourly(place, tilt, model):
    plane = pvlib.irradiance.get_total_irradiance(
        tilt, 180, **typical_year(place)[1], albedo=0.2, model=model
    )
    return np.nan_to_num(plane["poa_global"]).mean() * 0.024


def sky_of(place, *, calibrated=False):
    hours, _, lat = typical_year(place)
    ghi = hours.ghi.groupby(hours.index.month).mean().to_numpy()[None] * 0.024
    factor = hours.dhi.mean() * 0.024 / (Sky(ghi, [lat]).diffuse @ MONTH_WEIGHTS) if calibrated else 1
    return Sky(ghi, [lat], diffuse_factor=factor)


def annual(sky, tilt):
    return sky.tilted(tilt) @ MONTH_WEIGHTS


@pytest.mark.parametrize("place", FILES)
def test_within_four_per_cent_of_hourly_transposition(place):
    """Prints the table in docs/planning.md when run with -s."""
    sky, lat = sky_of(place), typical_year(place)[2]
    tilts = {"15": 15, "30": 30, "latitude": lat, "best": sky.best_tilt()[0][0]}
    errors = pd.DataFrame(
        {
            model: {key: 100 * (annual(sky, t)[0] / hourly(place, t, model) - 1) for key, t in tilts.items()}
            for model in ("isotropic", "haydavies", "perez")
        }
    )
    print(f"\n{place}\n{errors.round(1)}")
    assert errors[["isotropic", "haydavies"]].abs().max(axis=None) < 4
    # The published split gives cloudy Sand Point too much diffuse; the next test removes that.
    assert errors["perez"].abs().max() < (5.5 if place == "Sand Point" else 4)


@pytest.mark.parametrize("place", FILES)
def test_calibrated_split_is_within_four_per_cent_of_perez(place):
    sky = sky_of(place, calibrated=True)
    for tilt in (15, 30, 45, 60):
        assert annual(sky, tilt) == pytest.approx(hourly(place, tilt, "perez"), rel=0.04)


@pytest.mark.parametrize("place", FILES)
def test_best_tilt_is_near_the_hourly_optimum(place):
    best = max(range(18, 50, 2), key=lambda tilt: hourly(place, tilt, "perez"))
    assert sky_of(place).best_tilt()[0] == pytest.approx(best, abs=3)


@pytest.mark.parametrize("place", FILES)
def test_within_four_per_cent_south_of_the_equator(place):
    """The same beam and diffuse, half a year later and at the opposite latitude."""
    _, light, lat = typical_year(place)
    times = pd.date_range("2021-01-01 00:30", periods=8760, freq="h", tz="UTC")
    sun = pvlib.solarposition.get_solarposition(times, -lat, 0, method="ephemeris")
    dni, dhi = (np.roll(light[name], 183 * 24) * (sun.apparent_zenith < 90) for name in ("dni", "dhi"))
    ghi = dhi + dni * np.cos(np.radians(sun.apparent_zenith))
    sky = Sky(ghi.groupby(times.month).mean().to_numpy()[None] * 0.024, [-lat])
    for tilt in (15, 30, lat):
        plane = pvlib.irradiance.get_total_irradiance(
            tilt, 0, sun.apparent_zenith, sun.azimuth, dni, ghi, dhi, albedo=0.2
        )
        assert annual(sky, tilt) == pytest.approx(plane.poa_global.mean() * 0.024, rel=0.04)


@pytest.mark.parametrize("lat", [-45, -23, -8, 8, 15, 62])
def test_each_month_matches_pvlib_under_a_clear_sky_in_both_hemispheres(lat):
    times = pd.date_range("2021-01-01 00:30", periods=8760, freq="h", tz="UTC")
    sun = pvlib.solarposition.get_solarposition(times, lat, 0, method="ephemeris")
    clear = pvlib.clearsky.simplified_solis(sun.apparent_elevation)
    plane = pvlib.irradiance.get_total_irradiance(
        30, 180 if lat > 0 else 0, sun.apparent_zenith, sun.azimuth, clear.dni, clear.ghi, clear.dhi,
        dni_extra=1367, albedo=0.2, model="reindl",
    )  # fmt: skip
    ghi, expected = (s.groupby(times.month).mean().to_numpy() * 0.024 for s in (clear.ghi, plane.poa_global))
    assert Sky(ghi[None], [lat]).tilted(30)[0] == pytest.approx(expected, rel=0.05, abs=0.25)


@given(st.floats(-90, 90), st.floats(0, 0.85), st.floats(0, 90))
def test_physical_anywhere(lat, clearness, tilt):
    sky = Sky(clearness * monthly_extraterrestrial([lat]), [lat])
    assert sky.tilted(0) == pytest.approx(sky.ghi, abs=1e-9)
    assert (sky.beam >= 0).all() and (sky.diffuse >= 0).all()
    assert (sky.tilted(tilt) >= 0).all() and (sky.tilted(tilt) < 15).all()
    best, most = sky.best_tilt()
    assert most == pytest.approx(annual(sky, best[0]), rel=3e-4, abs=1e-9)
    assert most >= annual(sky, tilt) * (1 - 3e-4) - 1e-9


def test_split_is_the_published_curve():
    ghi = 0.55 * monthly_extraterrestrial([32.3])
    assert Sky(ghi, [32.3]).diffuse == pytest.approx(ghi * diffuse_fraction(0.55), rel=1e-4)


def test_twilight_in_polar_night_is_all_diffuse():
    sky = Sky(0.5 * monthly_extraterrestrial([78.0]) + 0.02, [78.0])
    assert sky.beam[0, 11] == 0
    assert sky.tilted(60)[0, 11] == pytest.approx(0.02 * (0.75 + 0.2 * 0.25))


def test_a_cell_does_not_depend_on_its_company():
    lat = np.random.default_rng(1).uniform(-3, 3, 40)
    ghi = 0.6 * monthly_extraterrestrial(lat)
    alone = [Sky(ghi[[i]], lat[[i]]).tilted(25)[0] for i in range(40)]
    assert Sky(ghi, lat).tilted(25) == pytest.approx(np.array(alone))


def test_tilt_by_latitude():
    sky = Sky(0.6 * monthly_extraterrestrial([-33.3]), [-33.3])
    assert sky.tilted("latitude") == pytest.approx(sky.tilted(33.3), rel=1e-4)
