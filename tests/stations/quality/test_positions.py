"""Coordinates and elevations. The places are real, and their positions rounded."""

import numpy as np
import pandas as pd
import pytest

import solargrid as sg

YEMEN = [
    ("Sanaa", 15.48, 44.22, 2200), ("Aden", 12.83, 45.03, 3), ("Taiz", 13.68, 44.13, 1400),
    ("Hodeidah", 14.75, 42.98, 12), ("Ibb", 14.0, 44.2, 1900), ("Dhamar", 14.58, 44.42, 2425),
]  # fmt: skip
SPAIN = [
    ("Madrid", 40.41, -3.68, 667), ("Sevilla", 37.42, -5.88, 34), ("Valencia", 39.48, -0.37, 11),
    ("Zaragoza", 41.66, -1.0, 249), ("León", 42.59, -5.65, 912), ("Cáceres", 39.47, -6.34, 394),
]  # fmt: skip
NORWAY = [
    ("Oslo", 59.94, 10.72, 94), ("Bergen", 60.38, 5.33, 12), ("Trondheim", 63.41, 10.45, 127),
    ("Stavanger", 58.88, 5.64, 7), ("Lillehammer", 61.09, 10.48, 240),
]  # fmt: skip
CHILE = [
    ("Santiago", -33.44, -70.68, 520), ("Curicó", -34.97, -71.22, 225), ("Chillán", -36.59, -72.04, 151),
    ("La Serena", -29.92, -71.2, 142), ("Temuco", -38.77, -72.63, 92),
]  # fmt: skip
ALPS = [
    ("Jungfraujoch", 46.55, 7.99, 3580), ("Säntis", 47.25, 9.34, 2500), ("Visp", 46.30, 7.84, 640),
    ("Piz Corvatsch", 46.42, 9.82, 3300), ("Grono", 46.26, 9.16, 325), ("Sion", 46.22, 7.33, 480),
]  # fmt: skip


def positions(table):
    return sg.check(table).query("variable == 'position'")[["station", "check"]].values.tolist()


@pytest.mark.parametrize(
    ("lat", "lon", "check"),
    [
        (54.29, 31.90, "swapped"),
        (-31.90, 54.29, "wrong_sign"),
        (31.90, -54.29, "wrong_sign"),
        (13.90, 54.29, "far_away"),
        (31.90, 74.29, "far_away"),
        (0.0, 0.0, "far_away"),
    ],
)
def test_one_misplaced_station(monthly, iran, heard, lat, lon, check):
    table = monthly(iran)
    table.loc[table.station == "Yazd", ["lat", "lon"]] = lat, lon
    assert positions(table) == [["Yazd", check]]
    stations, warnings = heard(table, drop_suspect=True)
    assert "position of Yazd" in warnings[0]
    assert stations.ghi.count("month").values.tolist() == [12, 12, 0, 12, 12, 12, 12, 12]


def test_three_swapped_stations_do_not_vouch_for_one_another(monthly, iran):
    places = [(s, lon, lat, z) if n < 3 else (s, lat, lon, z) for n, (s, lat, lon, z) in enumerate(iran)]
    assert positions(monthly(places)) == [[s, "swapped"] for s, *_ in iran[:3]]


@pytest.mark.parametrize("drop", [[], ["elevation_m"], ["ghi_kwh_m2_day", "sunshine_h"]])
def test_a_whole_table_swapped(monthly, heard, drop):
    table = monthly(YEMEN).assign(cloud_pct=30).drop(columns=drop)
    assert positions(table) == []
    _, warnings = heard(table.rename(columns={"lat": "lon", "lon": "lat"}))
    assert "swapped in the whole table" in warnings[0]


@pytest.mark.parametrize(("column", "word"), [("lat", "Latitude"), ("lon", "Longitude")])
def test_a_whole_table_with_the_wrong_sign(monthly, heard, column, word):
    table = monthly([place for place in CHILE if place[0] != "La Serena"])
    assert positions(table) == []
    _, warnings = heard(table.assign(**{column: -table[column]}))
    assert warnings[0].startswith(f"{word} seems to have the wrong sign in the whole table")
    assert ("shifted by half a year" in warnings[0]) == (column == "lat")


def test_summits_and_valley_floors_are_where_they_say(monthly):
    assert positions(monthly(ALPS, 0.5, 0.4)) == []


@pytest.mark.parametrize("name", ["iran", "netherlands", "saudi", "libya_by_year"])
def test_measured_networks_swapped(shared, name):
    table = pd.read_csv(shared(f"networks/{name}.csv"))
    assert positions(table) == []
    assert {check for _, check in positions(table.rename(columns={"lat": "lon", "lon": "lat"}))} == {
        "all_swapped"
    }


@pytest.mark.parametrize(
    ("network", "island"),
    [
        (YEMEN, ("Socotra", 12.63, 53.9, 45)),
        (SPAIN, ("Izaña", 28.31, -16.5, 2371)),
        (NORWAY, ("Jan Mayen", 70.94, -8.67, 10)),
        (NORWAY, ("Svalbard", 78.25, 15.5, 28)),
        (CHILE, ("Easter Island", -27.16, -109.43, 51)),
    ],
)
def test_remote_islands_are_real(monthly, network, island):
    assert positions(monthly([*network, island], 0.45, 0.4)) == []


def test_a_remote_station_on_fitting_ground_is_only_noted(monthly, iran):
    stations = sg.read_stations(monthly([*iran, ("Riyadh", 24.71, 46.74, 635)]), drop_suspect=True)
    assert sg.check(stations)[["station", "severity"]].values.tolist() == [["Riyadh", "note"]]
    assert stations.ghi.notnull().all()


def test_a_network_across_the_date_line(monthly):
    places = [("Nadi", -17.75, 177.45, 16), ("Suva", -18.15, 178.45, 6), ("Labasa", -16.47, 179.33, 13)]
    places += [("Lakeba", -18.23, -178.8, 2), ("Vanua Balavu", -17.25, 181.05, 30)]
    assert positions(monthly(places, 0.5, 0.5)) == []


def test_the_world_table_has_no_misplaced_station(shared):
    assert sg.check(shared("native/wmo_normals_9120_TSUN.csv")).query("variable == 'position'").empty


@pytest.mark.parametrize("written", [np.nan, 15500.0])
def test_elevation_is_filled_with_a_note(monthly, iran, heard, written):
    table = monthly(iran)
    table.loc[table.station == "Isfahan", "elevation_m"] = written
    stations, warnings = heard(table)
    assert float(stations.elevation[0]) == pytest.approx(1550, abs=100)
    assert stations.elevation[1] == 982
    assert warnings[-1] == "Elevation taken from the elevation model for Isfahan."


def test_the_users_raster_fills_where_it_reaches(monthly, iran):
    import rioxarray  # noqa: F401
    import xarray as xr

    coords = {"y": np.arange(33.0, 32, -0.1), "x": np.arange(51.0, 52.5, 0.1)}
    dem = xr.DataArray(np.full((10, 15), 1234.0), coords).rio.write_crs(4326)
    stations = sg.read_stations(monthly([iran[0], iran[6]]).drop(columns="elevation_m"), dem=dem)
    assert stations.elevation.values == pytest.approx([1234, 23], abs=30)
