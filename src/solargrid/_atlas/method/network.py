"""The stations' clearness indices, and which of them co-kriging uses as what."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from solargrid._atlas.method.places import Places
from solargrid._stations.common_period import short_records
from solargrid._stations.models.apply import ERRORS
from solargrid._stations.models.estimate_dataset import annual_name

MEASURED = "measured"
KINDS = tuple(sorted(ERRORS, key=ERRORS.__getitem__))  # best first
_ESTIMATES = ("ghi", "ghi_stderr", "source", "ghi_measured", "ghi_model", "ghi_model_stderr", "model_source")
_FROM_GRID = "berlyand_grid"
DARK = 0.25  # kWh/m²/day of H0 below which twilight makes K meaningless
_FEWEST_MONTHS = 3  # for a second model at a station to be worth a row
_MOST_PAIRS = 200  # stations with both a pyranometer and an estimate are plenty to learn a model's bias


@dataclass(frozen=True)
class Network:
    """Arrays by (station, month), or (station, 1) for annual means."""

    places: Places
    station: np.ndarray  # position in the stations' Dataset
    measured: np.ndarray
    estimated: np.ndarray
    source: np.ndarray  # of the estimate
    error: np.ndarray  # of the estimate
    measured_short: np.ndarray  # the error that comes from missing years
    estimated_short: np.ndarray

    @classmethod
    def of(cls, stations: xr.Dataset, places: Places) -> Network:
        """From the result of `estimate`. Stations with nothing to contribute are left out."""
        top = np.where(places.top > DARK, places.top, np.nan).T
        source = column(stations, "source")
        ghi, modelled = column(stations, "ghi") / top, (source != MEASURED) & (source != "")
        estimated = np.where(modelled, ghi, column(stations, "ghi_model") / top)
        error = np.where(modelled, column(stations, "ghi_stderr"), column(stations, "ghi_model_stderr")) / top
        measured = np.where(source == MEASURED, ghi, np.nan)
        source = np.where(modelled, source, column(stations, "model_source"))
        # The cloud grid is in the first guess already. Values from it are data only if there are no others.
        own = np.isin(source, KINDS) & (source != _FROM_GRID)
        if np.isfinite(measured).any() or np.isfinite(estimated[own]).any():
            estimated = np.where(own, estimated, np.nan)
        source = np.where(np.isfinite(estimated), source, "")
        short, model_short = (part / top for part in short_records(stations))
        estimated_short = np.where(modelled, short, model_short)
        error = np.sqrt(np.maximum(error**2 - estimated_short**2, 0))
        return cls(
            places, np.arange(len(top)), measured, estimated, source, error, short, estimated_short
        ).useful()

    def __len__(self) -> int:
        return len(self.station)

    def take(self, index: np.ndarray) -> Network:
        return Network(self.places.take(index), *(getattr(self, f.name)[index] for f in fields(self)[1:]))

    def useful(self) -> Network:
        return self.take(np.flatnonzero(np.isfinite(self.best).any(axis=1)))

    def without_pyranometers(self, stations: np.ndarray) -> Network:
        gone = np.isin(self.station, stations)[:, None]
        return replace(self, measured=np.where(gone, np.nan, self.measured)).useful()

    @property
    def best(self) -> np.ndarray:
        return np.where(np.isnan(self.measured), self.estimated, self.measured)

    @property
    def has_pyranometer(self) -> np.ndarray:
        return np.isfinite(self.measured).any(axis=1)

    def variables(self) -> dict[str, np.ndarray]:
        """Each kind of value that is needed, the primary first; NaN where a station does not give it."""
        variables = {MEASURED: self.measured} if self.has_pyranometer.any() else {}
        months = {kind: (self.source == kind).sum(axis=1) for kind in KINDS}
        enough = np.clip(np.max(list(months.values()), axis=0), 1, _FEWEST_MONTHS)
        for kind in KINDS:
            given = (self.source == kind) & (months[kind] >= enough)[:, None]
            # Beside a measurement an estimate only shows its model's bias, which matters only elsewhere.
            if (needed := (given & np.isnan(self.measured)).any(axis=1)).any():
                used = needed | self._nearest(given.any(axis=1) & ~needed, needed)
                variables[kind] = np.where(given & used[:, None], self.estimated, np.nan)
        return variables

    def model_error(self) -> float:
        """What the primary variable itself misses of a pyranometer's reading."""
        primary = next(iter(self.variables()), MEASURED)
        return 0.0 if primary == MEASURED else float(np.median(self.error[self.source == primary]))

    def _nearest(self, among: np.ndarray, to: np.ndarray) -> np.ndarray:
        if among.sum() <= _MOST_PAIRS:
            return among
        points = self.places.direction.T
        distance = np.where(among, KDTree(points[to]).query(points)[0], np.inf)
        return np.isin(np.arange(len(self)), np.argsort(distance, kind="stable")[:_MOST_PAIRS])


def has_estimates(stations: xr.Dataset) -> bool:
    return all(_variable(stations, name) in stations for name in _ESTIMATES)


def _variable(stations: xr.Dataset, name: str) -> str:
    return annual_name(name) if "month" not in stations.dims and name.startswith("ghi") else name


def column(stations: xr.Dataset, name: str) -> np.ndarray:
    """A variable of `estimate` by (station, month), or its annual twin by (station, 1)."""
    name = _variable(stations, name)
    return (
        stations.variables[name]
        .transpose("station", ...)
        .to_numpy()
        .reshape(stations.sizes["station"], stations.sizes.get("month", 1))
    )
