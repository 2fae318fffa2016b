"""Errors of predictions against hidden stations."""

import numpy as np
import pandas as pd

Z90 = 1.6449
_MEASURES = ("bias_pct", "mae_pct", "rmse_pct", "coverage_90")


def errors(predictions: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Bias, MAE and RMSE in per cent of the mean observed, and the share inside the 90 % interval."""
    error = predictions["predicted"] - predictions["observed"]
    inside = error.abs() <= Z90 * predictions["stderr"]
    parts = predictions[[*by, "observed"]].assign(
        bias_pct=error, mae_pct=error.abs(), rmse_pct=error**2, coverage_90=inside
    )
    means = parts.groupby(by, sort=False).mean()
    means["rmse_pct"] = np.sqrt(means["rmse_pct"])
    percentages = list(_MEASURES[:3])
    means[percentages] = 100 * means[percentages].div(means.pop("observed"), axis=0)
    return means


def scores(predictions: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """`errors` of the months, beside those of the annual means (month 0), named ``annual_...``."""
    is_annual = predictions["month"] == 0
    monthly = errors(predictions if is_annual.all() else predictions[~is_annual], by)
    return monthly.join(errors(predictions[is_annual], by).add_prefix("annual_")).reset_index()
