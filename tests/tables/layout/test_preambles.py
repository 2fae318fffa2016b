"""The header is found below a preamble and above a legend, whatever they look like."""

# ruff: noqa: E501

import random

import pytest
from numpy.testing import assert_allclose

from solargrid._tables import TableOptions, read_hourly

ABOVE = [
    "Monthly summary 1991-2020", "National Meteorological Service, Climate Section, Room 12", "",
    "Instrument;Campbell-Stokes;serial 4471", "Station,Name", "Period,1991,2020", "Version\t2.1",
    "sunshine_h,Sunshine duration (h)", "tmax_c,Maximum temperature (°C) at 2 m", "-----",
    "Contact: office 3, floor 2", "# exported 2024-05-01 12:00", "Missing values,-999", "Rows,12,Columns,3",
    "month\tMonth of the year (1-12)",
]  # fmt: skip
BELOW = [
    "Legend", "sunshine_h,Sunshine duration (h)", "tmax_c,Maximum temperature,measured at 2 m", "1,checked",
    "Q;0 = good;1 = suspect;2 = wrong", "(c) 2024, all rights reserved", "Flags,0 = good,9 = missing", "",
    "month: 1 to 12", "Total number of rows,12",
]  # fmt: skip


@pytest.mark.parametrize("seed", range(60))
def test_any_preamble_and_legend(read, year, sunshine, seed):
    rng = random.Random(seed)
    table = ("month,sunshine_h,tmax_c\n" + year("{m},{s},30")).replace(
        ",", rng.choice([",", ";", "\t", "   "])
    )
    above, below = (
        "".join(f"{line}\n" for line in rng.sample(pool, rng.randint(0, 7))) for pool in (ABOVE, BELOW)
    )
    assert_allclose(read(f"{above}{table}\n{below}", "15,45")["sunshine"], sunshine)


@pytest.mark.parametrize(
    "above",
    [
        "latitude,longitude,elevation,operator\n15.5,-44.25,812,NMS\n\n",
        "Site,Latitude,Longitude,Altitude (m),Mast 1,Mast 2\nA,15.5,-44.25,812,10,40\n",
        "Latitude (decimal degrees):\t15.5\nLongitude (decimal degrees):\t-44.25\nElevation (m):\t812\n",
        "Estación: A\nLatitud: 15°30'N\nLongitud: 44°15' O\nAltitud: 812 m\n",
        "# latitude = 15.5\n# longitude = -44.25\n# altitude = 812\n",
    ],
)
def test_the_place_is_taken_from_the_preamble(read, year, above):
    frame = read(f"{above}month,sunshine_h\n" + year("{m},{s}"))
    assert_allclose(frame[["lat", "lon", "elevation"]].iloc[0], [15.5, -44.25, 812])


@pytest.mark.parametrize(
    ("line", "offset"),
    [
        ("Time zone: UTC+3:30", 3.5),
        ("All times are GMT", 0),
        ("Timezone,-5", -5),
        ("Heures en UTC", 0),
        ("Export time: 2024-05-01 12:00 UTC", float("nan")),
        ("Times are local, not UTC", float("nan")),
    ],
)
def test_the_zone_is_taken_from_the_preamble(save, line, offset):
    path = save(f"{line}\nwhen,ghi_w_m2\n2020-01-01 11:00,500\n2020-01-01 12:00,600\n")
    assert_allclose(read_hourly(path, TableOptions(columns={"when": "time"})).frame["utc_offset"], offset)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_header_in_another_language_is_asked_about(read, refusal, year, sunshine, separator):
    text = ("Meteoroloji Genel Müdürlüğü\n\nAy,Güneşlenme,Yağış\n" + year("{m},{s},3")).replace(
        ",", separator
    )
    message = refusal(text)
    assert "'Ay', 'Güneşlenme', 'Yağış'" in message and "What do they hold?" in message
    assert_allclose(
        read(text, "39,33", columns={"Ay": "month", "Güneşlenme": "sunshine_h"})["sunshine"], sunshine
    )


def test_the_header_can_be_pointed_at(run, read, refusal, save, year, sunshine):
    text = 'An "open quote\nmonth,sunshine_h\n1,3\n2,3\n\nmonth,sunshine_h\n' + year("{m},{s}")
    assert_allclose(read(text, "15,45", header_row=6)["sunshine"], sunshine)
    assert "row 5 names no columns" in refusal(text, "15,45", header_row=5)
    assert run("check", save(text), "--coordinates", "15,45,0", "--header-row", 6).exit_code == 0


@pytest.mark.parametrize("last", ["A,15,45,12", "\nA,15,45,12"])
def test_a_row_that_was_cut_short_is_no_legend(refusal, last):
    assert "cut short" in refusal(f"station,lat,lon,month,sunshine_h\nA,15,45,10,7\nA,15,45,11,7\n{last}")


def test_months_in_any_language_can_be_named(read, sunshine):
    names = ["Ocak", "Şubat", "Mart", "Nisan", "Mayıs", "Haziran", "Temmuz", "Ağustos", "Eylül", "Ekim", "Kasım", "Aralık"]  # fmt: skip
    months = {name: str(number) for number, name in enumerate(names, 1)} | {"Ocak": "january"}
    across = f"station,{','.join(names)}\nA,{','.join(map(str, sunshine))}\n"
    down = "month,sunshine_h\n" + "".join(f"{n},{s}\n" for n, s in zip(names, sunshine, strict=True))
    assert_allclose(read(across, "39,33", columns=months | {"values": "sunshine_h"})["sunshine"], sunshine)
    assert_allclose(read(down, "39,33", columns=months)["sunshine"], sunshine)
