"""The bundled borders and climate classes, against published areas and known places."""

import subprocess
import sys

import numpy as np
import pyproj
import pytest
import shapely

from solargrid._fields.koppen import koppen
from solargrid._regions.borders import countries, land, outline, provinces
from solargrid._regions.borders_file import index, pack, shapes, unpack
from solargrid._regions.region import resolve_region


@pytest.mark.parametrize(
    ("name", "km2"),
    [
        ("Iran", 1_648_195),
        ("Turkey", 783_562),
        ("Egypt", 1_001_450),
        ("Germany", 357_022),
        ("Somalia", 637_657),
        ("New Zealand", 268_838),
        ("Russia", 17_098_242),
        ("Isfahan", 107_029),
        ("Bavaria", 70_550),
        ("Texas", 695_662),
        ("Scotland", 77_933),
    ],
)
def test_areas_are_the_published_ones(name, km2):
    shape = shapely.orient_polygons(resolve_region(name).geometry)
    assert pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shape)[0] / 1e6 == pytest.approx(km2, rel=0.04)


@pytest.mark.parametrize(
    ("lat", "lon", "province", "country"),
    [
        (32.65, 51.67, "Isfahan", "Iran"),
        (38.08, 46.29, "East Azerbaijan", "Iran"),
        (15.94, 48.79, "Hadramaut", "Yemen"),
        (12.50, 53.90, "Socotra", "Yemen"),
        (15.35, 42.59, "Al Hudaydah", "Yemen"),  # Kamaran
        (24.18, 23.29, "Kufra", "Libya"),
        (32.82, 13.25, "Tripoli", "Libya"),
        (-23.70, 133.88, "Northern Territory", "Australia"),
        (78.22, 15.80, "Svalbard", "Norway"),
        (47.61, -122.20, "Washington", "United States"),
    ],
)
def test_places_lie_in_their_provinces(lat, lon, province, country):
    found = provinces(resolve_region((lon, lat, lon + 0.001, lat + 0.001)).geometry)
    assert found[["name", "country"]].to_numpy().tolist() == [[province, country]]


@pytest.mark.parametrize(("country", "count"), [("Yemen", 22), ("Iran", 31), ("Libya", 22), ("Turkey", 81)])
def test_provinces_fill_their_country_and_leave_the_neighbours_out(country, count):
    region = resolve_region(country)
    parts = provinces(region.geometry).geometry.to_numpy()
    assert len(parts) == count
    assert (shapely.union_all(parts) ^ region.geometry).area < 1e-9
    assert shapely.area(parts).sum() == pytest.approx(region.geometry.area)


def test_every_province_is_named_and_valid():
    for code, country in index("countries").items():
        parts = shapes(f"provinces/{code}")
        assert len(parts) == len(set(country["provinces"])) and all(country["provinces"])
        assert shapely.is_valid(parts).all()
        assert shapely.area(parts).sum() == pytest.approx(outline(code).area)


def test_land_is_29_per_cent_of_the_globe():
    equal_area = shapely.transform(
        land(), lambda x, y: (x / 360, np.sin(np.radians(y)) / 2), interleaved=False
    )
    assert equal_area.area == pytest.approx(0.29, abs=0.005)


def test_land_has_no_borders_and_no_seam():
    hispaniola = shapely.get_parts(land((-75, 17, -68, 20.2)))
    assert any(shapely.contains_xy(part, [-72.2, -70.7], [18.5, 19.4]).all() for part in hispaniola)
    assert land((178, 66.5, 182, 67.5)).equals(shapely.box(178, 66.5, 182, 67.5))  # Chukotka
    assert land((-182, 66.5, -178, 67.5)).area == pytest.approx(4)
    assert land((50.5, 41.5, 51.5, 42.5)).is_empty  # the Caspian


def test_countries_in_a_box():
    assert set(countries((42.5, 12, 44, 13.5))["name"]) == {"Yemen", "Djibouti", "Eritrea"}
    assert list(countries((185, -15, 188, -13))["name"]) == ["Samoa"]
    assert countries((-40, 20, -35, 25)).empty
    assert provinces(resolve_region((-40, 20, -35, 25)).geometry).empty


def test_provinces_follow_their_region_across_180():
    region = resolve_region("Fiji")
    assert tuple(provinces(region.geometry).total_bounds) == pytest.approx(region.bounds)


def test_packing_keeps_holes_and_parts():
    ring = shapely.box(-179.999, -90, 180, 5.125) - shapely.box(1, 1, 2, 2)
    given = [ring, shapely.box(0, 0, 1, 1) | shapely.box(3, 3, 4, 4)]
    assert shapely.equals(unpack(pack(given)), given).all()


def test_a_named_region_loads_no_heavy_library():
    code = "import sys, solargrid._regions.region as r; r.resolve_region('Isfahan', [32], [52])"
    code += "; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"geopandas", "pandas", "pyogrio", "pyproj", "scipy"} & set(loaded.split())


def test_koppen_classes_of_known_cities():
    cities = {
        "Cairo": (30.04, 31.24, "BWh"),
        "Singapore": (1.35, 103.82, "Af"),
        "London": (51.5, -0.12, "Cfb"),
        "Rome": (41.9, 12.5, "Csa"),
        "Moscow": (55.75, 37.62, "Dfb"),
        "Darwin": (-12.46, 130.84, "Aw"),
        "Buenos Aires": (-34.6, -58.4, "Cfa"),
        "Longyearbyen": (78.22, 15.63, "ET"),
        "South Pole": (-90, 0, "EF"),
    }
    lat, lon, expected = zip(*cities.values(), strict=True)
    assert koppen(lat, lon).tolist() == list(expected)
    assert koppen(lat, np.mod(lon, 360)).tolist() == list(expected)


def test_koppen_off_the_coast_and_at_sea():
    assert koppen([14.8, 0, np.nan], [42.8, -30, 10]).tolist() == ["BWh", "", ""]
