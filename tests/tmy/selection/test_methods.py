"""Each rule of each method, on cases small enough to work out on paper."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solargrid as sg
from solargrid import InputError, SolargridWarning
from solargrid._tmy.hours.calendar import MONTH_OF_HOUR
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.variables import Flag, measured_flags
from solargrid._tmy.selection import sandia
from solargrid._tmy.selection.assemble import smooth_joins
from solargrid._tmy.selection.design_year import rank_hours


def same_all_year(**values):
    values = {name: np.repeat(np.array(v, float)[:, None], 8760, axis=1) for name, v in values.items()}
    years = 2004 + np.arange(len(values["temp"]))
    return Hours(years, values, {name: measured_flags(v) for name, v in values.items()})


def month(ghi, temp=None):
    ghi = np.array(ghi, float)
    return {"ghi mean": ghi, "temp mean": np.zeros_like(ghi) if temp is None else np.array(temp, float)}


@pytest.mark.parametrize(
    ("ghi", "temp", "order"),
    [
        # Means 500 and 20. Distances 10+0, 2+9, 12+9: one watt counts as one degree.
        ([510, 502, 488], [20, 29, 11], [0, 1, 2]),
        # Distances 10+0, 2+7, 12+7. Scaled by their spreads, the first year would still win.
        ([510, 502, 488], [20, 27, 13], [1, 0, 2]),
        # At night only temperature counts. Its mean is 13: distances 3, 1, 4.
        ([0, 0, 0], [10, 12, 17], [1, 0, 2]),
        # Distances 0.3, 0.1, 0.1, 0.3: of equals, the earlier year.
        ([0, 0, 0, 0], [0.1, 0.3, 0.5, 0.7], [1, 2, 0, 3]),
        # A year without temperature is no candidate, and its 900 stays out of the mean of 200.
        ([100, 190, 310, 900], [5, 5, 5, np.nan], [1, 0, 2, 3]),
    ],
)
def test_design_year_distance(ghi, temp, order):
    assert rank_hours(same_all_year(ghi=ghi, temp=temp))[:, 0].tolist() == order


def test_design_year_prefers_measured_candidates():
    hours = same_all_year(ghi=[100, 190, 310, 200], temp=[5, 5, 5, 5])
    hours.flags["ghi"][3, 0] = Flag.INTERPOLATED
    assert rank_hours(hours)[0, :2].tolist() == [1, 3]


def test_design_year_needs_three_candidates_in_every_hour():
    hours = same_all_year(ghi=[1, 2, 3], temp=[1, 2, 3])
    hours.drop("ghi", (1, slice(36, 41)))
    with pytest.raises(
        InputError, match="5 of 8,760; the first is 2 January 12:00-13:00, which has 2004, 2006"
    ):
        rank_hours(hours)


def test_design_year_agrees_with_the_equation_in_pandas(record, site):
    frame = record()
    start = frame["time"] - np.timedelta64(1, "h")
    frame = frame.assign(hour=start.dt.strftime("%m%d%H"))[(start.dt.month != 2) | (start.dt.day != 29)]
    pair = frame[["ghi_w_m2", "temp_c"]]
    distance = (pair - pair.groupby(frame["hour"]).transform("mean")).abs().sum(axis=1).round(8)
    expected = frame.loc[distance.groupby(frame["hour"]).idxmin()]
    year = sg.tmy(record(), **site, method="design-year")
    for name, column in {"ghi": "ghi_w_m2", "temp": "temp_c", "rh": "rh_pct", "wind": "wind_m_s"}.items():
        np.testing.assert_allclose(year[name], expected[column], atol=1e-9)
    assert "flattens extremes" in " ".join(year.summary.split())


def test_finkelstein_schafer_distance():
    # At 1, 2 and 6 the sample has reached 1/3, 2/3 and 1, and the long term 1/6, 2/6 and 1.
    distance = sandia.finkelstein_schafer(np.array([6.0, 1, 2]), np.arange(1.0, 7))
    assert distance == pytest.approx((1 / 6 + 2 / 6 + 0) / 3)


@given(st.lists(st.integers(0, 20), min_size=6, max_size=40))
def test_the_distance_depends_only_on_ranks(numbers):
    values = np.array(numbers, float)
    assert sandia.finkelstein_schafer(values, values) == 0
    assert sandia.finkelstein_schafer(values[:3], values) == sandia.finkelstein_schafer(
        np.exp(values[:3]), np.exp(values)
    )


def test_the_distance_is_weighted_and_skips_an_index_that_a_year_lacks():
    days = month([[1, 2], [3, 4]], [[1, 4], [2, 3]])  # for the first year: 3/8 in GHI, 1/8 in temperature
    days["wind mean"] = np.array([[np.nan, np.nan], [1, 2]])
    weights = {"ghi mean": 0.6, "temp mean": 0.2, "wind mean": 0.2}
    assert sandia.weighted_distance(days, weights, 0) == pytest.approx(0.75 * 3 / 8 + 0.25 * 1 / 8)


@pytest.mark.parametrize(
    ("method", "present", "expected", "total"),
    [
        ("sandia", "temp dewpoint wind ghi dni", [1, 1, 2, 1, 1, 2, 2, 2, 12], 24),
        ("tmy3", "temp dewpoint wind ghi dni", [1, 1, 2, 1, 1, 2, 1, 1, 5, 5], 20),
        ("sandia", "temp ghi", [1, 1, 2, 12], 16),
    ],
)
def test_weights_are_the_published_ones_shared_among_the_variables_present(method, present, expected, total):
    _, weights = sandia.daily_indices(same_all_year(**{name: [1] for name in present.split()}), method)
    assert [weight * total for weight in weights.values()] == pytest.approx(expected)


def test_departure_is_the_worst_miss_of_mean_or_median():
    # All six days: mean 4, median 3, variance 10. The first year: mean 4, median 1.
    assert sandia.departure(month([[1, 1, 10], [3, 3, 6]]), 0) == pytest.approx(2 / 10**0.5, abs=1e-6)


def test_spells_are_runs_of_warm_cool_and_dull_days():
    # Thirds of 1..9 are 1-3 and 7-9. The lone cool day and the lone dull day are no runs.
    days = month(ghi=[[5, 1, 2, 9, 8, 7, 3, 4, 6]], temp=[[7, 8, 9, 1, 4, 2, 3, 5, 6]])
    assert sandia.spells(days, 0) == [3, 2, 2]


@pytest.mark.parametrize(
    ("runs", "failed"),
    [
        ([[7], [2, 2, 2], [], [3, 2], [4]], [0, 1, 2]),  # the longest, the most, none
        ([[5], [5], [2, 2], [3, 3], [4]], []),  # ties
    ],
)
def test_persistence_screen(runs, failed):
    assert np.flatnonzero(sandia.fails_persistence(runs)).tolist() == failed


def test_the_three_steps_in_order():
    # All 36 days: mean 18.4, median 17.35; dull is below 14.8. Each year's worst miss is on its right.
    days = month(
        [
            [1, 2, 3, 32.5, 36, 38],  # 0.4, but it has the longest dull run
            [10, 11, 30, 20, 31, 25],  # 5.15
            [12, 13, 32, 26, 33, 27],  # 9.15
            [4, 5, 21, 14.5, 22, 23],  # 3.5
            [6, 7, 24, 15, 19, 16],  # 3.9
            [17, 17.1, 17.2, 17.3, 17.4, 17.5],  # 1.15, but the least like the others in distribution
        ]
    )
    assert sandia.rank_years(days, {"ghi mean": 1}, np.full(6, True)) == [3, 4, 1, 2, 0, 5]


def test_months_are_whole_and_unchanged_away_from_the_joins(record, year):
    source = record().set_index("time")
    starts = year.indexes["time"]
    ends = [t.replace(year=y) for t, y in zip(starts, year["source_year"].values, strict=True)]
    expected = source.loc[np.array(ends, "datetime64[s]") + np.timedelta64(1, "h")]
    assert all(len(set(year["source_year"].values[m == MONTH_OF_HOUR])) == 1 for m in range(12))
    np.testing.assert_allclose(year["ghi"], expected["ghi_w_m2"], atol=1e-9)
    changed = ~np.isclose(year["temp"], expected["temp_c"], rtol=0, atol=1e-11)
    assert changed.any()
    assert (changed == (year["temp_flag"] == Flag.SMOOTHED)).all()


def test_a_join_is_smoothed_over_six_hours_either_side():
    values = {"temp": np.where(MONTH_OF_HOUR == 0, 0.0, 13.0)}
    year = Hours(np.where(MONTH_OF_HOUR == 0, 2013, 2014), values, {"temp": np.zeros(8760, "int8")})
    smooth_joins(year)
    assert year.values["temp"][744 - 7 : 744 + 7] == pytest.approx(range(14))
    assert np.flatnonzero(year.flags["temp"]).tolist() == list(range(744 - 6, 744 + 6))


@pytest.mark.parametrize(
    ("method", "message"),
    [("sandia", "Too few years.*January has 2015, 2016"), ("design-year", "needs 3 years")],
)
def test_two_years_are_too_few(record, site, method, message):
    with pytest.raises(InputError, match=message):
        sg.tmy(record(2015, 2016), **site, method=method)


def test_a_short_record_of_two_variables_works_and_says_so(record, site):
    with pytest.warns(SolargridWarning, match="fewer than the 5 usable years"):
        year = sg.tmy(record(2017, 2019)[["time", "ghi_w_m2", "temp_c"]], **site, method="tmy3")
    summary = " ".join(year.summary.split())
    assert "ghi mean 35.7, dni mean 35.7" in summary  # 5 of 14
    assert "no dewpoint or wind, so the other weights are scaled up" in summary
    assert "weight falls on derived values" in summary


def test_the_weights_decide_which_years_are_shortlisted():
    # The first year is odd in GHI and the second in DNI; otherwise all six are alike.
    usual = np.tile(np.arange(30.0), (6, 1))
    days = month(usual) | {"dni mean": usual.copy()}
    days["ghi mean"][0] += 5
    days["dni mean"][1] += 30
    last = {}
    for method, weights in sandia.WEIGHTS.items():
        last[method] = sandia.rank_years(days, {index: weights[index] for index in days}, np.full(6, True))[
            -1
        ]
    assert last == {"sandia": 0, "tmy3": 1}


def test_one_thin_month_is_borne_and_named(record, site, hour_of):
    frame = record(2017, 2019)
    outage = frame["time"].between("2018-07-05", "2018-07-25")
    with pytest.warns(SolargridWarning, match=r"\(July has 2017, 2019;"):
        assert sg.tmy(frame[~outage], **site)["source_year"][hour_of("07-10 00:00")] != 2018


def test_a_log_of_daylight_hours_alone_is_refused(record, site):
    with pytest.raises(InputError, match="day and night"):
        sg.tmy(record(2017, 2019).query("ghi_w_m2 > 0"), **site)
