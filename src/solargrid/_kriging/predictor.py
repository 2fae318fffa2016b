"""Predictions at new points, by the plain float64 equations."""

from typing import NamedTuple, Protocol

import numpy as np
from scipy.spatial.distance import cdist

from solargrid._kriging.posterior import GapErrors, Posterior
from solargrid._kriging.space import positions

_PAIRS = 1 << 17  # rows × points in one step, so that the work stays in cache


class Prediction(NamedTuple):
    mean: np.ndarray  # (channels, points)
    variance: np.ndarray  # (bands, points): of each component in the band, for a new primary observation
    gap_variance: np.ndarray | None  # (channels, points), further to that


class Interpolator(Protocol):
    def __call__(self, direction: np.ndarray, height: np.ndarray, features: np.ndarray) -> Prediction:
        """``direction`` is (3, points), ``height`` (points,) in km, ``features`` (features, points)."""


class Predictor:
    """All that is linear in the correlations and the features comes from one matrix product.

    The rows of ``linear`` give the channels' means, then each band's drift errors. Its columns take the
    correlations with the observations, the features, and a one.
    """

    def __init__(self, posterior: Posterior) -> None:
        problem, covariance = posterior.problem, posterior.covariance
        self.covariance = covariance
        self.points = positions(problem.rows.direction, problem.rows.height, covariance.stretch)
        self.channels, self.drifts = problem.mixing.shape[1], problem.trend.drifts.shape[-1] + 1
        bands = range(len(problem.bands))
        self.prior = np.array([covariance.sill(band) + covariance.nugget(band) for band in bands])
        self.loadings = np.outer([covariance.sill(b) for b in bands], covariance.loadings(problem.rows))
        self.whiteners = [system.whitener for system in posterior.systems]
        self.linear = _linear_part(posterior, self.loadings)
        self.gaps = Gaps.of(posterior)

    def __call__(self, direction: np.ndarray, height: np.ndarray, features: np.ndarray) -> Prediction:
        targets = positions(direction, height, self.covariance.stretch)
        step = max(_PAIRS // self.points.shape[1], 256)
        starts = range(0, max(len(height), 1), step)
        return joined([self._predict(targets[:, i : i + step], features[:, i : i + step]) for i in starts])

    def _predict(self, targets: np.ndarray, features: np.ndarray) -> Prediction:
        correlation = self.covariance.correlation(cdist(self.points.T, targets.T))
        linear = self.linear @ np.vstack([correlation, features, np.ones(targets.shape[1])])
        drift_errors = np.split(linear[self.channels :], len(self.prior))
        whitened = [
            w @ (k[:, None] * correlation) for w, k in zip(self.whiteners, self.loadings, strict=True)
        ]
        variance = [squares(d) - squares(u) for d, u in zip(drift_errors, whitened, strict=True)]
        gap_variance = None
        if gaps := self.gaps:
            trailing = np.s_[gaps.first :]
            weights = self.whiteners[-1][trailing, trailing].T @ whitened[-1][trailing]
            gap_variance = gaps.variance(weights + gaps.drift_weights @ drift_errors[-1])
        return Prediction(linear[: self.channels], self.prior[:, None] + variance, gap_variance)


class Unobserved(NamedTuple):
    """The prediction where there is no observation at all."""

    guess: np.ndarray  # (features, channels)
    variance: np.ndarray  # (bands,)

    def __call__(self, direction: np.ndarray, height: np.ndarray, features: np.ndarray) -> Prediction:
        guess, variance = (part.astype(features.dtype) for part in self)
        return Prediction(guess.T @ features, np.repeat(variance[:, None], len(height), axis=1), None)


class Gaps(NamedTuple):
    """The rows from the first gap on. Putting rows with gaps last keeps this small."""

    first: int
    errors: GapErrors
    drift_weights: np.ndarray

    @classmethod
    def of(cls, posterior: Posterior) -> "Gaps | None":
        if not posterior.gaps.any():
            return None
        first, system = int(posterior.gaps.any(axis=1).argmax()), posterior.systems[-1]
        errors = GapErrors(*(part[first:] for part in posterior.gap_errors()))
        return cls(first, errors, (system.whitener.T @ system.basis)[first:])

    def variance(self, weights: np.ndarray) -> np.ndarray:
        """From those rows' kriging weights in the last band, which stands in for all."""
        return self.errors.own.T @ weights**2 + (self.errors.shared.T @ weights) ** 2


def squares(matrix: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->j", matrix, matrix)


def joined(parts: list[Prediction]) -> Prediction:
    mean, variance, gap_variance = zip(*parts, strict=True)
    gaps = None if gap_variance[0] is None else np.hstack(gap_variance)
    return Prediction(np.hstack(mean), np.hstack(variance), gaps)


def _linear_part(posterior: Posterior, loadings: np.ndarray) -> np.ndarray:
    problem, count = posterior.problem, loadings.shape[1]
    mean = np.zeros((count + len(problem.centre) + 1, problem.mixing.shape[1]))
    mean[count:-1], mean[-1] = posterior.pattern, posterior.intercept
    errors = []
    for system, band, drifts, loading in zip(
        posterior.systems, problem.bands, problem.trend.drifts, loadings, strict=True
    ):
        # From (features, 1) to (1, drifts).
        to_drifts = np.block([[np.zeros((len(drifts), 1)), drifts], [1.0, -problem.centre @ drifts]])
        residuals = posterior.residuals[:, band]
        mean[:count] += loading[:, None] * system.dual(residuals) @ problem.mixing[band]
        mean[count:] += to_drifts @ system.coefficients(residuals) @ problem.mixing[band]
        errors.append(
            np.hstack([-system.basis.T @ system.whitener * loading, system.drift_whitener @ to_drifts.T])
        )
    return np.vstack([mean.T, *errors])
