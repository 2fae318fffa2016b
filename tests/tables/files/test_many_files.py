import shutil
import zipfile

import pandas as pd
import pytest

import solargrid as sg
from solargrid._tables import read_station_table
from solargrid._tables.common import limits


@pytest.fixture
def folder(tmp_path, inputs):
    """Three good sheets, two of them without an id, among others."""
    sheet = (inputs / "downloads/wmo_a.csv").read_text()
    files = {
        "a.csv": sheet,
        "more/b.csv": sheet.replace("99001", "N/A").replace("Name,A", "Name,B").replace("35|", "36|"),
        "more/c.csv": sheet.replace("99001", "N/A").replace("Name,A", "Name,C").replace("35|", "37|"),
        "blank.csv": sheet.split("99001")[0] + "\nParameter_Code,Parameter_Name,Units\n",
        "nowhere.csv": "station,month,sunshine_h\nZ,1,7\n",
        "wrong.csv": "station,lat,lon,month,sunshine_h\nY,1,2,13,7\n",
        "about.pdf": "%PDF-1.4",
        ".DS_Store": "\0",
    }
    (tmp_path / "in/more").mkdir(parents=True)
    for name, text in files.items():
        (tmp_path / "in" / name).write_text(text)
    return tmp_path / "in"


@pytest.mark.parametrize("packed", [False, True])
def test_what_is_unusable_is_listed_and_the_rest_is_read(folder, packed):
    table = read_station_table(shutil.make_archive(folder, "zip", folder) if packed else folder)
    [notice] = table.notices
    assert set(table.frame["station"]) == {"99001", "B", "C"} and len(table.paths) == (1 if packed else 7)
    causes = (
        "4 tables",
        "about.pdf is a PDF",
        "without coordinates",
        "nowhere.csv has no lat",
        "wrong.csv, row 2",
    )
    assert all(cause in notice.worded() for cause in causes)


def test_a_folder_on_the_command_line(run, folder):
    result = run("check", folder)
    assert result.exit_code == 0 and "4 tables cannot be used" in result.stderr


def test_all_faults_are_reported_at_once(refusal, folder):
    message = refusal([folder / "about.pdf", folder / "wrong.csv", folder / "blank.csv"])
    assert message.startswith("3 tables cannot be used") and message.count("\n") == 3


def test_a_mistyped_path_is_not_skipped(refusal, folder):
    assert "was not found" in refusal([folder / "a.csv", folder / "aa.csv"])


def test_the_size_limit_holds_for_a_whole_zip(refusal, tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "many.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in "abc":
            archive.writestr(f"{name}.csv", "lat,lon,sunshine_h\n" + "1,2,3\n" * 100)
    monkeypatch.setattr(limits, "MAX_BYTES", 1500)
    assert "more than the limit" in refusal(tmp_path / "many.zip")


@pytest.mark.parametrize("name", ["days.xls", "days.ods"])
def test_older_and_open_workbooks(read, refusal, inputs, name):
    frame = read(inputs / name)
    assert frame["sunshine"].tolist() == [5.5, 6, 6.5, 7] and frame["station"][0] == "عدن"
    assert str(frame["date"][3].date()) == "2020-01-04"
    assert "row 4" in refusal(inputs / name, columns={"Station": "cloud_okta"})
    assert "damaged" in refusal((inputs / name).read_bytes()[:1500])


def test_repeated_options_are_combined_or_refused(run, inputs):
    book = inputs / "downloads/wmo_example_sheet.xlsx"
    assert "2 stations" in run("check", book, "--sheet", "Template", "--sheet", "Example").stdout
    twice = run("check", book, "--column", "a=lat", "--column", "A=lon")
    assert twice.exit_code == 2 and "two meanings" in twice.stderr


def test_one_number_at_two_places(save, inputs):
    sheet = (inputs / "downloads/wmo_a.csv").read_text()
    moved, other = sheet.replace("35|00", "35|05"), sheet.replace("35|00", "20|00").replace("221.9", "300")
    twice = sheet.replace("99001", "99002") + "99002,8,Sum,4" + ",250" * 13
    table = read_station_table([save(text) for text in (sheet, moved, other, twice)])
    assert table.frame["lat"].tolist() == [35] * 12
    assert [notice.kind for notice in table.notices] == ["station-moved", "skipped-tables"]
    assert all(cause in table.notices[1].worded() for cause in ("lies elsewhere", "disagree"))


def test_stations_may_differ_in_time_step(save, year, sunshine, refusal):
    days = "".join(f"B,32,52,1500,{day:%Y-%m-%d},7\n" for day in pd.date_range("2020-01-01", "2020-12-31"))
    place = "station,lat,lon,elevation_m"
    normals = f"{place},month,sunshine_h\n" + year("A,32.6,51.7,1550,{m},{s}")
    by_year = f"{place},year,month,sunshine_h\n" + year("C,33,52,1500,2019,{m},8")
    daily = save(f"{place},date,sunshine_h\n{days}")
    read = sg.read_stations([save(normals), daily, save(by_year)])["sunshine"]
    assert read.values.tolist() == [pytest.approx(each) for each in (sunshine, [7] * 12, [8] * 12)]
    assert "both for station 'B'" in refusal(
        [daily, save(normals.replace("A,32.6,51.7,1550", "B,32,52,1500"))]
    )
