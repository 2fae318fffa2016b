"""Workbooks, point layers, NetCDF, DataFrames, and the limits."""

import datetime
import gzip

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

from solargrid import InputError
from solargrid._tables import read_sites
from solargrid._tables.common import limits

HEADER = ["station", "lat", "lon", "month", "sunshine_h"]
CLEAN = pd.DataFrame([["صنعاء", 15.5, 44.25, 1, 9.5], ["0076", 12.75, 45.0, 2, 8.0]], columns=HEADER)


@pytest.fixture
def book(tmp_path):
    def write(sheets, formats=()):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, rows in sheets.items():
            page = workbook.create_sheet(name)
            for row in rows:
                page.append(row)
        for cell, style in formats:
            page[cell].number_format = style
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


def test_the_one_table_among_notes_is_found(read, book):
    path = book({"Notes": [["Read me"]], "Data": [["Title"], [], HEADER, *CLEAN.to_numpy().tolist()]})
    pd.testing.assert_frame_equal(read(path), read(CLEAN))


def test_sheets_are_chosen_by_name(read, refusal, book):
    places = [["station", "lat", "lon"], ["Aden", 12.8, 45], ["Taiz", 13.6, 44]]
    path = book({"Aden": [HEADER[3:], [1, 8]], "Taiz": [HEADER[3:], [1, 7]], "Stations": places})
    assert "--sheet" in refusal(path)
    assert "'Aden', 'Taiz'" in refusal(path, sheet="Ibb")
    assert read(path, sheet="taiz")[["lat", "sunshine"]].to_numpy().tolist() == [[13.6, 7]]
    assert read(path, sheet="all")["lat"].tolist() == [12.8, 13.6]


def test_a_sheet_for_each_variable(read, book):
    rows = [["station", "lat", "lon", "Jan", "Feb", "Mar"], ["A", 12, 45, 4, 4, 4]]
    frame = read(book({"Sunshine (h)": rows, "Rainfall": rows, "Cloud (oktas)": rows}), sheet="all")
    assert frame[["sunshine", "cloud"]].to_numpy().tolist() == [[4, 0.5]] * 3


def test_cells_are_read_as_they_are_shown(read, book):
    row = [
        76,
        datetime.timedelta(hours=32, minutes=30, seconds=36),
        45,
        datetime.date(2020, 3, 4),
        datetime.time(7, 30),
        0.25,
    ]
    path = book({"Data": [[*HEADER[:3], "date", "Sunshine", "Cloud"], row]}, [("A2", "0000"), ("F2", "0%")])
    found = read(path).iloc[0]
    assert found[["station", "date", "sunshine", "cloud"]].tolist() == [
        "0076",
        pd.Timestamp("2020-03-04"),
        7.5,
        0.25,
    ]
    assert found["lat"] == pytest.approx(32.51)


def test_a_number_that_became_a_date_is_refused(refusal, book):
    assert "row 2" in refusal(book({"Data": [HEADER, ["A", 12, 45, 1, datetime.date(2020, 5, 7)]]}))


def test_formulas_that_were_never_calculated_are_refused(refusal, book):
    assert "without a result" in refusal(
        book({"Data": [HEADER, ["A", 12, 45, 1, 8], ["A", 12, 45, 2, "=250/28"]]})
    )


@pytest.mark.parametrize("crs", [4326, 32638, 3857])
@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "shp", "shp.zip", None])
def test_point_layers(read, tmp_path, suffix, crs):
    points = gpd.points_from_xy(CLEAN["lon"], CLEAN["lat"], crs=4326)
    source = gpd.GeoDataFrame(CLEAN.drop(columns=["lat", "lon"]), geometry=points).to_crs(crs)
    if suffix:
        source.to_file(tmp_path / f"stations.{suffix}")
        source = tmp_path / f"stations.{suffix}"
    pd.testing.assert_frame_equal(read(source), read(CLEAN), atol=1e-7)


