"""Coordinates, ids, several files, and repeated rows."""

import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import solargrid as sg
from solargrid._tables import TableOptions, read_cloud_nodes, read_sites


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("lat;lon", "32°30'N;51°45′36″E", (32.5, 51.76)),
        ("lat;lon", "S 32 30;51|45|36|W", (-32.5, -51.76)),
        ("lat;lon", "-0°30';350", (-0.5, -10)),
        ("lat;lon", "32d30m00s;51:45:36", (32.5, 51.76)),
        ("lat;lon", "30' 32°;36\" 45' 51°", (32.5, 51.76)),
        ("lat;lon", "۳۲ درجه ۳۰ دقیقه شمالی;٥١٫٧٦ ق", (32.5, 51.76)),
        ("lat;lon", "2⁰30';51ْ45َ", (2.5, 51.75)),
        ("lat;lon", "19,4;-99", (19.4, -99)),
        ("Lat (S);Long (W)", "32.5;51.76", (-32.5, -51.76)),
        ("lat;N/S;lon;E/W", "32.5;S;51.76;E", (-32.5, 51.76)),
        ("Lat (DD.MM);Lon (DDMMSS)", "32.3;514536", (32.5, 51.76)),
        ("lat_ddmm;lon_ddmm", "-3230;5145", (-32.5, 51.75)),
        ("lat deg;lat min;lat sec;lon deg;lon min;lon sec", "32;30;0;51;45;36", (32.5, 51.76)),
        ("Lat;min;;Lon;min;", "0;30;S;51;45;W", (-0.5, -51.75)),
        ("Latitude;;Longitude;", "32;30;51;45", (32.5, 51.75)),
        ("Latitude;;Longitude;\n;;deg;min;deg;min", "32;30;51;45", (32.5, 51.75)),
        ("Latitude;;;Longitude;;\n;;°;';'';°;';''", "32;30;0;51;45;36", (32.5, 51.76)),
        ("عرض جغرافیایی;;طول جغرافیایی;\n;;درجه;دقیقه;درجه;دقیقه", "32;30;51;45", (32.5, 51.75)),
    ],
)
def test_coordinates(read, header, cells, expected):
    frame = read(f"station;sunshine_h;{header}\nA;8;{cells}")
    assert frame.loc[0, ["lat", "lon"]].tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [("127.1;37.5", "swapped"), ("51.7E;32.6N", "swapped"), ("32°75';51", "impossible minutes"),
     ("-32N;51", "minus sign"), ("3237;5140", "lat=lat_ddmm"), ("32°30\";51", "out of order"),
     (";51", "no latitude"), ("32.37';51", "could be decimal"), ("32°.37;51", "could be decimal")],
)  # fmt: skip
def test_doubtful_coordinates_are_refused(refusal, cells, cause):
    assert cause in refusal(f"station;sunshine_h;lat;lon\nA;8;{cells}")


def test_minutes_printed_as_decimals_are_reported(read, recwarn):
    def table(step):
        return "lat,lon,sunshine_h\n" + "".join(
            f"32.{10 + i * step},51.{13 + i * step},8\n" for i in range(6)
        )

    read(table(15))
    assert not recwarn
    with pytest.warns(sg.SolargridWarning, match="'lat': 'lat_ddmm'"):
        read(table(8))


def test_projected_columns_need_their_crs(read, refusal):
    text = "station,easting,northing,sunshine_h\nA,500000,0,8"
    assert "--table-crs" in refusal(text)
    assert read(text, table_crs="EPSG:32639").loc[0, ["lat", "lon"]].tolist() == pytest.approx([0, 51])


def test_ids_stay_text(read):
    ids = ["0076", "76", "NA", "1e5", "=1+1", "<b>x</b>", "$a_1$"]
    rows = "".join(f"{station},{10 + i},45,8\n" for i, station in enumerate(ids))
    assert read("station,lat,lon,sunshine_h\n" + rows)["station"].tolist() == ids


def test_a_slip_in_typing_an_id_makes_no_second_station(read, year):
    text = "station,lat,lon,month,sunshine_h\n" + year("Aden,12.8,45,{m},{s}").replace("Aden", "ADEN.", 1)
    assert set(read(text)["station"]) == {"Aden"}


def test_one_id_in_two_places_is_refused(refusal):
    message = refusal("station,lat,lon,month,sunshine_h\nA,12,45,1,8\nA,14,45,2,8")
    assert "row 2" in message and "row 3" in message


def test_coordinates_in_a_second_file(read, refusal, save):
    data = "station,month,sunshine_h\n0076,1,8\nعلي آباد,1,7\n"
    places = "WMO id,Station,Lat,Lon,Height (ft)\n9,علی آباد,36,54,\n76,Aden,12.8,45,1000\n5,Unused,1,1,1\n"
    for frame in (read(data, save(places)), read([save(places), save(data)]), read(f"{places}\n{data}")):
        assert frame["lat"].tolist() == [12.8, 36]
        assert frame.loc[0, ["name", "elevation"]].tolist() == ["Aden", 304.8]
    assert "for 'Taiz'" in refusal(data + "Taiz,1,7", save(places))
    assert "several stations" in refusal(data, "12,45")


