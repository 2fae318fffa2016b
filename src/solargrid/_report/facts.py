"""Area-weighted figures for the whole of an atlas."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pyproj
import xarray as xr


class Facts(NamedTuple):
    """In kWh/m²/day. ``annual`` and each row of ``monthly`` hold the mean, 5th and 95th percentile."""

    annual: np.ndarray
    monthly: np.ndarray | None
    stderr: float


def atlas_facts(overview: xr.Dataset) -> Facts:
    rows, columns = np.nonzero(np.isfinite(overview["ghi_annual"].to_numpy()))
    every = 1 + len(rows) // 50_000  # a sample this large fixes the printed digits
    rows, columns = rows[::every], columns[::every]
    areas = _relative_areas(overview, rows, columns)

    def summary(values: np.ndarray) -> np.ndarray:
        values = values[rows, columns].astype(float)
        known = np.isfinite(values)
        if not known.any():
            return np.full(3, np.nan)
        values, weights = values[known], areas[known]
        tails = np.percentile(values, [5, 95], weights=weights, method="inverted_cdf")
        return np.array([np.average(values, weights=weights), *tails])

    monthly = (
        np.array([summary(month) for month in overview["ghi"].to_numpy()]) if "ghi" in overview else None
    )
    stderr = float(summary(overview["ghi_annual_stderr"].to_numpy())[0])
    return Facts(summary(overview["ghi_annual"].to_numpy()), monthly, stderr)


def _relative_areas(overview: xr.Dataset, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    crs, x, y = (
        pyproj.CRS(overview.rio.crs),
        overview["x"].to_numpy()[columns],
        overview["y"].to_numpy()[rows],
    )
    if crs.is_geographic:
        return np.abs(np.cos(np.radians(y)))
    projection = pyproj.Proj(crs)
    return np.nan_to_num(1 / np.asarray(projection.get_factors(*projection(x, y, inverse=True)).areal_scale))
