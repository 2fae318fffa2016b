"""Stations' months as standardised anomalies, and how those correlate from station to station.

A series is one variable at one station. Its value in month m of year t is

    y[t, m] = mean[m] + spread[m] z[t, m]

Series i and j, of the variables u and v, correlate in z at

    λ_u λ_v ((1 − local) ρ + local [same station]) + SHARED_REST (1 − λ_u²) ρ [u = v],   ρ = exp(−d / range)

where λ says how closely a variable follows the cloudiness that all of them feel, and d is a distance in
which height counts extra. The parameters are fitted to the network, from weak priors.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import expit, logit

from solargrid._kriging.space import EARTH_RADIUS, unit_vectors

# Of what a variable does not share with the others, this part is weather too, such as haze; the rest is
# the instrument's.
SHARED_REST = 0.5
_NEIGHBOURS = 12
_FEWEST_MONTHS = 10  # in common, for a correlation to be worth fitting
_MOST_PAIRS = 3000
_PAIR_SCATTER = 0.15  # by which a pair departs from any smooth law, however long its record
# A station's own spread counts as much as its neighbours' once it has this many months of the season.
_OWN_SPREAD = 30


class Quantity(NamedTuple):
    """What is expected of a variable before any station is seen."""

    loading: float  # λ
    spread: float  # of a month between years, as a share of its potential or in its own unit
    range_km: float = 600.0


@dataclass(frozen=True)
class Series:
    site: np.ndarray  # position among the stations
    variable: np.ndarray  # position in the family
    place: np.ndarray  # (series, 4): Earth-centred position, and height, in km
    spread: np.ndarray  # (series, month); 0 where the sun does not rise
    mean: np.ndarray  # (series, month), over the series' own years
    z: np.ndarray  # (series, year, month), about that mean

    def take(self, index: np.ndarray) -> "Series":
        return Series(*(getattr(self, each.name)[index] for each in fields(self)))

    def __len__(self) -> int:
        return len(self.site)


def places(lat: np.ndarray, lon: np.ndarray, elevation: np.ndarray) -> np.ndarray:
    return np.column_stack([EARTH_RADIUS * unit_vectors(lat, lon), np.nan_to_num(elevation) / 1000])


def mean_of_known(values: np.ndarray, axis: int) -> np.ndarray:
    count = np.isfinite(values).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(count > 0, count, np.nan)


def standardised(
    values: Mapping[str, np.ndarray],
    potential: Mapping[str, np.ndarray],
    family: Mapping[str, Quantity],
    place: np.ndarray,
) -> Series:
    """``values`` are by (station, year, month), and ``potential``, which scales them, by (station, month)."""
    parts = []
    for number, (name, quantity) in enumerate(family.items()):
        site = np.flatnonzero(np.isfinite(values[name]).any(axis=(1, 2)))
        full = potential[name][site]
        share = values[name][site] / np.where(full > 0, full, np.nan)[:, None]
        spread = full * _spread(share, place[site], quantity.spread)
        mean = mean_of_known(values[name][site], 1)
        z = (values[name][site] - mean[:, None]) / np.where(spread > 0, spread, np.nan)[:, None]
        parts.append((site, np.full(len(site), number), place[site], spread, mean, z))
    return Series(*map(np.concatenate, zip(*parts, strict=True)))


def _spread(share: np.ndarray, place: np.ndarray, usual: float) -> np.ndarray:
    """From one year's change to the next, which a sensor's step or drift hardly touches."""
    if not len(share):
        return np.empty((0, share.shape[2]))
    squares = np.diff(share, axis=1) ** 2 / 2
    total, count = (
        _over_season(each.sum(axis=1)) for each in (np.nan_to_num(squares), 1.0 * np.isfinite(squares))
    )
    usual = usual if share.shape[2] == 12 else 0.4 * usual  # a year's mean varies less than a month's
    # The neighbours' are averaged as logarithms, so that one wild sensor does not set them.
    log = np.log((total + usual**2 / 4) / (count + 1 / 4))
    points = place * [1, 1, 1, 200]
    distance, near = KDTree(points).query(points, range(1, min(_NEIGHBOURS, len(points)) + 1))
    weight = np.exp(-distance / 400)[..., None] * count[near] / (count[near] + 10)
    around = np.exp(
        ((weight * log[near]).sum(axis=1) + 0.05 * np.log(usual**2)) / (weight.sum(axis=1) + 0.05)
    )
    return np.sqrt((total + _OWN_SPREAD * around) / (count + _OWN_SPREAD))


def _over_season(monthly: np.ndarray) -> np.ndarray:
    if monthly.shape[1] == 1:
        return monthly
    return monthly + (np.roll(monthly, 1, axis=1) + np.roll(monthly, -1, axis=1)) / 2


class Correlation(NamedTuple):
    range_km: float
    height: float  # km of distance for a km of height
    local: float
    loading: np.ndarray  # λ of each variable

    def coordinates(self, series: Series) -> np.ndarray:
        """In which a distance of 1 is the range."""
        return series.place * np.array([1, 1, 1, self.height]) / self.range_km

    def between(self, distance: np.ndarray, u: np.ndarray, v: np.ndarray, together: np.ndarray) -> np.ndarray:
        decay, both = np.exp(-distance), self.loading[u] * self.loading[v]
        return (
            both * ((1 - self.local) * decay + self.local * together)
            + (u == v) * (1 - both) * SHARED_REST * decay
        )

    def matrix(self, series: Series) -> np.ndarray:
        points, variable, site = self.coordinates(series), series.variable, series.site
        result = self.between(cdist(points, points), variable[:, None], variable, site[:, None] == site)
        np.fill_diagonal(result, 1)
        return result


def fit_correlation(series: Series, family: Mapping[str, Quantity]) -> Correlation:
    """Match the correlations of neighbouring series, as Fisher's z, ignoring the few that are far off."""
    quantities = list(family.values())
    loading = np.array([quantity.loading for quantity in quantities])
    prior = np.array([*np.log([quantities[0].range_km, 150]), logit(0.05), *logit(np.abs(loading))])
    width = np.array([0.7, 1.0, 1.0, *[0.7] * len(loading)])

    def unpacked(x: np.ndarray) -> Correlation:
        range_km, height = np.exp(x[:2])
        return Correlation(range_km, height, expit(x[2]), np.sign(loading) * expit(x[3:]))

    pairs = _neighbours(series)
    found, count = np.array([_correlated(*series.z[pair]) for pair in pairs]).reshape(-1, 2).T
    used = np.isfinite(found)
    if not used.any():
        return unpacked(prior)
    (first, second), found = pairs[used].T, np.arctanh(found[used].clip(-0.99, 0.99))
    error = np.sqrt(1 / count[used] + _PAIR_SCATTER**2)
    kinds = series.variable[first], series.variable[second], series.site[first] == series.site[second]

    def misfit(x: np.ndarray) -> np.ndarray:
        model = unpacked(x)
        points = model.coordinates(series)
        expected = model.between(np.linalg.norm(points[first] - points[second], axis=1), *kinds)
        return np.append((np.arctanh(expected) - found) / error, (x - prior) / width)

    bounds = prior - 3 * width, prior + 3 * width
    return unpacked(least_squares(misfit, prior, bounds=bounds, loss="soft_l1", ftol=1e-6).x)


