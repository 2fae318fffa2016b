"""Titles, headers over several rows, repeated headers, and what may run across."""

import pandas as pd
import pytest

from solargrid import SolargridWarning

AT = "32.6,51.7"


@pytest.mark.parametrize(
    ("top", "row", "bottom"),
    [
        ("Climate of Isfahan\n\nmonth,sunshine_h", "{m},{s}", "\nSource: the weather office, 2020"),
        ("sep=;\nmonth;sunshine_h", "{m};{s}", ";\n;"),
        (",,month,sunshine_h,", ",,{name},{s},", ",,Annual,9.0,"),
        ("Month,Sun\n,hours", "{name},{s}", "Average,9\nStd dev,1.7"),
        ("Month,Bright\n,sunshine\n,(h/day)", "{m},{s}", ""),
        ("Month,Sunshine (h),\n,Possible,Actual", "{m},12.5,{s}", ""),
        ("الشهر,السطوع (ساعة),\n,النظري,الفعلي", "{m},12.5,{s}", ""),
        ("Mois,Insolation (h)", "{m},{s}", ""),
        ("Sunshine hours\nMonth,Value", "{m},{s}", ""),
        ("| month | sunshine_h |\n|---|---|", "| {m} | {s} |", ""),
        ("month   sunshine_h", "{m:5}   {s}", ""),
        ("year,month,sunshine_h", "1991-2020,{m},{s}", ""),
        ("YYYY,MM,sunshine_h", "2001,{m},{s}", ""),
    ],
)
def test_forms_of_one_table(read, year, sunshine, top, row, bottom):
    frame = read(f"{top}\n{year(row)}{bottom}", AT)
    assert frame["month"].tolist() == list(range(1, 13))
    assert frame["sunshine"].tolist() == sunshine


@pytest.mark.parametrize(
    "text",
    [
        "Sunshine (hours)\nstation,{months},Annual\nA,{s},9",
        "Table 3: Sunshine hours at Aden (1991-2020)\nstation,{months}\nA,{s}",
        "Sunshine (hours)\nstation,1,2,3,4,5,6,7,8,9,10,11,12\nA,{s}",
        "Sunshine (hours)\nstation,J,F,M,A,M,J,J,A,S,O,N,D\nA,{s}",
        "السطوع (ساعة)\nالمحطة,ك2,شباط,آذار,نيسان,مايس,حزيران,تموز,آب,أيلول,ت1,ت2,ك1\nA,{s}",
        "station,Parameter,Unit,{months}\nA,Rainfall,mm,{s}\nA,Sunshine,h,{s}",
        ",{months}\nRainfall (mm),{s}\nSunshine (h),{s}",
        "station,Sunshine (h),,,,,,,,,,,,Rainfall (mm),,,,,,,,,,,\n,{months},{months}\nA,{s},"
        + "1," * 11
        + "1",
    ],
)
def test_months_across(read, across, sunshine, text):
    assert read(across(text), AT)["sunshine"].tolist() == sunshine


def test_unnamed_numbers_need_an_option(read, refusal, across, sunshine):
    text = across("station,{months}\nA,{s}")
    assert "--column values=sunshine_h" in refusal(text, AT)
    assert read(text, AT, columns={"values": "sunshine_h"})["sunshine"].tolist() == sunshine


def test_a_title_about_possible_sunshine_names_no_measurement(refusal, across):
    assert "has no column of" in refusal(
        across("Sunshine (hours), maximum possible\nstation,{months}\nA,{s}"), AT
    )


@pytest.mark.parametrize("options", [{}, {"columns": {"values": "sunshine_h"}}])
@pytest.mark.parametrize("header", ["Year,{months}\n", ""])
def test_each_block_is_what_its_caption_says(read, across, sunshine, header, options):
    text = "Sunshine (hours)\nYear,{months}\n1990,{s}\n\nRainfall (mm)\n" + header + "1991,{s}\n"
    frame = read(across(text + "\nCloud (oktas)\n" + header + "1990" + ",2" * 12), AT, **options)
    assert set(frame["year"]) == {1990}
    assert frame["sunshine"].tolist() == sunshine
    assert set(frame["cloud"]) == {0.25}


