"""Any supported spelling reads back equal, and mangled input raises only our own errors."""

import contextlib
import csv
import gzip
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solargrid import InputError
from solargrid._tables import read_cloud_nodes, read_hourly, read_sites, read_station_table
from solargrid._units import MONTH_NAMES

HEADERS = {
    "station": ["station", "STATION", "Station ID", "المحطة"],
    "lat": ["lat", " Latitude ", "Lat (°N)", "خط العرض"],
    "lon": ["lon", "LONGITUDE", "Long.", "خط الطول"],
    "month": ["month", "Month", "الشهر"],
}
RADIATION = {
    "ghi_kwh_m2_day": 1,
    "Global radiation (MJ/m2/day)": 3.6,
    "GHI [J/cm²]": 360,
    "الإشعاع (Wh/m2)": 1000,
}
ARABIC_MONTHS = "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر"
MONTHS = [list(range(1, 13)), MONTH_NAMES, [name[:3].upper() for name in MONTH_NAMES], ARABIC_MONTHS.split()]
DIGITS = ["0123456789", "٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹"]
NAMES = ["صنعاء", "عدن الجديدة", "0076", "Aden, port", 'The "old" one', "=1+1", "a;b"]


@st.composite
def spelled_tables(draw):
    """The bytes of a file, and the values that it holds."""

    def pick(choices):
        return draw(st.sampled_from(list(choices)))

    rng = np.random.default_rng(draw(st.integers(0, 999)))
    encoding = pick(["utf-8", "utf-8-sig", "utf-16", "cp1256"])
    digits = str.maketrans("0123456789.", pick(DIGITS[: 1 if encoding == "cp1256" else 3]) + pick(".,"))
    unit, months, missing = pick(RADIATION), pick(MONTHS), pick(["", "NA", "-", "-999", "-9999"])
    sexagesimal, wide = draw(st.booleans()), draw(st.booleans())

    def number(value):
        return missing if np.isnan(value) else f"{value:.4f}".translate(digits)

    def angle(minutes, sides):
        dms = f"{abs(minutes) // 60}°{abs(minutes) % 60:02}'{sides[minutes < 0]}"
        return dms.translate(digits) if sexagesimal else number(minutes / 60)

    header = [pick(choices) for choices in HEADERS.values()]
    rows, truth = [[*header[:3], "Element", *months] if wide else [*header, unit]], []
    for name in draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=3, unique=True)):
        lat, lon = int(rng.integers(-3000, 3000)), int(rng.integers(-5000, 10000))
        ghi = np.where(rng.random(12) < 0.1, np.nan, rng.uniform(4, 8, 12).round(2))
        place, cells = [name, angle(lat, "NS"), angle(lon, "EW")], [number(v) for v in ghi * RADIATION[unit]]
        rows += (
            [[*place, unit, *cells]]
            if wide
            else [[*place, *pair] for pair in zip(months, cells, strict=True)]
        )
        truth += [(name, lat / 60, lon / 60, month, value) for month, value in enumerate(ghi, 1)]
    if not wide:
        order = draw(st.permutations(range(5)))
        rows = [[row[i] for i in order] for row in rows]
    rows.insert(draw(st.integers(1, len(rows))), pick([[], [""] * len(rows[0]), rows[0]]))
    rows = pick([[], [["Weather office"], []]]) + rows + pick([[], [[], ["Source: yearbook 2020"]]])
    text = io.StringIO()
    style = {"delimiter": pick(",;\t|"), "lineterminator": pick(["\n", "\r\n", "\r"])}
    csv.writer(text, quoting=pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), **style).writerows(rows)
    content = pick([bytes, gzip.compress])(text.getvalue().encode(encoding))
    return content, pd.DataFrame(truth, columns=["station", "lat", "lon", "month", "ghi"])


@settings(max_examples=150)
@given(spelled_tables())
def test_any_spelling_reads_back_equal(read, case):
    content, truth = case
    frame = read(content)[truth.columns].astype({"station": str})
    pd.testing.assert_frame_equal(frame, truth, check_dtype=False, atol=1e-4)


SEEDS = [
    "station,lat,lon,elevation_m,date,ghi_w_m2,cloud_okta\nA,12°30'N,45,3,13/01/2020,215,2\n"
    "A,12.5,45,3,14/01/2020,,3\n",
    "Station: A  Lat: 32 37 N  Lon: 51.4\nSunshine "
    "(h)\nYear;Oct;Nov;Dec;Jan\n"
    "2001-02;7,1;8;9;6\nMean;7;8;9;6\n",
    "Station,Latitude,,Longitude,,Year,Month,Day,Sun\n,deg,min,deg,min,,,,hours\n"
    "A,32,37,51,40,1389,2,31,7:30\n",
    "Date,Time,GHI (W/m2),Temp\n2020-01-01,10:00,300,12\n2020-01-01,11:00,400,13\n",
    "lat,lon,element,unit,month,value,source\n15,45,cloud,okta,Jan,2,x\n15,45,ghi,kWh/m2/day,Feb,5,bird\n",
    "Sunshine hours\nMonth,Aden,Taiz\nJan,7,8\nFeb,7,8\n",
]  # fmt: skip
SCRAPS = ["", ",", ";", "\n", '"', " ", "\t", "\0", "-", ".", ":", "°", "²", "۳", "ß", "0", "99999999999",
          "1e999", "nan", "Total", "month", "lat", "year", "date", "value", "Station: ",
          "#", "Jan", "(", "/"]  # fmt: skip


def mangled(text, rng):
    for _ in range(rng.integers(1, 4)):
        start = rng.integers(len(text) + 1)
        text = text[:start] + SCRAPS[rng.integers(len(SCRAPS))] + text[start + rng.choice([0, 1, 3, 9, 40]) :]
    return text


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_mangled_text_raises_only_our_errors(save, seed):
    rng = np.random.default_rng(seed)
    for _ in range(40):
        path = save(mangled(SEEDS[seed], rng))
        for reader in (read_station_table, read_hourly, read_sites, read_cloud_nodes):
            try:
                assert len(reader(path).frame)
            except InputError as error:
                assert error.__cause__ is None  # or it would be a fault of ours, reported as a damaged file


@settings(max_examples=60)
@given(spelled_tables(), st.integers(0, 10**6), st.binary(max_size=4), st.booleans())
def test_damaged_bytes_raise_only_our_errors(read, case, position, junk, cut):
    content, start = case[0], position % len(case[0])
    with contextlib.suppress(InputError):
        assert len(read(content[:start] + junk + (b"" if cut else content[start + len(junk) :])))


CELLS = st.sampled_from([None, np.nan, np.inf, True, -1, 0, 1, 12, 2020, 1e30, "", "A", "Jan", b"x", pd.NaT,
                         pd.NA, pd.Timestamp("2020-01-01"), "2020-01-02", (1, 2), [3]])  # fmt: skip
COLUMNS = st.sampled_from(
    ["station", "name", "lat", "month", "year", "date", "day", "sunshine_h", "elevation", 0]
)


@settings(max_examples=150)
@given(st.dictionaries(COLUMNS, st.lists(CELLS, min_size=2, max_size=2), max_size=3))
def test_odd_dataframes_raise_only_our_errors(read, columns):
    with contextlib.suppress(InputError):
        assert len(read(pd.DataFrame({"lat": [12, 13], "lon": 45, "sunshine_h": 8} | columns)))
