"""Make up the months that a series lacks from the series around it.

In each calendar month, the years are independent draws of z about unknown means μ, with the correlation C of
`anomalies`. With Q[t] the inverse of C among the series that year t has, and zero for the others,
generalised least squares and kriging give

    μ = (Σ Q[t])⁻¹ Σ Q[t] z[t]        ẑ[t] = μ + C Q[t] (z[t] − μ)

So a short record gets its mean from how its years compared with its neighbours' in the same years, also
through a chain of records that only partly overlap. A sensor that drifts or steps departs from the others
for years on end, and is given a noise that leaves it next to no say.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from solargrid._kriging.space import compact_groups
from solargrid._stations.years.anomalies import Correlation, Quantity, Series, fit_correlation, mean_of_known

# Series are solved this many at a time, with as many again of those around them.
_GROUP = 48
_REACH = 2.5  # ranges; from further away, a neighbour explains under 1 % of the variance
_FARTHEST = 2000  # km, however long a range a compact network has shown
_NEARBY = 64  # series, among which neighbours are sought
_WILDEST = 3.0  # standard deviations by which a month can depart from what its neighbours say
# A year's mean keeps up to this share of the variance that a sound series' neighbours miss in a month. Any
# more is a fault, which averaging over years does not lessen, and so counts several times over.
_ANNUAL_SHARE, _FAULT_WEIGHT = 0.35, 6
_FAULT_ROUNDS = 6
# Sound instruments and their sites wander too: by this many standard deviations, over this many years.
_WANDER, _WANDER_YEARS = 0.2, 5


class Filled(NamedTuple):
    z: np.ndarray  # (series, year, month)
    level: np.ndarray  # (series, month): μ
    error: np.ndarray  # (series, month): of the mean over the period


class _Group(NamedTuple):
    own: np.ndarray  # the series to solve for
    members: np.ndarray  # those, followed by the ones that can best lend to them
    correlation: np.ndarray


def fill(series: Series, family: Mapping[str, Quantity], inside: np.ndarray, length: int) -> Filled:
    """``inside`` marks the years of the period. It is ``length`` years long, and some may have no data."""
    years = np.isfinite(series.z).sum(axis=1)
    missing = np.where(years > 0, 1 - np.isfinite(series.z[:, inside]).sum(axis=1) / length, 0)
    z, level, error = series.z.copy(), np.zeros(missing.shape), np.zeros(missing.shape)
    if not missing.any():
        return Filled(z, level, error)
    correlation = fit_correlation(series, family)
    groups = [
        _Group(*pair, correlation.matrix(series.take(pair[1]))) for pair in _groups(series, correlation)
    ]
    noise = _faults(series, groups)
    for own, members, matrix in groups:
        for month in np.flatnonzero(missing[own].any(axis=0)):
            solution = _Solution(series.z[members, :, month].T, matrix + np.diag(noise[members]))
            solution.tame()
            level[own, month] = solution.mean[: len(own)]
            z[own, :, month] = solution.filled.T[: len(own)]
            error[own, month] = solution.error(inside, length)[: len(own)]
    return Filled(
        z, level, np.hypot(error, _WANDER * missing / np.sqrt(np.maximum(1, years / _WANDER_YEARS)))
    )


class _Solution:
    """For one calendar month. ``z`` is by (year, series)."""

    def __init__(self, z: np.ndarray, correlation: np.ndarray) -> None:
        self.correlation, known = correlation, np.isfinite(z)
        self.precision = np.zeros((len(z), *correlation.shape))
        whole = np.linalg.inv(correlation)
        solved: dict[bytes, int] = {}
        for year, present in enumerate(known):
            if (same := solved.setdefault(present.tobytes(), year)) != year:
                self.precision[year] = self.precision[same]
            elif present.mean() > 0.6:  # taking a few series out of the inverse is faster than inverting
                gone = whole[~present]
                self.precision[year] = whole - gone.T @ np.linalg.solve(gone[:, ~present], gone)
                self.precision[year, ~present] = self.precision[year, :, ~present] = 0
            elif present.any():
                among = np.ix_(present, present)
                self.precision[year][among] = np.linalg.inv(correlation[among])
        # A series with no value at all keeps a mean of zero.
        self.mean_covariance = np.linalg.inv(self.precision.sum(axis=0) + np.diag(~known.any(axis=0)))
        self._solve(np.nan_to_num(z))

    def _solve(self, z: np.ndarray) -> None:
        self.z, self.mean = z, self.mean_covariance @ np.einsum("tij,tj->i", self.precision, z)
        self.weights = np.einsum("tij,tj->ti", self.precision, z - self.mean)
        self.filled = self.mean + self.weights @ self.correlation

    def tame(self) -> None:
        """Pull in each year's wildest value. The others near it look wild only because of it."""
        for _ in range(2):
            missed, variance = self.left_out()
            size = np.nan_to_num(np.abs(missed) / np.sqrt(variance))
            wild = (size > _WILDEST) & (size == size.max(axis=1, keepdims=True))
            if wild.any():
                self._solve(self.z - np.where(wild, missed * (1 - _WILDEST / size.clip(1)), 0))

    def error(self, inside: np.ndarray, length: int) -> np.ndarray:
        """Of the period's mean: from not knowing μ, and from the weather that the neighbours do not share."""
        explained = self.correlation @ self.precision[inside].sum(axis=0) / length
        rest = np.eye(len(explained)) - explained
        variance = (rest @ self.mean_covariance * rest + rest * self.correlation / length).sum(axis=1)
        return np.sqrt(variance.clip(0))

    def left_out(self) -> tuple[np.ndarray, np.ndarray]:
        """By (year, series): each value less what the others say of it, and that difference's variance."""
        diagonal = np.einsum("tii->ti", self.precision)
        variance = 1 / np.where(diagonal > 0, diagonal, np.nan)
        return self.weights * variance, variance


