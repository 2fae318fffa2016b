"""Long-term means, and the completeness rules."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solargrid as sg

GHI = "ghi_kwh_m2_day"
TROMSO, NY_ALESUND = ("Tromsø", 69.65, 18.94, 100), ("Ny-Ålesund", 78.92, 11.93, 8)


def test_normals_come_back_as_given(tables):
    stations = sg.read_stations(tables / "yemen_stations.csv")
    assert list(stations.station.values) == ["Kamaran", "Sanaa", "Riyan", "Aden", "Perim"]
    aden = stations.sel(station="Aden", month=1)
    assert (float(aden.ghi), float(aden.cloud)) == pytest.approx((250 * 0.024, 0.4))
    assert "ghi_years" not in stations


def test_daily_means_equal_pandas_at_mannheim(shared):
    path = shared("series/mannheim_daily.csv")
    days = pd.read_csv(path, parse_dates=["date"]).set_index("date").ghi_mj_m2_day.dropna() / 3.6
    months = days.resample("MS").agg(["mean", "count"])
    months = months["mean"][months.index.days_in_month - months["count"] <= 10]
    expected = months.groupby(months.index.month)
    stations = sg.read_stations(path)
    np.testing.assert_allclose(stations.ghi[0], expected.mean(), rtol=2e-3)
    np.testing.assert_array_equal(stations.ghi_years[0], expected.count())


def test_complete_months_are_plain_means_also_in_leap_years(daily):
    table = daily(clearness=np.random.default_rng(0).uniform(0.3, 0.7, 731), sunny=None)
    by_year = table.groupby([table.date.dt.month, table.date.dt.year])[GHI].mean()
    np.testing.assert_allclose(sg.read_stations(table).ghi[0], by_year.groupby(level=0).mean(), rtol=1e-12)


def test_missing_summers_do_not_lower_any_mean(monthly):
    table = monthly(years=10)
    gappy = sg.read_stations(table[~(table.month.between(5, 8) & (table.year > 2002))])
    np.testing.assert_allclose(gappy.ghi, sg.read_stations(table).ghi)
    assert list(gappy.ghi_years[0].values) == [10] * 4 + [2] * 4 + [10] * 4


def test_a_gap_at_one_end_of_a_month_does_not_bias_it(daily):
    table = daily([("Oslo", 59.94, 10.72, 94)], 0.4, 0.4)
    gappy = table[table.date.dt.day > 10]
    plain = gappy[gappy.date.dt.month == 2][GHI].mean() / table[table.date.dt.month == 2][GHI].mean()
    assert plain > 1.1
    whole, short = sg.read_stations(table), sg.read_stations(gappy)
    np.testing.assert_allclose(short.ghi, whole.ghi, rtol=3e-3)
    np.testing.assert_allclose(short.sunshine, whole.sunshine, rtol=3e-3)


@pytest.mark.parametrize(("missing", "years"), [(10, 2), (11, 1)])
def test_a_month_may_lack_ten_days(daily, missing, years):
    table = daily().assign(tmax_c=20.0)
    table.loc[: missing - 1, [GHI, "tmax_c"]] = np.nan
    stations = sg.read_stations(table)
    january = stations.sel(month=1).isel(station=0)
    assert (january.ghi_years, january.tmax_years, january.sunshine_years) == (years, years, 2)
    listed = sg.check(stations)[["variable", "year", "month", "check"]].values.tolist()
    assert listed == ([] if years == 2 else [[v, 2003, 1, "incomplete_month"] for v in ("ghi", "tmax")])


@given(st.integers(0, 2**32 - 1))
def test_neither_row_order_nor_scattered_gaps_change_the_means(daily, iran, seed):
    table = daily(iran[:2])
    whole = sg.read_stations(table)
    short = sg.read_stations(table.sample(frac=0.9, random_state=seed)).sel(station=whole.station)
    np.testing.assert_allclose(short.ghi, whole.ghi, rtol=1e-3)


def test_working_in_blocks_changes_nothing(daily, iran, monkeypatch):
    table = daily(iran[:2]).sample(frac=1, random_state=0, ignore_index=True)
    table.loc[::90, GHI], table.loc[1::70, GHI] = -1.0, 0.3
    whole = sg.read_stations(table, drop_suspect=True)
    monkeypatch.setattr("solargrid._stations.records.rows.BLOCK", 500)
    blocks = sg.read_stations(table, drop_suspect=True)
    np.testing.assert_allclose(blocks.ghi, whole.ghi, rtol=1e-12)
    assert (len(sg.check(blocks)), blocks.notes) == (len(sg.check(whole)), whole.notes)


@pytest.mark.parametrize("written", [0.0, np.nan, 0.02, -0.02])
def test_polar_night_is_zero(monthly, heard, written):
    table = monthly([NY_ALESUND], 0.45, 0.3)
    night = table.month.isin([11, 12, 1])
    table.loc[night, GHI] = written
    stations, warnings = heard(table)
    assert (stations.ghi.sel(month=[11, 12, 1]) == 0).all()
    assert not warnings


def test_blank_days_of_polar_night_are_not_missing(daily):
    table = daily([TROMSO], 0.35, 0.2)
    lit = sg.read_stations(table[table[GHI] > 0])
    np.testing.assert_allclose(lit.ghi, sg.read_stations(table).ghi, atol=1e-3)


def test_annual_tables_have_no_months(tables):
    stations = sg.read_stations(tables / "libya_stations_annual.csv")
    assert "month" not in stations.dims
    assert float(stations.ghi_annual.sel(station="Tripoli")) == 6.41
    assert list(stations.ghi_annual_flag.values) == [0, 0, 1, 1, 1]


def test_annual_means_of_several_years_are_averaged():
    place = {"station": "Hun", "lat": 29.1, "lon": 15.9, "elevation_m": 265}
    stations = sg.read_stations(pd.DataFrame({**place, "year": [2001, 2002], GHI: [5.8, 6.0]}))
    assert (float(stations.ghi_annual[0]), int(stations.ghi_annual_years[0])) == (pytest.approx(5.9), 2)


def test_missing_months_stay_missing_and_are_named(monthly, iran, heard):
    table = monthly(iran).query("not (station == 'Yazd' and month > 10)")
    stations, warnings = heard(table)
    assert stations.ghi.sel(station="Yazd").count() == 10
    assert sg.check(stations)[["station", "month"]].values.tolist() == [["Yazd", 11], ["Yazd", 12]]
    assert "Yazd" in warnings[0]


def test_nothing_usable_is_refused_with_the_cause(daily):
    with pytest.raises(sg.InputError, match=r"no usable value.*missing days"):
        sg.read_stations(daily().iloc[::3])
