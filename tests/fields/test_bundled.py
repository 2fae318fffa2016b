"""The fields that come with solargrid, against the sources and against other libraries."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pvlib.location import lookup_altitude
from scipy.special import ndtr

from solargrid._fields.cloud import cloud_field
from solargrid._fields.sea import sea_field
from solargrid._fields.terrain import elevation_field


def test_elevation_at_cell_centres_is_pvlibs(rng):
    lat, lon = (rng.integers(-50 * 12, 70 * 12, 60) + 0.5) / 12, (rng.integers(-2160, 2160, 60) + 0.5) / 12
    expected = [lookup_altitude(*place) for place in zip(lat, lon, strict=True)]
    assert np.count_nonzero(expected) > 10
    np.testing.assert_allclose(elevation_field().sample(lat, lon)[0], expected, atol=1e-6)


def test_elevation_loads_no_heavy_library():
    code = (
        "import sys; from solargrid._fields.terrain import elevation_field; elevation_field().sample(30, 50);"
        "print([name for name in ('pvlib', 'rasterio', 'pyproj') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize(
    ("lat", "lon", "share"),
    [
        (42, 50.5, 1),
        (20, 38.7, 1),
        (0, 180, 1),
        (89, 0, 1),
        (32.6, 51.7, 0),
        (-1, 33, 0),
        (67, 180, 0),
        (-89, 0, 0),
    ],
    ids=["Caspian", "Red Sea", "Pacific", "Arctic", "Isfahan", "Lake Victoria", "Chukotka", "Antarctica"],
)
def test_sea_and_land(lat, lon, share):
    assert sea_field().sample(lat, lon)[0, 0] == pytest.approx(share, abs=0.02)


def test_sea_share_across_a_straight_coast_is_gaussian():
    km = np.array([-40, -20, 0, 20, 40])  # west of the beach of the Landes, at 44.2°N 1.3°W
    lon = -1.3 - km / (111.2 * np.cos(np.radians(44.2)))
    np.testing.assert_allclose(sea_field().sample(44.2, lon)[0], ndtr(km / 20), atol=0.04)


def test_yemen_grid_passes_through_the_printed_nodes(tables):
    nodes = pd.read_csv(tables / "yemen_cloud_grid.csv")
    cloud = cloud_field("yemen", [], []).sample(nodes.lat, nodes.lon)
    np.testing.assert_allclose(cloud[nodes.month - 1, nodes.index], nodes.cloud_tenths / 10, atol=1e-6)


def test_yemen_grid_has_no_kinks_and_stays_calm_at_socotra(tables):
    field = cloud_field("yemen", [], [])
    cloud = field.sample_grid(np.arange(8, 22, 0.1), np.arange(38, 58, 0.1))
    # Linear interpolation would bend by 0.005 at the nodes.
    assert max(np.abs(np.diff(cloud, 2, axis=axis)).max() for axis in (1, 2)) < 0.0007
    months = pd.read_csv(tables / "yemen_cloud_grid.csv").query("lat <= 15").groupby("month").cloud_tenths
    socotra = 10 * field.sample(12.5, 53.9)[:, 0]
    assert ((months.min() <= socotra) & (socotra <= months.max())).all()


def test_yemen_grid_is_the_default_only_in_yemen(tables):
    stations = pd.read_csv(tables / "yemen_stations.csv")
    assert cloud_field(None, stations.lat, stations.lon).name == "the Yemen cloud grid"
    assert cloud_field("auto", [12.63], [53.9]).path is None
    assert cloud_field("none", stations.lat, stations.lon) is None
    assert cloud_field(False, stations.lat, stations.lon) is None
    assert cloud_field(None, [18.2, 17.0], [42.5, 54.1]) is None  # Abha and Salalah
    assert cloud_field(None, [15.4, 12.8, 35.7], [44.2, 45, 51.4]) is None  # Tehran is beyond the grid
