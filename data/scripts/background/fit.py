"""Fit coefficients.json to two satellite maps. No station enters. It needs scikit-learn.

python data/scripts/background/fit.py wheels gsa_ghi_annual.tif nasa_sse_ghi_monthly.tif

`wheels` is as for build.py. The first map is the Global Solar Atlas averaged to the 0.25° grid of sources.py,
and teaches the year. The second, NASA SSE at 1°, teaches the seasons, and the year beyond the Atlas's reach.
"""

import argparse
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import rasterio
from network import Network, save
from predictors import Maps, columns, predictors
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import GammaRegressor
from sklearn.neural_network import MLPRegressor
from sources import ANNUAL_H0, H0, LAT, LEAST_H0, LON, annual, regrid

HIDDEN = (36, 12)
ERROR_PREDICTORS = [
    "log rain, 35 km",
    "roughness, 35 km",
    "share of snow",
    "sea, 80 km",
    "merra",
    "sun",
    "humidity",
]
FOLDS, BLOCK = 4, 40  # squares of 10° are hidden together, so that neighbours cannot give the answer away
RANDOM = np.random.default_rng(0)


def blank(names: list[str], inputs: np.ndarray) -> Network:
    return Network(names, inputs.mean(axis=0), inputs.std(axis=0), [])


def trained(names: list[str], inputs: np.ndarray, target: np.ndarray) -> Network:
    network, mean, spread = blank(names, inputs), target.mean(), target.std()
    model = MLPRegressor(
        hidden_layer_sizes=HIDDEN,
        activation="tanh",
        alpha=0.04,
        batch_size=512,
        tol=0,
        warm_start=True,
        random_state=0,
    )
    for rate, epochs in ((3e-3, 25), (3e-4, 6), (3e-5, 2)):
        model.set_params(learning_rate_init=rate, max_iter=epochs)
        model.fit(network.standardised(inputs), ((target - mean) / spread).astype("float32"))
    layers = [np.vstack(pair) for pair in zip(model.coefs_, model.intercepts_, strict=True)]
    layers[-1] = layers[-1] * spread
    layers[-1][-1] += mean
    return replace(network, layers=layers)


def unseen_errors(names: list[str], inputs: np.ndarray, target: np.ndarray, cells: np.ndarray) -> np.ndarray:
    rows, across = np.divmod(cells, len(LON))
    fold = RANDOM.integers(FOLDS, size=(len(LAT), len(LON)))[rows // BLOCK, across // BLOCK]
    errors = np.empty_like(target)
    for hidden in (fold == number for number in range(FOLDS)):
        errors[hidden] = trained(names, inputs[~hidden], target[~hidden])(inputs[hidden]) - target[hidden]
    return errors


def log_variance(year: Maps, cells: np.ndarray, errors: np.ndarray) -> Network:
    inputs = columns(year, ERROR_PREDICTORS, cells)
    network = blank(ERROR_PREDICTORS, inputs)
    model = GammaRegressor(alpha=0.01).fit(network.standardised(inputs).astype(float), errors**2 + 1e-8)
    return replace(network, layers=[np.append(model.coef_, model.intercept_)[:, None]])


def main() -> None:
    parser = argparse.ArgumentParser(description="Fit the background's coefficients.")
    for name in ("wheels", "atlas", "sse"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()
    warnings.simplefilter("ignore", ConvergenceWarning)
    year, seasons, _ = predictors(args.wheels)
    with rasterio.open(args.atlas) as atlas_file, rasterio.open(args.sse) as sse_file:
        atlas = atlas_file.read(1) / ANNUAL_H0
        # SSE's pattern fits coasts and ranges best half a cell west of where its file puts it.
        sse = regrid(sse_file.read(), 89.5 - np.arange(180), np.arange(360) - 180.0, 1) / np.maximum(H0, 0.1)
    sse = np.where(H0 > LEAST_H0, sse, annual(sse)).clip(0.05, 0.9)

    # By area. Coasts and islands, where people live, count up to threefold, and polar land little.
    covered, polar = np.isfinite(atlas), (year["sea"] < 0.5) & (np.abs(LAT) > 56)[:, None]
    weight = (
        np.where(covered, 1 + 4 * np.minimum(year["sea"], 0.5), 0.15 * polar)
        * np.cos(np.radians(LAT))[:, None]
    )
    cells = RANDOM.choice(weight.size, 500_000, p=weight.ravel() / weight.sum())
    month = RANDOM.integers(12, size=len(cells))
    sun = H0[month, cells // len(LON), 0]
    lit = (sun > 2 * LEAST_H0) & (RANDOM.uniform(0, 6, len(cells)) < sun)  # dark months matter less
    shape = np.log(sse / annual(sse)).reshape(12, -1)[month[lit], cells[lit]]
    networks = {
        "seasons": trained(list(seasons), columns(seasons, list(seasons), cells[lit], month[lit]), shape)
    }

    cells = cells[:200_000]
    inputs, level = columns(year, list(year), cells), np.where(covered, atlas, annual(sse)).ravel()[cells]
    networks["year"] = trained(list(year), inputs, level)
    errors = unseen_errors(list(year), inputs, level, cells)
    networks["log variance"] = log_variance(year, cells, errors)
    save(networks)
    for label, found in (("fitted", networks["year"](inputs) - level), ("hidden", errors)):
        share = (found / level)[covered.ravel()[cells]]
        print(f"Against the Atlas, in {label} squares: {np.sqrt(np.mean(share**2)):.1%} RMS")


if __name__ == "__main__":
    main()
