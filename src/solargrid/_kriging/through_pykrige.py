"""The same predictions with PyKrige solving the kriging equations. It takes observations of one kind only."""

from copy import copy

import numpy as np
from pykrige.ok3d import OrdinaryKriging3D

from solargrid._kriging.covariance import Matrices
from solargrid._kriging.posterior import Posterior
from solargrid._kriging.predictor import Gaps, Prediction, joined, squares
from solargrid._kriging.space import positions
from solargrid._kriging.system import System

_PAIRS = 1 << 20  # PyKrige needs about 44 bytes for each pair of row and point
_NOWHERE = 1e9  # km


class PyKrigePredictor:
    """Kriging of what the trend leaves, band by band, in 3-D so that distances are chords.

    PyKrige's own drifts are unshrunk, so the shrunk ones are kriged like data to find the error they add.
    """

    def __init__(self, posterior: Posterior) -> None:
        self._posterior, self._gaps = posterior, Gaps.of(posterior)
        self._bands = [_Band(posterior, band) for band in range(len(posterior.problem.bands))]

    def __call__(self, direction: np.ndarray, height: np.ndarray, features: np.ndarray) -> Prediction:
        targets = positions(direction, height, self._posterior.covariance.stretch)
        step = max(_PAIRS // len(self._posterior.residuals), 1)
        starts = range(0, len(height), step)
        return joined([self._predict(targets[:, i : i + step], features[:, i : i + step]) for i in starts])

    def _predict(self, targets: np.ndarray, features: np.ndarray) -> Prediction:
        posterior, problem, covariance = self._posterior, self._posterior.problem, self._posterior.covariance
        mean, variances = posterior.pattern.T @ features + posterior.intercept[:, None], []
        for index, (band, components) in enumerate(zip(self._bands, problem.bands, strict=True)):
            residuals, system = posterior.residuals[:, components], band.system
            kriged, explained = band.krige(np.hstack([residuals, band.drifts]), targets)
            values, kriged_drifts = np.split(kriged, [residuals.shape[1]])
            drifts = np.zeros_like(kriged_drifts)  # the observations' own drifts are not the target's
            shared = problem.trend.drifts[index].T @ (features - problem.centre[:, None])
            drifts[0], drifts[1 : 1 + len(shared)] = 1, shared
            values += system.coefficients(residuals).T @ (drifts - kriged_drifts)
            mean = mean + problem.mixing[components].T @ values
            missed = system.drift_whitener @ (drifts - kriged_drifts)
            variances.append(covariance.sill(index) + covariance.nugget(index) - explained + squares(missed))
        if not (gaps := self._gaps):
            return Prediction(mean, np.array(variances), None)
        weights, _ = band.krige(np.eye(len(residuals))[:, gaps.first :], targets)
        weights += (system.whitener.T @ system.basis)[gaps.first :] @ missed
        return Prediction(mean, np.array(variances), gaps.variance(weights))


class _Band:
    """Simple kriging by means of ordinary kriging, with one more observation that is near to nothing.

    That one's weight is what the others lack of summing to one, so its value can cancel the estimated mean.
    """

    def __init__(self, posterior: Posterior, band: int) -> None:
        problem, covariance, rows = posterior.problem, posterior.covariance, posterior.problem.rows
        self.drifts = np.hstack([problem.drifts(band), *(own for _, own in problem.own_drifts(band))])
        matrix = Matrices(problem).band(covariance, band, with_own_drifts=False)
        self.system = System(matrix, self.drifts, problem.level[band])
        self._ones = self.system.whitener.T @ self.system.whitener.sum(axis=1)  # C⁻¹ 1
        sill, nugget = covariance.of_row(rows, 0, band)
        self._variance, self._share = (
            sill + nugget,
            covariance.loadings(rows)[0] * covariance.sill(band) / sill,
        )
        # The constructor cross-validates, which takes n⁴ steps and fails with one point. So it is
        # shown three points, and the real ones are put in afterwards.
        parameters = {"psill": sill, "range": covariance.range, "nugget": nugget}
        model = _Noisy(*np.eye(3), np.arange(3), covariance.family, parameters, exact_values=False)
        model.XCENTER = model.YCENTER = model.ZCENTER = 0.0
        points = np.column_stack([positions(rows.direction, rows.height, covariance.stretch), [_NOWHERE] * 3])
        model.X_ADJUSTED, model.Y_ADJUSTED, model.Z_ADJUSTED = points
        model.noise = np.append(rows.noise[:, band], [0, 0])
        self._model = model

    def krige(self, columns: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """kᵀ C⁻¹ columns and kᵀ C⁻¹ k, where k holds the primary's covariances with the observations."""
        model, results = copy(self._model), []
        cancelled = np.vstack([columns, -self._variance * self._ones @ columns])
        for model.VALUES in (*cancelled.T, np.append(0 * self._ones, self._variance)):
            results.append(model.execute("points", *targets))
        lagrange, variance = map(np.asarray, results.pop())
        explained = self._variance - variance + lagrange**2 * (self._ones.sum() + 1 / self._variance)
        return self._share * np.array([values for values, _ in results]), self._share**2 * explained


class _Noisy(OrdinaryKriging3D):
    """With a further variance for each observation, which PyKrige has no argument for."""

    noise: np.ndarray

    def _get_kriging_matrix(self, n: int) -> np.ndarray:
        return super()._get_kriging_matrix(n) + np.diag(self.noise)