def _neighbours(series: Series) -> np.ndarray:
    """(pair, 2) positions of series that lie near each other."""
    long = np.flatnonzero(np.isfinite(series.z).sum(axis=(1, 2)) > _FEWEST_MONTHS)
    if len(long) < 2:
        return np.empty((0, 2), int)
    points, count = series.place[long, :3], _NEIGHBOURS * len(np.unique(series.variable))
    near = long[KDTree(points).query(points, min(count + 1, len(long)))[1]]
    pairs = np.unique(np.sort(np.column_stack([long.repeat(near.shape[1]), near.ravel()])), axis=0)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    return pairs[:: 1 + len(pairs) // _MOST_PAIRS]


def _correlated(first: np.ndarray, second: np.ndarray) -> tuple[float, float]:
    """The correlation over the months that both have, and its degrees of freedom."""
    both = np.isfinite(first + second)
    years = both.sum(axis=0).clip(1)
    a, b = (np.where(both, each, 0) for each in (first, second))
    a, b = (both * (each - each.sum(axis=0) / years) for each in (a, b))
    scale, freedom = np.sqrt((a**2).sum() * (b**2).sum()), float((years - 1).sum())
    return ((a * b).sum() / scale if freedom >= _FEWEST_MONTHS and scale > 1e-6 else np.nan), freedom
