"""The Dataset, its file, and what travels with it."""

import hashlib
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import solargrid as sg
from solargrid._io.stored.stations_file import write_stations
from solargrid._messages import COMMAND_LINE
from solargrid._stations.models.estimate import no_stations
from solargrid._stations.models.estimate_tables import estimate_table
from solargrid._stations.normals.check import reasons
from solargrid._stations.normals.screened import read_records

GHI = "ghi_kwh_m2_day"


@pytest.fixture
def faulty(monthly, iran):
    table = monthly(iran[:4], years=2).replace({"station": {"Kashan": "0076", "Isfahan": "اصفهان"}})
    table.loc[0, GHI] = -1
    table.loc[(table.station == "Yazd") & (table.month == 6), GHI] *= 1.4
    return table.assign(name="=" + table.station, zone=np.where(table.station == "Yazd", "BWh", None))


@pytest.mark.parametrize("estimated", [False, True])
@pytest.mark.parametrize("kind", ["by year", "annual"])
def test_round_trip_is_exact_and_cf_clean(faulty, tables, tmp_path, kind, estimated):
    from compliance_checker.runner import CheckSuite, ComplianceChecker

    stations = sg.read_stations(faulty if kind == "by year" else tables / "libya_stations_annual.csv")
    stations = sg.estimate(stations) if estimated else stations
    path, report = tmp_path / "stations.nc", tmp_path / "report.txt"
    write_stations(stations, path)
    again = sg.read_stations(path)
    xr.testing.assert_identical(again, stations)
    pd.testing.assert_frame_equal(sg.check(path), sg.check(stations))
    CheckSuite.load_all_available_checkers()
    outcome = ComplianceChecker.run_checker(str(path), ["cf:1.8"], 0, "normal", output_filename=str(report))
    assert outcome == (True, False), report.read_text()


def test_plain_xarray_writes_and_reads_it(faulty, tmp_path):
    import rioxarray  # noqa: F401

    stations = sg.read_stations(faulty)
    assert stations.rio.crs.to_epsg() == 4326
    stations.to_netcdf(tmp_path / "a.nc")
    np.testing.assert_array_equal(xr.load_dataset(tmp_path / "a.nc").ghi.sel(station="0076"), stations.ghi[1])
    sg.read_stations(tmp_path / "a.nc").isel(station=[2]).to_netcdf(tmp_path / "b.nc")
    assert set(sg.check(tmp_path / "b.nc").station) == {"Yazd"}


def test_a_newer_format_is_refused_by_name(faulty, tmp_path):
    sg.read_stations(faulty).assign_attrs(format_version=2).to_netcdf(tmp_path / "new.nc")
    with pytest.raises(sg.InputError, match=r"new\.nc has format version 2"):
        sg.read_stations(tmp_path / "new.nc")


def test_another_of_our_files_is_refused(tmp_path):
    xr.Dataset({"ghi": ("x", [1.0])}, attrs={"format_version": 1}).to_netcdf(tmp_path / "atlas.nc")
    with pytest.raises(sg.InputError, match="holds no stations"):
        sg.read_stations(tmp_path / "atlas.nc")


def test_a_file_repeats_its_warnings_but_a_dataset_does_not(faulty, heard, tmp_path):
    stations, first = heard(faulty)
    write_stations(stations, tmp_path / "stations.nc")
    assert heard([tmp_path / "stations.nc"])[1] == first != []
    assert heard(stations)[1] == []


def test_findings_follow_selections(faulty):
    stations = sg.read_stations(faulty)
    assert set(sg.check(stations).station) == {"اصفهان", "Yazd"}
    assert sg.check(stations.sel(station=["0076"])).empty
    assert set(sg.check(stations.sel(station="Yazd")).station) == {"Yazd"}
    assert set(sg.check(stations.sel(month=[1, 2])).station) == {"اصفهان"}


