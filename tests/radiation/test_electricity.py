"""Yield, diffuse and DNI against other programs and measurements: a short benchmarks/electricity.py."""

from pathlib import Path
from runpy import run_path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solargrid.radiation import diffuse_fraction, monthly_extraterrestrial
from solargrid.radiation._pv import pv_yield
from solargrid.radiation._tilt import Sky

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pvlib")
BENCHMARK = run_path(str(Path(__file__).parents[2] / "benchmarks" / "electricity.py"))


@pytest.mark.parametrize(
    "place",
    [
        "Greensboro",
        *(
            pytest.param(place, marks=pytest.mark.slow)
            for place in ("Miami", "Sand Point", "De Bilt", "Seoul")
        ),
    ],
)
def test_yield_from_monthly_means_is_near_hourly_pvwatts(place, shared):
    pytest.importorskip("PySAM")
    if place in BENCHMARK["TYPICAL"]:
        record = BENCHMARK["typical_year"](place)
    else:
        record = BENCHMARK["measured_years"](place, shared(""))
    for case, (year, months) in BENCHMARK["against_pvwatts"](record).items():
        assert abs(year) < 3
        # GHI alone cannot tell that this one January had so little beam.
        assert np.abs(months).max() < (9 if (place, case) == ("Sand Point", "GHI alone") else 6)


@pytest.mark.slow
def test_yield_per_unit_of_ghi_is_near_the_global_solar_atlas(shared):
    errors = BENCHMARK["against_countries"](["YEM", "IRN", "LBY", "SAU"], shared(""))
    assert len(errors) == 4 and errors.abs().max() < 4
    assert max(map(abs, BENCHMARK["against_netherlands"](shared("")).values())) < 4


def test_diffuse_and_dni_under_dust_and_what_neighbours_add(shared):
    alone = BENCHMARK["against_stations"](shared("networks/saudi.csv"))
    assert (
        alone["annual diffuse"][1] < 10 and alone["annual dni"][1] < 6 and alone["monthly diffuse"][1] < 13.5
    )
    helped = BENCHMARK["against_stations"](shared("networks/saudi.csv"), neighbours=True)
    assert helped["monthly diffuse"][1] < 10 and helped["monthly dni"][1] < alone["monthly dni"][1] - 2


def test_mannheim_is_no_worse_than_by_the_published_curve(shared):
    path = shared("series/mannheim_daily.csv")
    auto, published = (
        BENCHMARK["against_stations"](path, split)["monthly diffuse"][1] for split in ("auto", "published")
    )
    assert auto < published


@given(st.floats(-90, 90), st.floats(0, 0.85), st.floats(0, 90), st.floats(-30, 40))
def test_yield_is_physical_anywhere(lat, clearness, tilt, celsius):
    sky = Sky(clearness * monthly_extraterrestrial([lat]), [lat], diffuse_fraction)

    def produced(air, losses):
        return pv_yield(sky, np.array([tilt]), np.full((1, 12), air), np.zeros(1), losses)

    usual = produced(celsius, 10)
    assert (usual >= 0).all() and (usual <= 1.15 * sky.tilted(tilt) + 1e-9).all()
    assert (produced(celsius + 10, 10) <= usual).all() and (produced(celsius, 20) <= usual).all()
