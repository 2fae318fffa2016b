"""Boxes, default regions, overseas land, and the stations that bear on a region."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from solargrid import InputError, SolargridWarning
from solargrid._regions.globe import contains, distance_km
from solargrid._regions.region import near, resolve_region


@pytest.mark.parametrize(
    ("spec", "bounds"),
    [
        ("42,12,54,19", (42, 12, 54, 19)),
        ("(−5.5, 49, 3, 53)", (-5.5, 49, 3, 53)),
        ("٤٢ ١٢ ٥٤ ١٩", (42, 12, 54, 19)),
        ([112, -44, 154, -10], (112, -44, 154, -10)),
        (np.array([170, -20, -170, -10]), (170, -20, 190, -10)),
        ((170, -20, 190, -10), (170, -20, 190, -10)),
        ((350, 40, 10, 50), (-10, 40, 10, 50)),
        ((-180, -90, 180, 90), (-180, -90, 180, 90)),
    ],
)
def test_boxes(spec, bounds):
    assert resolve_region(spec).geometry.equals(shapely.box(*bounds))


@pytest.mark.parametrize(
    "spec",
    ["42,12,54", "54,12,42,19", "42,19,54,12", "42,12,42,19", "4e5,16e5,5e5,17e5", (0, 0, np.nan, 1), (), 5],
)
def test_bad_boxes(spec):
    with pytest.raises(InputError, match="Give"):
        resolve_region(spec)


@pytest.mark.parametrize(
    ("name", "widest"), [("Fiji", 8), ("Russia", 172), ("New Zealand", 25), ("Alaska", 60)]
)
def test_countries_across_180_are_in_one_piece(name, widest):
    region = resolve_region(name)
    assert region.bounds[2] - region.bounds[0] < widest
    assert region.geometry.is_valid


def test_land_far_overseas_is_left_out_with_a_warning():
    with pytest.warns(SolargridWarning, match="12°N 68°W"):
        assert resolve_region("Netherlands", [52.1, 12.2], [5.2, -68.3]).bounds[0] > 3
    assert resolve_region("Spain", [40.4], [-3.7]).bounds[1] > 35
    assert resolve_region("Spain", [40.4, 28.3], [-3.7, -16.5]).bounds[1] < 28  # a station on Tenerife
    assert resolve_region("France", [-21.1], [55.5]).bounds[3] < 0  # Réunion


def test_one_station_gets_50_km_on_each_side():
    west, south, east, north = resolve_region(None, [60], [100]).bounds
    metres = pyproj.Geod(ellps="WGS84").inv([west, 100], [60, south], [east, 100], [60, north])[2]
    assert metres == pytest.approx([100_000, 100_000], rel=0.01)


def test_the_default_is_land_unless_the_stations_are_at_sea():
    coastal = resolve_region(None, [12.83, 14.75, 15.4], [45.03, 42.98, 44.2]).geometry
    assert not shapely.contains_xy(coastal, 42.8, 13.8)
    buoys = resolve_region(None, [54, 55, 53], [4, 3, 6]).geometry
    assert buoys.equals(buoys.envelope)


def test_the_default_takes_the_short_way_across_180():
    west, _, east, _ = resolve_region(None, [67, 67.5], [179, -179]).bounds
    assert 2 < east - west < 6


@given(st.floats(-90, 90), st.floats(-180, 360), st.sampled_from([0, 0.3, 5]), st.integers(1, 12))
def test_the_default_holds_every_station(lat, lon, spread, count):
    steps = np.random.default_rng(count).normal(0, spread, (2, count))
    lat, lon = np.clip(lat + steps[0], -90, 90), lon + steps[1]
    shape = resolve_region(None, lat, lon).geometry
    assert shape.is_valid and contains(shape, lat, lon).all()


def test_distances_match_the_ellipsoid():
    lat, lon = np.array([60, 70, 60, 60.5]), np.array([-170, 179.5, 160, -179.5])
    box = shapely.box(179, 60, 181, 61)
    rim = shapely.get_coordinates(shapely.segmentize(box, 0.01))
    geod = pyproj.Geod(ellps="WGS84")
    exact = [geod.inv(*rim.T, *np.full_like(rim, p).T)[2].min() / 1000 for p in zip(lon, lat, strict=True)]
    assert distance_km(box, lat, lon) == pytest.approx([*exact[:3], 0], rel=0.006)


def test_near_keeps_a_national_table_whole(tables):
    stations = pd.read_csv(tables / "libya_stations_annual.csv")
    assert near(resolve_region("Tripoli, Libya"), stations["lat"], stations["lon"]).all()


def test_near_reaches_further_where_stations_are_few():
    region, east = resolve_region((0, -1, 1, 1)), np.array([0.5, 5, 15, 30, -120])
    assert near(region, 0 * east, east).tolist() == [True, True, True, False, False]
    east = np.append(east, np.linspace(0, 1, 40))
    assert near(region, 0 * east, east)[:5].tolist() == [True, True, False, False, False]
    assert not near(region, [50], [100]).any()


def test_near_picks_turkey_and_its_neighbours_from_the_world(shared):
    table = pd.read_csv(shared("native/wmo_normals_9120_TSUN.csv"), encoding="latin-1").rename(
        columns=str.strip
    )
    used = near(resolve_region("Turkey"), table["Latitude"], table["Longitude"])
    country = table["Country"].str.strip()
    turkish = country.str.match("T.{1,2}rk(ey|iye)")
    assert turkish.sum() > 20 and used[turkish].all() and used[~turkish].any()
    assert not used[country.isin(["Germany", "Spain", "India"])].any()


def test_the_world_uses_even_the_remotest_station():
    lat, lon = [30.0, -90.0, -37.8], [10.0, 0.0, 77.5]
    assert near(resolve_region("world", lat, lon), lat, lon).all()


def test_only_the_world_takes_every_station(tmp_path):
    gpd.GeoSeries([shapely.box(40, 10, 41, 11)], crs=4326).to_file(tmp_path / "World.gpkg")
    lat, lon = [10.5, -89], [40.5, 0]
    assert near(resolve_region("earth"), lat, lon).all()
    assert near(resolve_region(tmp_path / "World.gpkg"), lat, lon).tolist() == [True, False]
