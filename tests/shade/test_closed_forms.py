"""Against horizons that are known exactly, with the sun placed by pvlib."""

from functools import cache
from pathlib import Path
from runpy import run_path

import numpy as np
import pandas as pd
import pvlib
import pyproj
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from affine import Affine

from solargrid._fields.terrain import elevation_field
from solargrid._regions.grid import Grid
from solargrid._shade.exposure import LEVEL, SLOPE, Surface
from solargrid._shade.ground import Ground
from solargrid._shade.places import shade_of_cells, shade_of_sites

CELL, HALF = 30, 150
TAN = np.tan(np.radians(30))
# Heights by metres east and north, the horizon's tangent by azimuth, and the share of the sky that is seen.
CASES = {
    "flat": (lambda e, n: 0 * e, lambda a: 0 * a, 1),
    "wall to the south": (lambda e, n: 300.0 * (n <= -600), lambda a: -np.cos(a) / 2, (1 + 0.8**0.5) / 2),
    "wall to the north": (lambda e, n: 300.0 * (n >= 600), lambda a: np.cos(a) / 2, (1 + 0.8**0.5) / 2),
    "thin wall to the east": (
        lambda e, n: 300.0 * (e == 1230), lambda a: np.sin(a) / 4.1, (1 + 4.1 / 17.81**0.5) / 2
    ),
    "valley north-south": (lambda e, n: TAN * abs(e), lambda a: TAN * abs(np.sin(a)), 0.75**0.5),
    "valley east-west": (lambda e, n: TAN * abs(n), lambda a: TAN * abs(np.cos(a)), 0.75**0.5),
    "valley north-east": (
        lambda e, n: TAN * abs(e - n) / 2**0.5, lambda a: TAN * abs(np.sin(a - np.pi / 4)), 0.75**0.5
    ),
    "brink of a cliff": (lambda e, n: 300.0 * (n >= 0), lambda a: 0 * a, 1),
}  # fmt: skip


@cache
def clear_sky(lat):
    times = pd.date_range("2021-01-01", "2022-01-01", freq="23min", tz="UTC", inclusive="left")
    sun = pvlib.solarposition.get_solarposition(times, lat, 0, method="ephemeris").query("elevation > 0")
    return sun.assign(dni=0.7 ** pvlib.atmosphere.get_relative_airmass(sun["zenith"]) ** 0.678)


def beam(lat, horizon, tilt=0, facing=180):
    sun = clear_sky(lat)
    seen = np.tan(np.radians(sun["elevation"])) > horizon(np.radians(sun["azimuth"]))
    cosine = pvlib.irradiance.aoi_projection(tilt, facing, sun["zenith"], sun["azimuth"]).clip(0)
    return (sun["dni"] * cosine * seen).groupby(sun.index.month).sum().to_numpy()


def in_the_middle(height, lat, surfaces):
    """The shade there as a map's cell, and as a site."""
    crs, axis = pyproj.CRS(f"+proj=tmerc +lat_0={lat} +lon_0=20"), CELL * np.arange(-HALF, HALF + 1.0)
    metres = height(*np.meshgrid(axis, -axis)) + 3000
    dem = elevation_field(xr.DataArray(metres, {"y": -axis, "x": axis}).rio.write_crs(crs))
    grid = Grid(crs, Affine(CELL, 0, -CELL * 1.5, 0, -CELL, CELL * 1.5), (3, 3), None)
    cell = shade_of_cells(Ground(dem, grid), np.s_[1:2, 1:2], np.ones((1, 1), bool), surfaces)[0]
    return cell, shade_of_sites(dem, np.array([lat]), np.array([20.0]), surfaces)[0]


@pytest.mark.parametrize("lat", [15.05, 44.05, -34.05])
@pytest.mark.parametrize("case", CASES)
def test_the_beam_and_the_sky_that_reach_level_ground(case, lat):
    height, horizon, sky = CASES[case]
    expected = beam(lat, horizon) / beam(lat, np.zeros_like)
    cell, site = (shade.on(LEVEL) for shade in in_the_middle(height, lat, [LEVEL]))
    for found in (cell, site):
        # Where the sun skims a straight crest all day, half a degree moves a month by several points.
        assert np.abs(found.sun[0] - expected).max() < 0.05
        assert np.abs(found.sun[0] - expected).mean() < 0.01
        assert found.sky[0, 0] == pytest.approx(sky, abs=0.006)


@pytest.mark.parametrize("lat", [34.05, -34.05])
@pytest.mark.parametrize("facing", [0, 100, 180, 225])
def test_an_even_slope_is_a_tilted_plane(lat, facing):
    east, north = -TAN * np.sin(np.radians(facing)), -TAN * np.cos(np.radians(facing))
    expected = beam(lat, np.zeros_like, 30, facing) / beam(lat, np.zeros_like)
    for shade in in_the_middle(lambda e, n: (east * e + north * n).clip(-2000), lat, [SLOPE]):
        assert shade.on(SLOPE).sun[0] == pytest.approx(expected, abs=0.02, rel=0.01)
        assert shade.on(SLOPE).sky[0, 0] == pytest.approx((1 + 0.75**0.5) / 2, abs=0.003)


def test_a_panel_loses_what_its_own_face_would_have_had():
    height, horizon, _ = CASES["valley north-south"]
    expected = beam(-34.05, horizon, 40, 0) / beam(-34.05, np.zeros_like, 40, 0)
    for shade in in_the_middle(height, -34.05, [Surface(40.0)]):
        assert shade.on(Surface(40.0)).sun[0] == pytest.approx(expected, abs=0.025)  # less its reflection


@pytest.mark.slow
def test_against_grass(shared, tmp_path):
    """A short benchmarks/shade.py."""
    benchmark = run_path(str(Path(__file__).parents[2] / "benchmarks" / "shade.py"))
    if not benchmark["GRASS"]:
        pytest.skip("needs GRASS GIS")
    dem = shared("grids/big_tujunga_dem_utm.tif")
    part = benchmark["middle_of"](dem, tmp_path / "part.tif")
    ours, rms = benchmark["lost_here"](part), benchmark["rms"]
    by_default = benchmark["lost_in_grass"](part, tmp_path)[0]
    refined = benchmark["lost_in_grass_on_finer_cells"](dem, tmp_path)
    for month, most in ((6, 1), (12, 4.5)):
        assert rms(ours[month] - by_default[month]) < most
        assert rms(ours[month] - by_default[month], block=10) < 2.2
        assert np.corrcoef(ours[month].ravel(), by_default[month].ravel())[0, 1] > 0.9
        assert rms(ours[month] - refined[month]) < min(most, 2)
        assert np.corrcoef(ours[month].ravel(), refined[month].ravel())[0, 1] > 0.95
