"""Beyond its first piece a file goes through a faster parser, which must read it alike."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import solargrid as sg
from solargrid._tables.files import delimited


@pytest.mark.parametrize("spelling", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t", "na_rep": "-999"}])
@pytest.mark.parametrize(
    "ids", [("0076", "076", "76", "0100"), ("1.10", "1.1", "1e3", "7"), ("True", "TRUE", "x", "y")]
)
def test_ids_stay_text_and_blank_rows_stay_gaps(tmp_path, monkeypatch, spelling, ids):
    random = np.random.default_rng(0)
    table = pd.MultiIndex.from_product(
        [ids, range(2001, 2006), range(1, 13)], names=["station", "year", "month"]
    ).to_frame(index=False)
    table["lat"], table["lon"] = (
        np.repeat([20.5, 21.25, 22.0, 23.125], 60),
        np.repeat([-5.5, -4.0, -3.75, -6.0], 60),
    )
    table["sunshine_h"] = np.where(random.random(240) < 0.1, np.nan, random.uniform(7, 9, 240).round(1))
    table.to_csv(tmp_path / "long.csv", index=False, **spelling)

    monkeypatch.setattr(delimited, "FIRST_PIECE", 400)
    monkeypatch.setattr(delimited, "PIECE", 700)
    stations = sg.read_stations(tmp_path / "long.csv")
    assert tuple(stations["station"].to_numpy()) == ids
    xr.testing.assert_equal(stations, sg.read_stations(table))


def pasted(column, values):
    """A daily table whose last 500 rows come from a computer that writes decimal commas."""
    table = pd.DataFrame({"date": pd.date_range("2001-01-01", periods=len(values)), column: values})
    return table[:-500].to_csv(index=False, sep=";") + table[-500:].to_csv(
        index=False, sep=";", decimal=",", header=False
    )


def test_a_decimal_mark_that_changes_far_down_is_not_taken_for_thousands(read):
    hours = np.random.default_rng(0).uniform(2, 10, 4000).round(3)
    np.testing.assert_allclose(read(pasted("sunshine_h", hours), at=(13, 45, 3))["sunshine"], hours)


def test_two_decimal_marks_among_large_numbers_are_refused(refusal):
    energy = np.r_[np.random.default_rng(0).uniform(2000, 7000, 3999).round(1), 5.125]
    assert "could be 5.125 or 5125" in refusal(pasted("ghi_wh_m2_day", energy), at=(13, 45, 3))


def test_lettered_arabic_names_are_not_taken_for_latin(read):
    rows = "".join(f"صنعاء {letter},15.{i},44,8\n" for i, letter in enumerate("أبجد"))
    frame = read(("station,lat,lon,sunshine_h\n" + rows).encode("cp1256"))
    assert frame["station"].iloc[0] == "صنعاء أ"
