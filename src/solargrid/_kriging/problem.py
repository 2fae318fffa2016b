"""What is observed, and what is believed about it beforehand."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np


class Rows(NamedTuple):
    """One row for each site and kind of observation."""

    direction: np.ndarray  # (3, n) unit vectors
    height: np.ndarray  # (n,) km
    site: np.ndarray  # (n,) rows at one site share its local departure from the field
    kind: np.ndarray  # (n,) 0 for the primary variable, which is the one predicted
    error: np.ndarray  # (n,) size of a secondary's own errors, relative to the covariance's parameters
    slope: (
        np.ndarray
    )  # (n,) how much of the terms and drifts a row holds; times the covariance's, of the field
    noise: np.ndarray  # (n, bands) variance that a row has besides
    values: np.ndarray  # (n, channels), NaN in gaps
    features: np.ndarray  # (n, features), quantities that are known everywhere

    def take(self, index: np.ndarray) -> Rows:
        return Rows(self.direction[:, index], *(column[index] for column in self[1:]))


class Trend(NamedTuple):
    """Linear maps from the features, as in the package's equations."""

    guess: np.ndarray  # (features, channels): the expected pattern
    terms: np.ndarray  # (p, features, channels): corrections, each with one coefficient ~ N(0, 1)
    drifts: np.ndarray  # (bands, features, q): corrections with a coefficient ~ N(0, 1) per component
    own_drifts: np.ndarray  # (q,): s.d. of a secondary's departure from each of those coefficients


@dataclass(frozen=True)
class Problem:
    rows: Rows
    trend: Trend
    mixing: np.ndarray  # (components, channels): channels = components @ mixing
    bands: tuple[slice, ...]  # of the components
    level: np.ndarray  # (bands,) s.d. of the primary's mean about the guess; infinite if that is free
    bias: np.ndarray  # (kinds, bands) s.d. of the error that all rows of a kind share
    spread: float  # s.d. of a channel about the guess where nothing was observed

    def take(self, index: np.ndarray) -> Problem:
        return replace(self, rows=self.rows.take(index))

    @cached_property
    def unmixing(self) -> np.ndarray:
        return np.linalg.inv(self.mixing)

    @cached_property
    def departures(self) -> np.ndarray:
        """(n, channels), from the guess."""
        return self.rows.values - self.rows.features @ self.trend.guess

    @cached_property
    def terms(self) -> np.ndarray:
        """(p, n, components)"""
        return self._held_features @ self.trend.terms @ self.unmixing

    @cached_property
    def centre(self) -> np.ndarray:
        """(features,). Corrections are taken about it, so that they leave the level and the biases alone."""
        return self.rows.features.mean(axis=0)

    @property
    def _held_features(self) -> np.ndarray:
        return (self.rows.features - self.centre) * self.rows.slope[:, None]

    def drifts(self, band: int) -> np.ndarray:
        """(n, 1 + q), the constant first."""
        return _with_constant(self._held_features @ self.trend.drifts[band])

    def own_drifts(self, band: int) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each kind that has them, its rows and (those rows, 1 + q): its bias, then its own drifts."""
        rows, found = self.rows, []
        drifts = _with_constant((rows.features - self.centre) @ self.trend.drifts[band])
        for kind in np.unique(rows.kind):
            group = np.flatnonzero(rows.kind == kind)
            sizes = self.trend.own_drifts * bool(kind) * rows.error[group[0]]
            if kind or self.bias[kind, band]:
                found.append((group, drifts[group] * [self.bias[kind, band], *sizes]))
        return found


def _with_constant(columns: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(len(columns)), columns])
