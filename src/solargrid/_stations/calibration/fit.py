"""Fit coefficients to each group and season, and again with each fold left out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from solargrid._stations.calibration import regression
from solargrid._stations.calibration.points import default, design
from solargrid._stations.calibration.regression import Fit, Sums

# Months at one station err alike, so it takes several to make one independent observation.
_MONTHS_PER_OBSERVATION = 4
# Days scatter about 2.5 times as widely, so this many tell as much as four months would.
_DAYS_PER_OBSERVATION = 20


class CellFits(NamedTuple):
    fits: dict[tuple[int, int], Fit]  # by (group, season); a cell that cannot be fitted is absent
    fitted: np.ndarray  # K at each point
    unseen: np.ndarray  # K at each point from a fit without its fold; NaN where that is impossible


def fit_cells(
    points: pd.DataFrame, model: str, group: np.ndarray, season: np.ndarray, fold: np.ndarray, *, shrink: bool
) -> CellFits:
    """``group``, ``season`` and ``fold`` number each point's, from 0."""
    offset, columns = design(model, points["x"].to_numpy(), points["clear_sky"].to_numpy())
    shape = (fold.max() + 1, group.max() + 1, season.max() + 1)
    cell = np.ravel_multi_index((fold, group, season), shape)
    moments = regression.moments_by_cell(
        columns, points["clearness"].to_numpy() - offset, cell, np.prod(shape)
    )
    moments = moments.reshape(*shape, *moments.shape[1:])
    by_cell, by_fold = moments.sum(axis=0), moments.sum(axis=(1, 2))
    total = by_fold.sum(axis=0)
    solve = _shrinking(points, model) if shrink else lambda own, _: regression.least_squares(Sums.unpack(own))

    fits = {
        key: fit
        for key in np.ndindex(shape[1:])
        if by_cell[key].any() and (fit := solve(by_cell[key], total))
    }
    fitted, unseen = np.full((2, len(points)), np.nan)
    for code, rows in pd.Series(cell).groupby(cell).indices.items():
        f, g, s = map(int, np.unravel_index(code, shape))
        without = solve(by_cell[g, s] - moments[f, g, s], total - by_fold[f])
        for result, fit in ((fitted, fits.get((g, s))), (unseen, without)):
            if fit:
                result[rows] = np.clip(offset[rows] + columns[rows] @ fit.coefficients, 0, 1)
    return CellFits(fits, fitted, unseen)


def _shrinking(points: pd.DataFrame, model: str) -> Callable[[np.ndarray, np.ndarray], Fit | None]:
    published, anchors = default(model)
    weight = 1 / (_DAYS_PER_OBSERVATION if points["day"].notna().any() else _MONTHS_PER_OBSERVATION)

    def solve(own: np.ndarray, total: np.ndarray) -> Fit:
        # A cell leans on all the other points, and they on the default. No point is counted twice.
        others = regression.shrunk(Sums.unpack(total - own), published, anchors, weight)
        return regression.shrunk(Sums.unpack(own), others.coefficients, anchors, weight)

    return solve


def folds(points: pd.DataFrame, *, by_station: bool) -> tuple[str, np.ndarray]:
    """What is left out in turn: a station where the fit is meant for other places, else a year or a month."""
    if not by_station and points["station"].nunique() > 1:
        return "station", pd.factorize(points["station"])[0]
    unit = "year" if points.groupby("station")["year"].nunique().median() > 1 else "month"
    return unit, pd.factorize(points[unit])[0]


def scores(points: pd.DataFrame, fitted: np.ndarray, unseen: np.ndarray) -> dict[str, float]:
    """Bias and RMSE as a percentage of mean radiation, at the records' own time step; R² is of K."""
    k, h0 = points["clearness"].to_numpy(), points["h0"].to_numpy()

    def errors(estimate: np.ndarray) -> tuple[float, float]:
        known = np.isfinite(estimate)
        if not (known.any() and (mean := np.mean((k * h0)[known])) > 0):
            return np.nan, np.nan
        error = 100 * ((estimate - k) * h0)[known] / mean
        return float(error.mean()), float(np.sqrt(np.mean(error**2)))

    known = np.isfinite(fitted)
    spread = np.var(k[known]) if known.any() else 0.0
    (bias, rmse), (default_bias, default_rmse) = errors(fitted), errors(points["default"].to_numpy())
    return {
        "n": len(points),
        "r2": float(1 - np.mean((fitted - k)[known] ** 2) / spread) if spread > 1e-12 else np.nan,
        "bias_pct": bias,
        "rmse_pct": rmse,
        "cv_rmse_pct": errors(unseen)[1],
        "default_bias_pct": default_bias,
        "default_rmse_pct": default_rmse,
    }


def long_term_error(points: pd.DataFrame, unseen: np.ndarray) -> float:
    """Cross-validated RMSE in K of each station's long-term monthly means; 0 if unknown."""
    means = (unseen - points["clearness"]).groupby([points["station"], points["month"]]).mean().dropna()
    return float(np.sqrt(np.mean(means**2))) if len(means) else 0.0