def _faults(series: Series, groups: list[_Group]) -> np.ndarray:
    """The extra variance of each series whose years depart from its neighbours' by more than weather does.

    At first a fault also makes the neighbours look wrong; each round clears them further.
    """
    counts = np.isfinite(series.z).sum(axis=2)
    annual = np.where(counts >= 0.6 * counts.max(axis=1, keepdims=True), mean_of_known(series.z, 2), np.nan)
    years = np.isfinite(annual).sum(axis=1)
    squares = np.nansum(annual**2, axis=1) / (years - 1).clip(1)
    # Where whole years are sunny or dull together, the quieter records show it too.
    usual = np.quantile(squares[years >= min(5, years.max())], 0.4, method="lower")
    share = max(_ANNUAL_SHARE, 1.5 * usual if np.count_nonzero(years >= 5) > 1 else 1 / series.z.shape[2])
    noise = np.zeros(len(series))
    for _ in range(_FAULT_ROUNDS):
        earlier = noise.copy()
        for own, members, matrix in groups:
            if len(members) > 1:
                missed, variance = _Solution(annual[members].T, matrix + np.diag(earlier[members])).left_out()
                variance = (variance - earlier[members]).clip(1e-3)
                # The years in which the neighbours know most tell most.
                weight = variance**-2 / np.nansum(variance**-2, axis=0).clip(1e-9)
                scatter = np.nansum(weight * (missed - np.nansum(weight * missed, axis=0)) ** 2, axis=0)
                excess = scatter / (1 - np.nansum(weight**2, axis=0)).clip(0.5) - share * np.nansum(
                    weight * variance, axis=0
                )
                noise[own] = _FAULT_WEIGHT * excess.clip(0)[: len(own)]
    return noise


def _groups(series: Series, correlation: Correlation) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Series that no chain of neighbours with months in common connects are never in one group."""
    points, known = correlation.coordinates(series), np.isfinite(series.z)
    distance, near = KDTree(points).query(points, range(1, min(_NEARBY, len(series)) + 1))
    overlaps = np.array(
        [(known[others] & own).any(axis=(1, 2)) for own, others in zip(known, near, strict=True)]
    )
    km = np.linalg.norm(series.place[near, :3] - series.place[:, None, :3], axis=2)
    row, column = np.nonzero(overlaps & (distance < _REACH) & (km < _FARTHEST))
    links = coo_array((np.ones(len(row)), (row, near[row, column])), (len(series),) * 2)
    count, network = connected_components(links, directed=False)
    length = known.mean(axis=(1, 2))
    for members in (np.flatnonzero(network == each) for each in range(count)):
        if len(members) <= 2 * _GROUP:
            yield members, members
            continue
        for own in (members[part] for part in compact_groups(points[members].T, _GROUP)):
            others = np.setdiff1d(members, own)
            apart = KDTree(points[own]).query(points[others])[0]
            worth = np.exp(-2 * apart) * length[others] * correlation.loading[series.variable[others]] ** 2
            yield own, np.append(own, others[np.argsort(-worth, kind="stable")[:_GROUP]])