def test_layers_need_a_crs_and_points(read, refusal):
    layer = gpd.GeoDataFrame({"sunshine_h": [8]}, geometry=gpd.points_from_xy([500_000], [0]))
    assert "--table-crs" in refusal(layer)
    assert read(layer, table_crs="EPSG:32639")["lon"].item() == pytest.approx(51)
    assert "not a point" in refusal(layer.set_geometry(layer.buffer(9)).set_crs(32639))


def test_netcdf_series_by_their_attributes(read, tmp_path):
    flux = {"standard_name": "surface_downwelling_shortwave_flux_in_air", "units": "W m-2"}
    data = xr.Dataset(
        {"sw": (("time", "n"), [[250, 125], [np.nan, 200], [100, 100]], flux)},
        {
            "time": pd.date_range("2020-01-01", periods=3),
            "code": ("n", ["A", "B"], {"cf_role": "timeseries_id"}),
        },
    )
    data.coords["lat"] = ("n", [12.0, 13.0], {"units": "degrees_north"})
    data.coords["lon"] = ("n", [45.0, 44.0], {"units": "degrees_east"})
    data.to_netcdf(tmp_path / "series.nc")
    frame = read(tmp_path / "series.nc")
    np.testing.assert_allclose(
        frame[frame["station"] == "B"][["lat", "ghi"]], [[13, 3], [13, 4.8], [13, 2.4]]
    )


def test_dataframes_of_any_dtype_are_read_and_left_alone(read):
    expected = read(CLEAN)
    for frame in (
        CLEAN.astype(str),
        CLEAN.convert_dtypes(),
        CLEAN.astype("category"),
        CLEAN.set_index(["station", "month"]),
    ):
        pd.testing.assert_frame_equal(read(frame), expected, check_categorical=False)
    marked = CLEAN.assign(sunshine_h=[-999.0, 8.0])
    assert np.isnan(read(marked)["sunshine"][0]) and marked["sunshine_h"][0] == -999


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"\xd0\xcf\x11\xe0", "xls"), (b"%PDF-1.4", "PDF"), (b"PK\x03\x04", "damaged"),
     (b"month,sunshine_h\n", "no rows"), (gzip.compress(b"month,sunshine_h\n1,7\n" * 99)[:-9], "cut short"),
     (b'name,month,sunshine_h\n"A,1,7\nB,1,7\nC,1,7\n', "row 2")],
    ids=range(7),
)  # fmt: skip
def test_unreadable_files_are_named(refusal, content, cause):
    message = refusal(content)
    assert "table.csv" in message and cause in message


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("limit", "size"), [("MAX_BYTES", 5000), ("MAX_ROWS", 500), ("MAX_STATIONS", 500), ("MAX_COLUMNS", 3)]
)
def test_limits_refuse_before_the_cells_are_parsed(refusal, monkeypatch, limit, size, packed):
    text = (
        "station,lat,lon,sunshine_h\n" + "".join(f"{i},12,45,8\n" for i in range(600)) + "A,12,45,unreadable"
    )
    monkeypatch.setattr(limits, limit, size)
    message = refusal(gzip.compress(text.encode()) if packed else text)
    assert "more than the limit" in message and "Keep" in message


def test_limits_hold_for_workbooks_and_dataframes(refusal, monkeypatch, book):
    monkeypatch.setattr(limits, "MAX_SLOW_BYTES", 1000)
    assert "Save it as CSV" in refusal(book({"Data": [HEADER]}))
    monkeypatch.setattr(limits, "MAX_STATIONS", 1)
    assert "limit of 1 stations" in refusal(CLEAN)


def test_places_without_ids_are_counted_before_they_are_parsed(refusal, monkeypatch, save):
    text = "lat,lon,sunshine_h\n" + "".join(f"{i},45,8\n" for i in range(20)) + "unreadable,45,8"
    monkeypatch.setattr(limits, "MAX_STATIONS", 10)
    monkeypatch.setattr(limits, "MAX_SITES", 15)
    assert "limit of 10 stations" in refusal(text)
    with pytest.raises(InputError, match="limit of 15 sites"):
        read_sites(save(text))
