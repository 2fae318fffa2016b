"""Inverse-distance weighting, the yardstick that kriging should beat."""

import numpy as np
from scipy.spatial.distance import cdist

from solargrid._kriging.predictor import Prediction
from solargrid._kriging.space import EARTH_RADIUS

_PAIRS = 1 << 17
_TOUCHING = (0.01 / EARTH_RADIUS) ** 2  # points within 10 m count alike


class InverseDistance:
    """Weights 1 / d². It has no error model, so its variance is 1, in units of `error_covariance`."""

    def __init__(self, direction: np.ndarray, values: np.ndarray) -> None:
        self._points, self._known = direction.T, np.isfinite(values)
        # A channel that nobody observed takes each row's mean.
        self._known[:, ~self._known.any(axis=0)] = True
        filled = np.where(np.isnan(values), np.nanmean(values, axis=1, keepdims=True), values)
        self._values = filled * self._known

    def __call__(self, direction: np.ndarray, height: np.ndarray, features: np.ndarray) -> Prediction:
        step = max(_PAIRS // len(self._points), 256)
        parts = [self._mean(self._weights(direction[:, i : i + step])) for i in range(0, len(height), step)]
        return Prediction(np.hstack(parts), np.ones((1, len(height))), None)

    def error_covariance(self, spread: float) -> np.ndarray:
        """Of the channels' leave-one-out errors, with an error of ``spread`` counted as one more row."""
        weights = self._weights(self._points.T)
        np.fill_diagonal(weights, 0)
        with np.errstate(invalid="ignore"):
            errors = self._mean(weights).T - self._values
        usable = self._known & np.isfinite(errors)
        errors = np.where(usable, errors, 0) / np.sqrt(usable.sum(axis=0) + 1)
        prior = spread / np.sqrt(usable.sum(axis=0) + 1)
        return errors.T @ errors + np.outer(prior, prior)

    def _weights(self, direction: np.ndarray) -> np.ndarray:
        return 1 / np.maximum(cdist(self._points, direction.T, "sqeuclidean"), _TOUCHING)

    def _mean(self, weights: np.ndarray) -> np.ndarray:
        return (self._values.T @ weights) / (self._known.T @ weights)
