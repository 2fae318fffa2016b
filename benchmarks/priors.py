"""How much the scores owe to priors that were chosen with the same networks in view. Takes half an hour.

python benchmarks/priors.py [FOLDER OF MEASURED DATA]

Each prior below is tried at several multiples of its value. For each network, all of them are then set to
what suits the other nine best, and that network is scored with the result.
"""

import argparse
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from hidden_stations import SCENARIOS, Split, applies, measured, predict_hidden, show, splits

import solargrid as sg
from solargrid._atlas.method import priors

EFFECT, SIZE = (0, 0.5, 1.5), (0.6, 1.6)  # an expected effect may also be absent
FEW, ESTIMATED = ("five", "none"), ("sunshine", "cloud", "temperature")
TRIED = {
    "SNOW_GAIN": (EFFECT, FEW), "HEIGHT_GAIN": (EFFECT, FEW), "HEIGHT_WAVE": (EFFECT, FEW),
    "VARIABILITY": (EFFECT, FEW), "LOW_SUN_EXCESS": (EFFECT, ESTIMATED[:1]), "PATTERN_SD": (SIZE, FEW[:1]),
    "ANNUAL_PATTERN_SD": (SIZE, FEW[:1]), "ABOVE_SD": (SIZE, FEW[:1]), "COVARIANCE": (SIZE, FEW[:1]),
    "LEVEL": (SIZE, ESTIMATED), "OWN_MOUNTAIN_DRIFT": (SIZE, ESTIMATED[:2]), "ESTIMATES": (SIZE, ESTIMATED),
}  # fmt: skip
Cases = dict[tuple[str, str], list[Split]]  # by network and scenario


@contextmanager
def scaled(factors: dict[str, float]) -> Iterator[None]:
    kept = {name: getattr(priors, name) for name in factors}
    for name, factor in factors.items():
        value = kept[name]
        if name == "COVARIANCE":
            value = replace(value, field=value.field * factor)
        elif name == "ESTIMATES":
            value = {kind: each._replace(bias=np.multiply(each.bias, factor)) for kind, each in value.items()}
        else:
            value = np.multiply(value, factor)
        setattr(priors, name, value)
    yield
    vars(priors).update(kept)


def errors(cases: Cases, keys: Iterable[tuple[str, str]]) -> pd.Series:
    return pd.Series({key: predict_hidden(cases[key]).rmse() for key in keys})


def main() -> None:
    parser = argparse.ArgumentParser(description="Scores with each network left out of the choice of priors.")
    parser.add_argument("data", nargs="?", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    warnings.simplefilter("ignore")
    networks = measured(parser.parse_args().data)
    cases = {
        (name, scenario): [
            (shown and sg.estimate(shown), hidden) for shown, hidden in splits(network, scenario)
        ][:10]
        for name, network in networks.items()
        for scenario in SCENARIOS
        if applies(network, scenario)
    }
    shipped = errors(cases, cases)
    chosen: dict[str, dict[str, float]] = {name: {} for name in networks}
    for prior, (factors, scenarios) in TRIED.items():
        keys = [key for key in cases if key[1] in scenarios]
        ratios = {1.0: shipped[keys] / shipped[keys]}
        for factor in factors:
            with scaled({prior: factor}):
                ratios[factor] = errors(cases, keys) / shipped[keys]
        for name in networks:
            chosen[name][prior] = pd.DataFrame(ratios).drop(name, errors="ignore", level=0).mean().idxmin()
    left_out = []
    for name, factors in chosen.items():
        with scaled(factors):
            left_out.append(errors(cases, [key for key in cases if key[0] == name]))
    ratio = (pd.concat(left_out) / shipped).groupby(level=1).agg(["mean", "min", "max"])
    rows = ratio.loc[list(SCENARIOS)].rename_axis("Scenario").reset_index().to_dict("records")
    show("Monthly error with the network left out of the choice, as a multiple of the shipped one", rows)


if __name__ == "__main__":
    main()
