"""What a report is about, and area-weighted figures for the whole of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyproj
import xarray as xr

from solargrid._atlas.dataset import Context, context_of

if TYPE_CHECKING:
    import pandas as pd

    from solargrid._languages import Language
    from solargrid._messages import Notice
    from solargrid._regions.region import Region
    from solargrid._units import Unit


@dataclass(frozen=True)
class Subject:
    overview: xr.Dataset  # the atlas and its layers, averaged in blocks if they are large
    ranges: Mapping[str, tuple[float, float]]  # of each variable, at full resolution
    region: Region
    record: Mapping[str, Any]  # that of run.json
    scores: pd.DataFrame | None  # see Context.cross_validation
    notes: Sequence[Notice]  # about the atlas and about its layers
    unit: Unit
    words: Language

    @property
    def context(self) -> Context | None:
        return context_of(self.overview)

    @property
    def stations(self) -> xr.Dataset | None:
        """None if the atlas was made without any, or has lost its record."""
        return self.context.stations if self.context and self.context.stations.sizes["station"] else None

    @property
    def doubted(self) -> set[str]:
        """The sources of station values that are wrong together, and say nothing of the level."""
        return set(self.record["parameters"].get("common_errors", ()))

    @property
    def truth(self) -> str:
        """What the scores are against: measured, estimated or doubtful; unknown in files of release 0.1.0."""
        return "" if self.scores is None else self.scores.attrs.get("kind", "")

    @property
    def method(self) -> str:
        return self.record["options"].get("method", "")

    @property
    def block(self) -> int:
        """How many of the atlas's cells lie along one of the overview's."""
        return round(self.overview.rio.transform().a / self.record["grid"]["transform"][0])


class Facts(NamedTuple):
    """In kWh/m²/day. ``annual`` and each row of ``monthly`` hold the mean, 5th and 95th percentile."""

    annual: np.ndarray
    monthly: np.ndarray | None
    stderr: float
    pv: np.ndarray | None  # the same three, in kWh/kWp/day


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
    pv = summary(overview["pvout_annual"].to_numpy()) if "pvout_annual" in overview else None
    return Facts(summary(overview["ghi_annual"].to_numpy()), monthly, stderr, pv)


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