def test_a_misspelt_month_is_reported(read, across):
    with pytest.warns(SolargridWarning, match="'Feburary' is ignored"):
        read(across("Sunshine (h)\nstation,{months}\nA,{s}").replace("Feb", "Feburary"), AT)


def test_a_water_year_turns_in_january(read, across):
    frame = read(
        across("Sunshine (h)\nYear,Oct,Nov,Dec,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep\n1999-00,{s}"), AT
    )
    assert frame["year"].tolist() == [1999] * 3 + [2000] * 9


def test_stations_across(read, save, year, sunshine):
    places = save("station,lat,lon\nTaiz,13.6,44\nAden,12.8,45")
    frame = read("Sunshine hours\nMonth,Aden,Taiz,Mean\n" + year("{name},{s},5,7"), places)
    assert frame[frame["lat"] == 12.8]["sunshine"].tolist() == sunshine
    assert len(frame) == 24


def test_years_across(read, year, sunshine):
    frame = read("Sunshine hours\nMonth,2001,2002,2003\n" + year("{name},5,{s},5"), AT)
    assert frame[frame["year"] == 2002]["sunshine"].tolist() == sunshine


def test_days_across(read):
    days = ",".join(map(str, range(1, 32)))
    values = ",".join(str(day / 4) for day in range(1, 29))
    frame = read(f"station,element,year,month,{days}\nA,Sunshine (h),2001,2,{values},-99.9,,", AT)
    assert frame["date"].tolist() == list(pd.date_range("2001-02-01", "2001-02-28"))
    assert (frame["sunshine"] == frame["date"].dt.day / 4).all()


def test_days_down_and_months_across_with_the_year_above(read, refusal):
    rows = "".join(f"{day},1,{'2' * (day < 29)},3\n" for day in range(1, 32))
    text = f"Year: 2001\nSunshine (h)\nDay,Jan,Feb,Mar\n{rows}"
    frame = read(text, AT)
    assert len(frame) == 90 and (frame["sunshine"] == frame["date"].dt.month).all()
    assert "there is no day 30" in refusal(text.replace("30,1,,", "30,1,2,"), AT)


@pytest.mark.parametrize(
    "title",
    [
        "Station: Esfahan\nLatitude: 32.5\nLongitude: 51.75\nElevation: 1550",
        "Station name,Esfahan\nLatitude,32.5\nLongitude,51.75\nElevation (m),1550",
        "Station: Esfahan  Lat: 32 30 N  Long: 51 45 E  Elev: 1550 m",
        "STATION Esfahan\nLATITUDE 32 30 N\nLONGITUDE 51 45 E\nELEVATION 1550 M",
        "المحطة: Esfahan\nخط العرض: 32,5\nخط الطول: 51,75\nالارتفاع: 1550",
        "Source name: IRIMO\nWind at height 10 m\nStation: Esfahan (Lat 32.5; Lon 51.75)\nAltitude = 1550",
    ],
)
def test_the_place_may_stand_above_the_table(read, year, title):
    frame = read(f"{title}\nmonth,sunshine_h\n" + year("{m},{s}"))
    assert frame.loc[0, ["name", "lat", "lon", "elevation"]].tolist() == ["Esfahan", 32.5, 51.75, 1550]


def test_a_second_station_does_not_inherit_the_place_of_the_first(refusal, year):
    table = "month,sunshine_h\n" + year("{m},{s}")
    assert "for 'Taiz'" in refusal(f"Station: Aden\nLat: 12.8\nLon: 45\n{table}Station: Taiz\n{table}")


def test_bare_captions_name_the_stations(read, save, year):
    text = "".join(
        f"{n}\nyear,month,sunshine_h\n" + year(y + ",{m},{s}")
        for n, y in [("Aden", "2001"), ("Taiz", "2002")]
    )
    frame = read(text, save("station,lat,lon\nAden,12.8,45\nTaiz,13.6,44"))
    assert frame.groupby("year")["lat"].max().tolist() == [12.8, 13.6]


def test_an_unexplained_caption_is_reported(read, year):
    with pytest.warns(SolargridWarning, match="Station: Taiz"):
        read("year,month,sunshine_h\n" + year("2001,{m},{s}") + "Taiz\n" + year("2002,{m},{s}"), AT)


