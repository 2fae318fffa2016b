"""Means for one period, from records of different years."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import solargrid as sg
from solargrid._io.stored.stations_file import write_stations
from solargrid._messages import COMMAND_LINE
from solargrid._stations.common_period import in_common_period, short_records
from solargrid._stations.normals.in_period import period_phrase

GHI, WHOLE = "ghi_kwh_m2_day", (1991, 2010)


def cut(table, station="S0", years=(1995, 1996)):
    return table[(table.station != station) | table.year.between(*years)].copy()


def error(stations, table, station="S0"):
    """RMS, as a share, against plain means of the table."""
    truth = table[table.station == station].groupby("month")[GHI].mean().to_numpy()
    return np.sqrt(np.mean((stations.ghi.sel(station=station).to_numpy() / truth - 1) ** 2))


def kinds(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return {each.message.kind: str(each.message) for each in caught if each.category is sg.SolargridWarning}


def test_a_short_record_comes_back_and_whole_ones_stay(network):
    table = network()
    plain, adjusted = sg.read_stations(cut(table)), sg.read_stations(cut(table), period=WHOLE)
    assert error(adjusted, table) < 0.35 * error(plain, table)
    np.testing.assert_array_equal(adjusted.ghi[1:], plain.ghi[1:])
    assert (adjusted.ghi_period_stderr[1:] == 0).all()
    assert 0.5 < (adjusted.ghi_period_stderr / adjusted.ghi)[0].mean() / error(adjusted, table) < 2
    assert dict(adjusted.sizes) == dict(plain.sizes) == {"station": 6, "month": 12}


def test_a_stations_own_sunshine_is_enough(network):
    table = network(1, sunshine=True)
    short = table.assign(**{GHI: table[GHI].where(table.year.between(1995, 1996))})
    assert error(sg.read_stations(short, period=WHOLE), table) < 0.4 * error(sg.read_stations(short), table)


def test_records_that_overlap_only_in_a_chain_are_joined(network):
    table = network(3)
    table[GHI] *= 1 + 0.006 * (table.year - 2000)  # a real brightening
    chain = cut(cut(cut(table, "S0", (1991, 1996)), "S1", (1993, 2004)), "S2", (2001, 2010))
    assert error(sg.read_stations(chain, period=WHOLE), table) < 0.6 * error(sg.read_stations(chain), table)


def test_one_year_is_that_year_also_where_it_is_missing(network):
    table = network()
    year, stations = table[table.year == 2004], sg.read_stations(cut(table), period=2004)
    assert error(stations, year, "S1") < 1e-6
    assert error(stations, year) < 0.4 * error(sg.read_stations(cut(table)), year)
    assert stations.ghi_years[:2, 0].values.tolist() == [0, 1]


@pytest.mark.parametrize("fault", ["step", "drift", "month"])
def test_a_faulty_neighbour_does_not_spread_its_fault(network, fault):
    table = network(4)
    faulty = cut(table, years=(2009, 2010))
    factor = {
        "step": np.where(faulty.year > 2004, 0.91, 1),
        "drift": 1 - 0.007 * (faulty.year - 1991),
        "month": np.where((faulty.year == 2009) & (faulty.month == 6), 0.75, 1),
    }[fault]
    sound = sg.read_stations(faulty, period=WHOLE).ghi[0]
    faulty[GHI] *= np.where(faulty.station == "S1", factor, 1)
    assert sg.check(faulty).empty  # too small for quality control
    moved = sg.read_stations(faulty, period=WHOLE).ghi[0] / sound - 1
    assert abs(moved.mean()) < 0.006
    assert abs(moved).max() < 0.02


@pytest.mark.parametrize("period", [WHOLE, 2008])
@pytest.mark.parametrize("why", ["other years", "far away"])
def test_without_overlap_values_stay_and_the_error_is_larger(network, why, period):
    table = cut(network())
    helped = sg.read_stations(table, period=period)
    if why == "far away":
        table.loc[table.station == "S0", "lon"] = -110
    else:
        table = table[(table.station == "S0") | (table.year > 1996)]
    alone = sg.read_stations(table, period=period)
    np.testing.assert_allclose(alone.ghi[0], sg.read_stations(table).ghi[0], rtol=1e-6)
    assert (alone.ghi_period_stderr[0] > 1.3 * helped.ghi_period_stderr[0]).all()


def test_normals_are_taken_as_they_are(tables):
    path = tables / "yemen_stations.csv"
    plain = sg.read_stations(path)
    assert "period-unused" in kinds(lambda: sg.read_stations(path, period=2019))
    xr.testing.assert_equal(sg.read_stations(path, period=2019), plain)
    assert in_common_period(plain) is plain
    assert period_phrase(plain) is None


def test_annual_means_by_year(network):
    table = network().groupby(["station", "lat", "lon", "elevation_m", "year"], as_index=False)[GHI].mean()
    truth = table[GHI][table.station == "S0"].mean()
    sunniest = table.year[table[GHI][table.station == "S0"].idxmax()]
    short = cut(table, years=(sunniest, sunniest))
    estimates = in_common_period(sg.estimate(short))
    assert abs(estimates.ghi_annual[0] - truth) < 0.3 * abs(sg.estimate(short).ghi_annual[0] - truth)
    assert (short_records(estimates).best > 0).ravel().tolist() == [True] + [False] * 5


@pytest.mark.parametrize("period", ["2010-1991", "91-20", "soon", (1991, 2000, 2010), 1995.5, (1950, 1960)])
def test_a_period_that_cannot_be_is_refused(network, period):
    with pytest.raises(sg.InputError, match="period"):
        sg.read_stations(network(1, 3), period=period)


def test_years_that_no_station_has_are_owned_up_to(network):
    said = kinds(lambda: sg.read_stations(network(2, 3), period=(1991, 2020)))
    assert "only 3 of the 30 years" in said["period-uncovered"]


@pytest.mark.parametrize(
    ("long", "short", "expected"), [(6, 0, "1991-2010"), (2, 6, "1991-2010"), (1, 11, "2008-2010")]
)
def test_the_span_that_is_covered_well(network, long, short, expected):
    table = network(long + short)
    table = table[(table.station.str[1:].astype(int) < long) | (table.year > 2007)]
    stations = sg.read_stations(table)
    assert (expected in kinds(lambda: in_common_period(stations)).get("period", "")) == (short > 0)
    assert expected in COMMAND_LINE.say(period_phrase(in_common_period(stations)))


@pytest.mark.parametrize("options", [{}, {"model": "angstrom", "coefficients": (0.2, 0.6)}])
def test_the_order_of_estimating_and_adjusting_does_not_matter(network, options):
    table = cut(cut(network(sunshine=True)), "S1")
    table.loc[table.station == "S1", GHI] = np.nan
    plain = sg.estimate(table, **options)
    first = sg.estimate(sg.read_stations(table, period=WHOLE), **options)
    xr.testing.assert_allclose(in_common_period(plain), first)
    added = np.sqrt(first.ghi_stderr**2 - plain.ghi_stderr**2)
    np.testing.assert_allclose(added[1:], short_records(first).best[1:], atol=1e-9)
    assert (added[1] > 0).all()


def test_the_file_gives_the_same_answers_and_other_periods(network, tmp_path):
    table = cut(network())
    stations = in_common_period(sg.estimate(table))
    write_stations(stations, path := tmp_path / "stations.nc")
    xr.testing.assert_identical(in_common_period(sg.read_stations(path)), stations)
    xr.testing.assert_allclose(
        sg.read_stations(path, period=2003),
        sg.read_stations(table, period=2003).assign(by_year=sg.read_stations(path, period=2003).by_year),
    )


def test_a_hidden_station_or_a_blanked_pyranometer_lends_nothing(network):
    table = cut(network())
    without = sg.read_stations(table[table.station != "S1"], period=WHOLE).ghi
    stations = sg.read_stations(table)
    for hidden in (
        in_common_period(stations.drop_sel(station="S1")),
        in_common_period(in_common_period(stations).drop_sel(station="S1"), again=True),
        in_common_period(stations.assign(ghi=stations.ghi.where(stations.station != "S1"))),
    ):
        np.testing.assert_allclose(hidden.ghi.dropna("station"), without, rtol=1e-9)


def test_suspect_years_outside_the_period_no_longer_flag_it(network):
    table = network(3, sunshine=True)
    table.loc[(table.station == "S0") & (table.year > 2005), GHI] *= 0.7
    assert sg.read_stations(table, period=WHOLE).ghi_flag[0].all()
    assert not sg.read_stations(table, period=(1991, 2000)).ghi_flag.any()
    assert error(sg.read_stations(table, period=WHOLE), table) < 1e-6  # kept, as ever


def test_polar_night_and_lone_months_do_no_harm(monthly):
    table = monthly([("Hopen", 76.5, 25.0, 6), ("Bjørnøya", 74.5, 19.0, 16)], 0.4, 0.2, years=4)
    table = table[(table.station == "Hopen") | ((table.year == 2002) & (table.month < 7))]
    plain, adjusted = sg.read_stations(table), sg.read_stations(table, period=(2001, 2004))
    np.testing.assert_allclose(adjusted.ghi, plain.ghi, atol=1e-6)
    assert np.isfinite(sg.estimate(adjusted).ghi_annual_stderr[0])


def test_calibration_keeps_to_the_period(network):
    assert set(sg.calibrate(network(2, sunshine=True), period=(1995, 1996)).points.year) == {1995, 1996}


@pytest.mark.parametrize(
    ("name", "years", "most"), [("switzerland", (1991, 2018), 0.6), ("north_america", (1968, 1990), 0.7)]
)
def test_measured_networks(shared, name, years, most):
    table = pd.read_csv(shared(f"networks/{name}_by_year.csv")).dropna(subset="ghi_mj_m2_day")
    table = table[table.year.between(*years)]
    counts = table.station.value_counts().sort_index()
    long = counts.index[counts >= 0.85 * counts.max()]
    table, starts = table[table.station.isin(long)], np.random.default_rng(0).integers(*years, len(long))
    truth = sg.read_stations(table).ghi.sel(station=list(long[::3]))
    for station, start in zip(long[::3], starts, strict=False):
        table = cut(table, station, (start, start + 1))
    plain, adjusted = (
        np.sqrt(((sg.read_stations(table, period=p).ghi - truth) ** 2).mean()) for p in (None, years)
    )
    assert adjusted < most * plain


def test_a_fit_adjusts_and_its_stored_stations_give_the_same_map(network, tmp_path):
    table = cut(network())
    assert "1991-2010" in kinds(lambda: sg.fit(table))["period"]
    write_stations((model := sg.fit(table)).stations, tmp_path / "stations.nc")
    at = ([32.0], [52.0], [1500])
    xr.testing.assert_allclose(sg.fit(tmp_path / "stations.nc").predict(*at).ghi, model.predict(*at).ghi)
    whole, plain = (
        sg.fit(each).predict(*at).ghi for each in (network(), sg.read_stations(table).drop_vars("by_year"))
    )
    assert abs(model.predict(*at).ghi - whole).mean() < 0.5 * abs(plain - whole).mean()