def test_inputs_are_recorded(tables):
    path = tables / "isfahan_climate.csv"
    expected = [{"name": path.name, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}]
    assert json.loads(sg.read_stations(path).attrs["inputs"]) == expected


def test_suspect_normals_can_be_dropped_later_but_suspect_years_cannot(faulty, tables):
    path = tables / "yemen_stations.csv"
    later = sg.read_stations(sg.estimate(sg.read_stations(path)), drop_suspect=True)
    np.testing.assert_array_equal(later.ghi, sg.read_stations(path, drop_suspect=True).ghi)
    with pytest.raises(sg.InputError, match="original table"):
        sg.read_stations(sg.read_stations(faulty), drop_suspect=True)


def test_a_dataset_made_by_hand_is_checked_and_must_state_its_units():
    place = {"station": ["Kufra"], "lat": ("station", [24.2]), "lon": ("station", [23.3])}
    made = xr.Dataset({"ghi_annual": ("station", [8.58])}, place)
    with pytest.raises(sg.InputError, match="units"):
        sg.read_stations(made)
    made.ghi_annual.attrs["units"] = "kWh/m²/day"
    assert sg.read_stations(made).ghi_annual_flag.values.tolist() == [1]


def test_records_keep_their_time_step(daily):
    table = daily()
    table.loc[[3, 4], GHI] = [-1, 0.3]
    records = read_records(table)
    assert len(records) == len(table)
    assert (list(np.flatnonzero(records.ghi.isna())), list(np.flatnonzero(records.ghi_flag))) == ([3], [4])
    assert list(np.flatnonzero(read_records(table, drop_suspect=True).ghi.isna())) == [3, 4]


def test_records_of_a_dataset_hold_measurements_only(monthly, iran):
    table = monthly(iran[:2])
    table.loc[12:, GHI] = np.nan
    records = read_records(sg.estimate(sg.read_stations(table)))
    np.testing.assert_array_equal(records.ghi, table[GHI])


def test_a_clean_table_loads_no_heavy_library(tables):
    code = "import sys, solargrid; solargrid.read_stations(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, tables / "yemen_stations.csv"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"pvlib", "geopandas", "matplotlib", "rasterio"} & set(loaded)


def test_warnings_are_stored_as_data_and_worded_for_the_reader(faulty, tmp_path):
    write_stations(sg.read_stations(faulty), tmp_path / "stations.nc")
    with pytest.warns(sg.SolargridWarning) as caught:
        stations = sg.read_stations(tmp_path / "stations.nc")
    suspect = next(each.message for each in caught if each.message.kind == "suspect-values")
    assert (suspect.severity, suspect.values["count"]) == ("serious", 2)
    assert "unless you add drop_suspect=True" in str(suspect)
    assert "unless you add --drop-suspect" in stations.attrs["notes"]


def test_every_reason_has_a_phrase_that_keeps_its_numbers_apart(monthly):
    table = monthly(years=6)
    table.loc[48:, GHI] *= 0.75
    table.loc[0, GHI] = -1
    stations = sg.read_stations(table)
    phrases = reasons(stations)
    assert {COMMAND_LINE.say(each) for each in phrases.values()} == set(sg.check(stations).reason)
    assert len(phrases) > 1
    assert not any("25" in each.template for each in phrases.values())


def test_no_stations_go_wherever_stations_do(tmp_path, run):
    write_stations(no_stations(), path := tmp_path / "stations.nc")
    again = sg.read_stations(path, region="Oman")
    assert dict(again.sizes) == {"station": 0, "month": 12}
    assert set(sg.estimate(again).variables) == set(again.variables) == set(no_stations().variables)
    assert sg.check(again).empty
    assert estimate_table(again).empty
    assert "no stations" in run("check", path).stdout
    assert "no stations" in run("estimate", path).stdout


def test_an_empty_selection_is_still_a_mistake(faulty):
    with pytest.raises(sg.InputError, match="holds no station"):
        sg.estimate(sg.read_stations(faulty).isel(station=[]))
