"""Reading only the stations that bear on a region."""

import pytest
import xarray as xr

import solargrid as sg

GHI = "ghi_kwh_m2_day"
CHILE = [(f"C{n}", -33.0 - n, -71.0, 300) for n in range(5)]
BOX = (48, 29, 57, 36)


def test_distant_stations_go_before_their_faults_are_reported(monthly, iran, heard):
    table = monthly([*CHILE, *iran])
    table.loc[0, GHI] = -1
    stations, warnings = heard(table, region="Iran")
    assert warnings == ["Using 8 of 13 stations: those in and around Iran."]
    xr.testing.assert_equal(stations, sg.read_stations(monthly(iran)))


def test_a_checked_dataset_is_cut_too(monthly, iran, heard):
    stations, warnings = heard(sg.read_stations(monthly([*CHILE, *iran])), region=BOX)
    assert list(stations.station) == [place[0] for place in iran]
    assert warnings == ["Using 8 of 13 stations: those in and around the region."]


def test_a_region_that_keeps_every_station_changes_nothing(monthly, iran):
    xr.testing.assert_identical(sg.read_stations(monthly(iran), region=BOX), sg.read_stations(monthly(iran)))


def test_a_lone_station_that_is_left_out_is_named(monthly, iran, heard):
    _, warnings = heard(monthly([*iran, ("Qom", -34.7, 50.85, 877)]), region=BOX)
    assert "Check the position of Qom" in warnings[0]


def test_no_station_near_is_refused_with_the_cause(monthly, iran):
    with pytest.raises(sg.InputError, match=r"nearest, C0, is 1\d,\d\d\d km away. Check"):
        sg.read_stations(monthly(CHILE), region=BOX)
    with pytest.raises(sg.InputError, match="Longitude seems to have the wrong sign"):
        sg.read_stations(monthly([(s, lat, -lon, z) for s, lat, lon, z in iran]), region=BOX)