def test_names_under_a_merged_cell(read, year):
    frame = read("Month,Temperature (C),,\n,Max,Min,Mean\n" + year("{m},30,10,20"), AT)
    assert frame.loc[0, ["tmax", "tmin", "temp"]].tolist() == [30, 10, 20]


@pytest.mark.parametrize("days", [20, 9000])  # the longer file reaches the compiled parser
class TestTextInTheMiddle:
    @staticmethod
    def table(days, middle, row="{},2,7"):
        dates = pd.date_range("1950-01-01", periods=2 * days).strftime("%Y-%m-%d")
        above, below = (f"{date},7,2" for date in dates[:days]), map(row.format, dates[days:])
        return "\n".join(["date,sunshine_h,cloud_okta", *above, middle, *below])

    @pytest.mark.parametrize("header", ["date,cloud_okta,sunshine_h", "Date,Cloud (oktas),Sunshine (h)"])
    def test_a_repeated_header_is_honoured(self, read, days, header):
        frame = read(self.table(days, header), AT)
        assert len(frame) == 2 * days
        assert set(frame["sunshine"]) == {7} and set(frame["cloud"]) == {0.25}

    @pytest.mark.parametrize("middle", ["Datum,Wolken,Sonne", ",,sunshine_h", ",minutes,", "Rainfall (mm),,"])
    def test_part_of_a_header_is_refused(self, refusal, days, middle):
        message = refusal(self.table(days, middle), AT)
        assert f"row {days + 2}" in message or f"row {days + 3}" in message

    def test_another_separator_is_refused(self, refusal, days):
        assert "one separator" in refusal(self.table(days, "date;cloud_okta;sunshine_h", "{};2;7"), AT)

    @pytest.mark.parametrize("middle", [",,", "", "# new observer", "Page 2,,"])
    def test_blank_rows_and_remarks_are_skipped(self, read, days, middle):
        assert len(read(self.table(days, middle, "{},7,2"), AT)) == 2 * days

    def test_a_row_of_the_wrong_width_is_refused(self, refusal, days):
        assert f"row {days + 2} has 4 cells" in refusal(self.table(days, "1900-01-01,7,5,2"), AT)


def test_a_station_dropped_as_a_total_is_reported(read, year):
    with pytest.warns(SolargridWarning, match="Nothing is left of 'B'"):
        read("station,lat,lon,month,sunshine_h\n" + year("A,12,45,{m},{s}") + "B,13,44,Annual,8")


@pytest.mark.parametrize("repeat", ["", "〃"])
def test_a_station_written_once_holds_for_the_rows_below(read, year, repeat):
    rows = "".join(name + year(repeat + ",{m},{s}").removeprefix(repeat) for name in "AB")
    places = pd.DataFrame({"station": ["A", "B"], "lat": [12, 13], "lon": 45})
    assert read("station,month,sunshine_h\n" + rows, places)["lat"].tolist() == [12] * 12 + [13] * 12


@pytest.mark.parametrize("first", ["A,,,\n", "A"])
def test_a_name_on_a_row_of_its_own_heads_the_rows_below(read, year, first):
    text = (
        f"station,year,month,sunshine_h\n{first}" + year(",2001,{m},{s}") + "B,,,\n" + year(",2002,{m},{s}")
    )
    places = pd.DataFrame({"station": ["A", "B"], "lat": [12, 13], "lon": 45})
    assert read(text, places)["lat"].tolist() == [12] * 12 + [13] * 12


@pytest.mark.parametrize("annual", ["9.0", "107.8", "3250"])
def test_a_column_called_year_after_december_is_its_total(read, across, sunshine, annual):
    frame = read(across(f"Sunshine (h)\nlat,lon,{{months}},Année\n32,51,{{s}},{annual}\n"))
    assert frame["sunshine"].tolist() == sunshine and "year" not in frame


def test_unless_it_holds_years(read, across):
    assert set(read(across("Sunshine (h)\nlat,lon,{months},Year\n32,51,{s},2001\n"))["year"]) == {2001}
