"""The observations conditioned on a covariance: the terms' coefficients, and the values in the gaps."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from solargrid._kriging.covariance import Covariance, Matrices
from solargrid._kriging.problem import Problem
from solargrid._kriging.system import System

# A gap is tied to the guess this many times more loosely than `spread`: it matters only if nothing else does.
_GAP_SLACK = 4.0


class GapErrors(NamedTuple):
    """With weights w on the rows, the gaps add ``w² @ own + (w @ shared)²`` to a channel's variance."""

    own: np.ndarray  # (n, channels)
    shared: np.ndarray


class Posterior:
    """Gaps are unknowns, solved for exactly, so that every channel can use the same factorisation."""

    def __init__(self, problem: Problem, covariance: Covariance) -> None:
        self.problem, self.covariance = problem, covariance
        matrices = Matrices(problem)
        self.systems = [
            System(matrices.band(covariance, b), problem.drifts(b), level)
            for b, level in enumerate(problem.level)
        ]
        self.gaps = np.isnan(problem.departures)
        self._dual_terms = np.reshape([self._dual(term) for term in problem.terms], problem.terms.shape)
        normal = np.einsum("pnc,qnc->pq", problem.terms, self._dual_terms)
        self._term_covariance = np.linalg.inv(normal + np.eye(len(normal)))
        self.filled = self._fill() if self.gaps.any() else problem.departures
        components = self.filled @ problem.unmixing
        self.term_coefficients = self._term_coefficients(components)
        self.residuals = components - np.tensordot(self.term_coefficients, problem.terms, 1)

    @property
    def pattern(self) -> np.ndarray:
        """(features, channels): the guess, corrected by the terms."""
        return self.problem.trend.guess + np.tensordot(self.term_coefficients, self.problem.trend.terms, 1)

    @property
    def intercept(self) -> np.ndarray:
        """(channels,): what goes with `pattern`, since the terms are taken about the centre."""
        return self.problem.centre @ (self.problem.trend.guess - self.pattern)

    def drift_pattern(self) -> np.ndarray:
        """(features, channels): what the drifts add to `pattern`."""
        problem = self.problem
        parts = zip(self.systems, problem.trend.drifts, problem.bands, strict=True)
        return np.hstack([d @ s.coefficients(self.residuals[:, b])[1:] for s, d, b in parts]) @ problem.mixing

    def left_out(self) -> tuple[np.ndarray, np.ndarray]:
        """Each row's components less their prediction from all other rows, and the variance of that."""
        variance = 1 / np.maximum(self._diagonals(), 1e-6)
        return self._dual(self.residuals) * variance, variance

    def gap_errors(self) -> GapErrors:
        """The gaps' posterior covariance, as a part for each row and a part that a channel's gaps share."""
        own = np.einsum("nii->ni", self._row_covariances()) * self.gaps
        shared = np.zeros(self.gaps.shape)
        for channel in np.flatnonzero(self.gaps.any(axis=0)):
            shift = np.zeros(self.gaps.shape)
            shift[:, channel] = self.gaps[:, channel]
            shared += shift / np.sqrt(np.vdot(shift, self._pull(shift)) + self.problem.spread**-2)
        return GapErrors(own, shared)

    def _dual(self, components: np.ndarray) -> np.ndarray:
        parts = zip(self.systems, self.problem.bands, strict=True)
        return np.hstack([system.dual(components[:, band]) for system, band in parts])

    def _diagonals(self) -> np.ndarray:
        counts = [len(self.problem.mixing[band]) for band in self.problem.bands]
        return np.repeat([system.precision_diagonal() for system in self.systems], counts, axis=0).T

    def _term_coefficients(self, components: np.ndarray) -> np.ndarray:
        return self._term_covariance @ np.einsum("pnc,nc->p", self._dual_terms, components)

    def _pull(self, departures: np.ndarray) -> np.ndarray:
        """The inverse covariance of all rows and channels, applied to ``departures``."""
        components = departures @ self.problem.unmixing
        dual = self._dual(components) - np.tensordot(self._term_coefficients(components), self._dual_terms, 1)
        return dual @ self.problem.unmixing.T

    @property
    def _tie(self) -> float:
        return (_GAP_SLACK * self.problem.spread) ** -2

    def _row_covariances(self) -> np.ndarray:
        """(n, channels, channels): of each row's gaps, were all other rows known."""
        unmixing = self.problem.unmixing
        blocks = (unmixing * self._diagonals()[:, None, :]) @ unmixing.T
        blocks *= self.gaps[:, :, None] & self.gaps[:, None, :]
        return np.linalg.inv(blocks + np.eye(len(unmixing)) * self.problem.spread**-2)

    def _fill(self) -> np.ndarray:
        gaps, departures = self.gaps, self.problem.departures
        filled = np.where(gaps, np.nanmean(departures, axis=1, keepdims=True), departures)
        rows, shape = self._row_covariances(), (int(gaps.sum()),) * 2

        def scattered(unknowns: np.ndarray) -> np.ndarray:
            values = np.zeros(gaps.shape)
            values[gaps] = unknowns
            return values

        equations = LinearOperator(
            shape, lambda x: self._pull(scattered(x))[gaps] + self._tie * x, dtype=float
        )
        by_row = LinearOperator(
            shape, lambda x: np.einsum("nij,nj->ni", rows, scattered(x))[gaps], dtype=float
        )
        filled[gaps] += cg(equations, -self._pull(filled)[gaps], M=by_row, rtol=1e-7, maxiter=300)[0]
        return filled
