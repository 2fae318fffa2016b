"""Fit a covariance by restricted likelihood, pooled over the channels, with log-normal priors."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from solargrid._kriging.covariance import Covariance, Matrices
from solargrid._kriging.problem import Problem
from solargrid._kriging.space import compact_groups
from solargrid._kriging.system import System

_BLOCK, _MOST_BLOCKS = 150, 8
_REACH = 4.0  # prior standard deviations that a parameter may move
_STEP = 1e-6


class Optimum(NamedTuple):
    covariance: Covariance
    cost: float  # −log posterior, up to a constant: comparable between trends on the same observations


def blocks(problem: Problem) -> list[Problem]:
    """A large network as a sample of neighbourhoods, with one thin sample of the whole for long distances."""
    sites, first = np.unique(problem.rows.site, return_index=True)
    groups = compact_groups(problem.rows.direction[:, first], _BLOCK)
    if len(groups) > 1:
        thin = np.concatenate(groups)[:: len(groups)]
        groups = [*groups[:: -(-len(groups) // _MOST_BLOCKS)], thin]
    return [problem.take(np.flatnonzero(np.isin(problem.rows.site, sites[group]))) for group in groups]


class Sample:
    """The likelihood of one block whose gaps have been filled."""

    def __init__(self, problem: Problem, filled: np.ndarray) -> None:
        self._problem, self._matrices = problem, Matrices(problem)
        self._drifts = [problem.drifts(band) for band in range(len(problem.bands))]
        self._columns = np.concatenate([problem.terms, [filled @ problem.unmixing]])
        # Filled values fit by construction, so they must not count as evidence that the variance is small.
        known = np.isfinite(problem.rows.values)
        share = (known.sum(axis=1) - 1).sum() / max(known.size - len(known), 1)
        self._counts = [len(problem.mixing[b]) * (share if i else 1) for i, b in enumerate(problem.bands)]

    def cost(self, covariance: Covariance, nudged: Sequence[Covariance]) -> tuple[float, np.ndarray]:
        """−log likelihood, and to first order its change at each of ``nudged``."""
        levels = self._problem.level
        systems = [
            System(self._matrices.band(covariance, b), f, levels[b]) for b, f in enumerate(self._drifts)
        ]
        precisions, bands = [system.precision() for system in systems], self._problem.bands
        duals = np.concatenate(
            [p @ self._columns[..., b] for p, b in zip(precisions, bands, strict=True)], -1
        )
        flat = len(duals), -1
        products = self._columns.reshape(flat) @ duals.reshape(flat).T
        normal = products[:-1, :-1] + np.eye(len(products) - 1)
        inverse = np.linalg.inv(normal)
        coefficients = inverse @ products[:-1, -1]
        cost = products[-1, -1] - coefficients @ products[:-1, -1] + np.linalg.slogdet(normal)[1]
        cost += np.dot(self._counts, [system.log_determinant() for system in systems])

        mix = np.zeros(products.shape)
        mix[:-1, :-1], mix[-1] = np.linalg.cholesky(inverse).T, [*-coefficients, 1]
        duals = np.tensordot(mix, duals, 1)
        weights = []
        for count, precision, band in zip(self._counts, precisions, bands, strict=True):
            columns = np.hstack(list(duals[..., band]))
            weights.append(count * precision - columns @ columns.T)
        here, *there = (self._matrices.inner(each, weights) for each in (covariance, *nudged))
        return cost / 2, (np.array(there) - here) / 2


def fit_covariance(samples: Sequence[Sample], prior: Covariance, widths: Mapping[str, float]) -> Optimum:
    """The most probable covariance. ``widths`` holds the prior s.d. of the log of each free parameter."""
    # Nudging these two recomputes the correlations, so they go last.
    names = sorted(widths, key=lambda name: name in ("range", "stretch"))
    medians, scale = np.array([[getattr(prior, name), widths[name]] for name in names]).reshape(-1, 2).T

    def at(point: np.ndarray) -> Covariance:
        return replace(prior, **dict(zip(names, (medians * np.exp(scale * point)).tolist(), strict=True)))

    def cost(point: np.ndarray) -> tuple[float, np.ndarray]:
        nudged = [at(point + step) for step in _STEP * np.eye(len(point))]
        costs, changes = zip(*(sample.cost(at(point), nudged) for sample in samples), strict=True)
        return sum(costs) + point @ point / 2, sum(changes) / _STEP + point

    start = np.zeros(len(names))
    if not names:
        return Optimum(prior, cost(start)[0])
    options = {"ftol": 1e-8, "gtol": 0.02, "maxiter": 60}
    best = minimize(
        cost, start, jac=True, method="L-BFGS-B", bounds=[(-_REACH, _REACH)] * len(names), options=options
    )
    return Optimum(at(best.x), float(best.fun))