def test_a_missing_elevation_comes_from_the_terrain(run, save, year):
    path = save("station,lat,lon,month,sunshine_h\n" + year("Yazd,31.9,54.29,{m},{s}"))
    assert sg.read_stations(path)["elevation"].item() == pytest.approx(1230, abs=100)
    assert "elevation" in run("check", path).stdout.lower()


def test_files_complete_each_other(read, save):
    header = "station,lat,lon,month,"
    frame = read(
        [save(header + "sunshine_h\nA,12,45,1,8"), save(header + "cloud_okta\nB,13,45,1,4\nA,12,45,1,2")]
    )
    np.testing.assert_equal(
        frame[["lat", "sunshine", "cloud"]].to_numpy(), [[12, 8, 0.25], [13, np.nan, 0.5]]
    )


def test_a_file_without_ids_is_named_after_itself(read, save):
    files = [
        save(f"month,sunshine_h\n1,{hours}", f"{name}.csv") for name, hours in (("Aden", 8), ("Taiz", 7))
    ]
    assert read(files, save("station,lat,lon\nTaiz,13.6,44\nAden,12.8,45"))["lat"].tolist() == [12.8, 13.6]


def test_files_need_one_time_step(refusal, save):
    files = [save("lat,lon,month,sunshine_h\n12,45,1,8"), save("lat,lon,sunshine_h\n13,45,8")]
    assert "same time step" in refusal(files)


def test_repeated_rows(read, refusal, save):
    first = save("station,lat,lon,month,sunshine_h\nA,12,45,1,8\nA,12,45,2,7\nA,12,45,1,8.0", "a.csv")
    assert read(first)["sunshine"].tolist() == [8, 7]
    second = save("station,lat,lon,month,sunshine_h\nA,12,45,2,9", "b.csv")
    assert "a.csv, row 3 and b.csv, row 2 (station 'A', month 2)" in refusal([first, second])


def test_sites(save):
    frame = read_sites(save("الاسم;خط العرض;خط الطول\nمأرب;15°27';45,3\n=1+1;47.8;-101.3")).frame
    assert frame["name"].tolist() == ["مأرب", "=1+1"]
    assert read_sites(pd.DataFrame({"lat": [1, 1], "lon": 2})).frame["station"].tolist() == ["1", "2"]
    with pytest.raises(sg.InputError, match="row 3"):
        read_sites(save("name,lat,lon\nA,1,2\nB,,\nC,3,4"))
    with pytest.warns(sg.SolargridWarning, match="row 3"):
        read_sites(save("name,lat,lon\nA,1,2\nB,,"))


def test_cloud_nodes(save, across):
    path = save(across("lat,lon,{months}\n15,45" + ",2" * 12))
    frame = read_cloud_nodes(path, TableOptions(columns={"values": "cloud_okta"})).frame
    assert frame["cloud"].tolist() == [0.25] * 12
    with pytest.raises(sg.InputError, match="scale"):
        read_cloud_nodes(save("lat,lon,month,cloud\n15,45,1,2"))


def test_row_numbers_do_not_join_different_stations(read, refusal, save):
    data, places = save("No,Name,sunshine_h\n1,A,7\n2,B,8"), save("No,Name,lat,lon\n1,B,20,45\n2,A,10,45")
    assert "'1' is 'A' and 'B'" in refusal(data, places)
    assert "'1' is 'A' and 'B'" in refusal([data, save("No,Name,cloud_okta\n1,B,2\n2,A,1")])
    assert read(data, places, columns={"No": "ignore"})["lat"].tolist() == [10, 20]


def test_sites_that_share_a_name_or_have_none_are_numbered(save):
    frame = read_sites(save("name,lat,lon\nالحصن,14,44\nالحصن,15,45\n,16,46\nالحصن,14,44\n")).frame
    assert frame[["station", "name", "lat"]].to_numpy().tolist() == [
        ["1", "الحصن", 14],
        ["2", "الحصن", 15],
        ["3", "3", 16],
    ]
    with pytest.raises(sg.InputError, match="its own id"):
        read_sites(save("station,lat,lon\nA,14,44\nA,15,45\n"))


def test_sites_in_a_zipped_folder_without_an_encoding(tmp_path):
    (tmp_path / "parts").mkdir()
    points = gpd.GeoDataFrame({"الاسم": ["مأرب"]}, geometry=gpd.points_from_xy([45.3], [15.4]), crs=4326)
    points.to_file(tmp_path / "parts" / "sites.shp")
    (tmp_path / "parts" / "sites.cpg").unlink()
    frame = read_sites(shutil.make_archive(tmp_path / "sites", "zip", tmp_path, "parts")).frame
    assert frame[["name", "lat"]].to_numpy().tolist() == [["مأرب", 15.4]]
