"""Sensors that drift or step."""

import numpy as np
import pandas as pd
import pytest

import solargrid as sg

GHI = "ghi_kwh_m2_day"
MONTH = np.arange(144)


@pytest.fixture
def record(monthly):
    """Twelve years of noisy weather, with each instrument's reading multiplied by a gain."""

    def make(gain=1.0, sunshine_gain=1.0, seed=0, place=("A", 32.62, 51.67, 1550), a=0.27):
        rng = np.random.default_rng(seed)
        sunny = (0.55 + 0.1 * np.sin(MONTH * np.pi / 6) + rng.normal(0, 0.06, 144)).clip(0.1, 0.9)
        clearness = (a + 0.48 * sunny) * rng.normal(1, 0.03, 144)
        return monthly([place], clearness * gain, sunny * sunshine_gain, years=12)

    return make


def flagged(table, variable="ghi"):
    found = sg.check(table).query("check == 'step' and variable == @variable")
    return set((found.year - 2001) * 12 + found.month - 1)


@pytest.mark.parametrize(
    ("start", "stop", "gain"), [(60, 84, 0.8), (0, 30, 0.8), (132, 144, 0.8), (40, 144, 0.78), (50, 70, 1.25)]
)
def test_a_step_is_found_even_if_it_covers_most_of_the_record(record, start, stop, gain):
    table = record(np.where((start <= MONTH) & (stop > MONTH), gain, 1))
    assert len(flagged(table) ^ set(range(start, stop))) <= 2
    assert not flagged(table, "sunshine")


def test_a_slow_drift_is_found_in_its_late_years(record):
    months = flagged(record(1 - 0.025 * MONTH / 12))
    assert set(range(120, 144)) <= months
    assert min(months) > 60


def test_a_step_is_found_without_sunshine(record):
    table = record(np.where(MONTH >= 96, 0.75, 1)).drop(columns="sunshine_h")
    assert len(flagged(table) ^ set(range(96, 144))) <= 3


def test_a_failing_sunshine_recorder_is_not_blamed_on_the_pyranometer(record):
    table = record(sunshine_gain=np.where(MONTH >= 96, 0.6, 1))
    assert len(flagged(table, "sunshine") ^ set(range(96, 144))) <= 3
    assert not flagged(table)


def test_on_a_summit_the_bright_level_is_the_sound_one(record):
    table = record(np.where(MONTH >= 108, 0.8, 1), place=("Summit", 46.55, 7.99, 3580), a=0.4)
    assert len(flagged(table) ^ set(range(108, 144))) <= 2


@pytest.mark.parametrize("drop", [[], [GHI], ["sunshine_h"]])
def test_sound_sensors_and_small_recalibrations_pass(record, drop):
    gain = np.where(MONTH >= 70, 1.05, 1)
    table = pd.concat(record(gain, seed=seed).assign(station=str(seed)) for seed in range(30))
    assert sg.check(table.drop(columns=drop)).empty


@pytest.mark.parametrize("drop", [[], ["ghi_mj_m2_day", "dhi_mj_m2_day"], ["sunshine_h"]])
def test_four_decades_of_real_weather_are_no_fault(shared, drop):
    found = sg.check(pd.read_csv(shared("series/mannheim_daily.csv")).drop(columns=drop))
    assert (found.severity != "note").sum() <= 1


def test_dropping_a_step_restores_the_mean(record):
    table = record(np.where(MONTH >= 96, 0.7, 1))
    kept, dropped = sg.read_stations(table), sg.read_stations(table, drop_suspect=True)
    assert kept.ghi_flag.all()
    np.testing.assert_allclose(dropped.ghi, sg.read_stations(table[:96]).ghi)
    assert (dropped.ghi_years == 8).all()


def test_a_slip_of_the_pen_stands_out_but_a_dull_month_everywhere_does_not(monthly, iran):
    table = monthly(iran, None, 0.8, years=6)
    table["sunshine_h"] *= np.random.default_rng(1).normal(1, 0.04, len(table))
    table.loc[(table.year == 2003) & (table.month == 11), "sunshine_h"] *= 0.35
    table.loc[(table.year == 2005) & (table.month == 7) & (table.station == "Yazd"), "sunshine_h"] *= 0.35
    listed = sg.check(table)[["station", "year", "month", "check"]]
    assert listed.values.tolist() == [["Yazd", 2005, 7, "outlier"]]


def test_koreas_faulty_years_are_flagged_and_its_good_ones_are_not(shared):
    path = shared("networks/korea_by_year.csv")
    keys = ["station", "year", "month"]
    measured = pd.read_csv(path, dtype={"station": str}).dropna(subset="ghi_mj_m2_day")[keys]
    found = sg.check(path).query("variable == 'ghi' and severity != 'note'")[keys].drop_duplicates()
    measured["flag"] = measured.merge(found.assign(flag=1), how="left").flag.notna().to_numpy()
    assert measured.query("station in ['257', '258'] and 2018 <= year <= 2019").flag.mean() > 0.95
    assert measured.query("station == '115' and year <= 2019").flag.all()
    assert measured.query("year >= 2020").flag.mean() < 0.03
