import csv

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest

from solargrid import InputError
from solargrid._io.sheets import write_table

NAMES = ["=1+1", "@SUM(A1)", "-2+3", "0076", "-5", "#N/A", "صنعاء"]
TABLE = pd.DataFrame({"name": pd.Categorical(NAMES), "lat": -1.5, "lon": 44.0, "ghi": [np.nan, *range(6)]})


def test_csv_defuses_formulas_and_leaves_numbers_alone(tmp_path):
    write_table(TABLE, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == ["'=1+1", "'@SUM(A1)", "'-2+3", *NAMES[3:]]
    assert rows[0] == {"name": "'=1+1", "lat": "-1.5", "lon": "44.0", "ghi": ""}


def test_excel_cells_are_typed(tmp_path):
    write_table(TABLE, tmp_path / "a.XLSX")
    sheet = openpyxl.load_workbook(tmp_path / "a.XLSX").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(name, "s") for name in NAMES]
    assert [cell.value for cell in sheet["D"][:3]] == ["ghi", None, 0]


def test_geopackage_gets_points(tmp_path):
    write_table(TABLE, tmp_path / "a.gpkg")
    layer = gpd.read_file(tmp_path / "a.gpkg")
    assert (list(layer["name"]), layer.crs, layer.geometry[0].coords[0]) == (NAMES, "EPSG:4326", (44, -1.5))


def test_an_empty_table_keeps_its_header(tmp_path):
    write_table(TABLE[:0], tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes() == b"name,lat,lon,ghi\n"


def test_an_unknown_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"a\.xls .*\.xlsx"):
        write_table(TABLE, tmp_path / "a.xls")
