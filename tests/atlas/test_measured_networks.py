"""Accuracy and honest intervals at stations that the fit never saw: a short benchmarks/accuracy.py."""

from pathlib import Path
from runpy import run_path

import numpy as np
import pytest

import solargrid as sg

HIDDEN = run_path(str(Path(__file__).parents[2] / "benchmarks" / "hidden_stations.py"))


@pytest.mark.parametrize(
    ("name", "scenario", "most"),
    [
        ("korea", "all", 0.97),
        ("korea", "mixed", 0.97),
        ("netherlands", "five", 0.9),
        ("netherlands", "mixed", 0.7),
        ("saudi", "all", 0.95),
        ("saudi", "five", 0.7),
    ],
)
def test_better_than_plain_pykrige_with_intervals_that_hold(shared, name, scenario, most):
    cases = list(HIDDEN["splits"](sg.read_stations(shared(f"networks/{name}.csv")), scenario))[:15]
    outcome = HIDDEN["predict_hidden"](cases)
    assert outcome.rmse() / outcome.rmse(np.vstack([HIDDEN["plain_pykrige"](*case) for case in cases])) < most
    assert 85 <= outcome.row()["Months in 90 % interval"] <= 97
    assert outcome.row()["Years in 90 % interval"] >= 80


@pytest.mark.parametrize("name", ["korea", "netherlands"])
def test_intervals_hold_with_no_pyranometer(shared, name):
    cases = list(HIDDEN["splits"](sg.read_stations(shared(f"networks/{name}.csv")), "sunshine"))
    assert HIDDEN["predict_hidden"](cases).row()["Months in 90 % interval"] >= 80


def test_iran_has_a_dull_caspian_coast_and_a_bright_plateau(shared):
    atlas = sg.fit(shared("networks/iran.csv")).grid("Iran", 0.1)["ghi_annual"]
    rasht, tehran, kerman = (
        atlas.sel(y=y, x=x, method="nearest") for y, x in ((37.3, 49.6), (35.7, 51.3), (30.3, 57))
    )
    assert rasht < 0.82 * tehran < 0.82 * kerman
    assert 3.3 < atlas.min() < atlas.max() < 7
