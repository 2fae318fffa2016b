"""The same predictions with PyKrige solving the kriging equations. It takes a primary variable only."""

from copy import copy

import numpy as np
from pykrige.ok3d import OrdinaryKriging3D

from solargrid._kriging.posterior import Posterior
from solargrid._kriging.predictor import Gaps, Prediction, joined, squares
from solargrid._kriging.space import positions

_PAIRS = 1 << 20  # PyKrige needs about 44 bytes for each pair of row and point


class PyKrigePredictor:
    """Ordinary kriging of what the trend leaves, band by band, in 3-D so that distances are chords.

    PyKrige's own drifts are unshrunk, so the shrunk ones are kriged like data to find the error they add.
    """

    def __init__(self, posterior: Posterior) -> None:
        problem, covariance = posterior.problem, posterior.covariance
        self._problem, self._stretch = problem, covariance.stretch
        self._pattern = posterior.pattern + posterior.drift_pattern()
        self._drift_whiteners = [system.drift_whitener[:, 1:] for system in posterior.systems]
        left = posterior.filled + problem.rows.features @ (problem.trend.guess - self._pattern)
        self._components = left @ problem.unmixing
        self._gaps = Gaps.of(posterior)
        x, y, z = positions(problem.rows.direction, problem.rows.height, covariance.stretch)
        self._models = []
        for band in range(len(problem.bands)):
            parameters = {
                "psill": covariance.sill(band),
                "range": covariance.range,
                "nugget": covariance.nugget(band),
            }
            # The constructor cross-validates, which takes n⁴ steps and fails with one point. So it is
            # shown three points, and the real ones are put in afterwards.
            model = OrdinaryKriging3D(
                *np.eye(3), np.arange(3), covariance.family, parameters, exact_values=False
            )
            model.XCENTER = model.YCENTER = model.ZCENTER = 0.0
            model.X_ADJUSTED, model.Y_ADJUSTED, model.Z_ADJUSTED = x, y, z
            self._models.append(model)

    def __call__(self, direction: np.ndarray, height: np.ndarray, features: np.ndarray) -> Prediction:
        targets = positions(direction, height, self._stretch)
        step = max(_PAIRS // len(self._components), 1)
        starts = range(0, len(height), step)
        return joined([self._predict(targets[:, i : i + step], features[:, i : i + step]) for i in starts])

    def _predict(self, targets: np.ndarray, features: np.ndarray) -> Prediction:
        problem = self._problem
        mean, variances, gap_variance = self._pattern.T @ features, [], None
        for band, components in enumerate(problem.bands):
            drifts = problem.rows.features @ problem.trend.drifts[band]
            kriged, variance = self._krige(
                band, np.hstack([self._components[:, components], drifts]), targets
            )
            values, kriged_drifts = np.split(kriged, [len(kriged) - drifts.shape[1]])
            mean = mean + problem.mixing[components].T @ values
            missed = self._drift_whiteners[band] @ (problem.trend.drifts[band].T @ features - kriged_drifts)
            variances.append(variance + squares(missed))
        if gaps := self._gaps:
            weights, _ = self._krige(-1, np.eye(len(self._components))[:, gaps.first :], targets)
            gap_variance = gaps.variance(weights + gaps.drift_weights @ missed)
        return Prediction(mean, np.array(variances), gap_variance)

    def _krige(self, band: int, columns: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each column at the targets, and the kriging variance."""
        model, results = copy(self._models[band]), []
        for model.VALUES in columns.T:
            results.append(model.execute("points", *targets))
        return np.array([values for values, _ in results]), np.asarray(results[0][1])
