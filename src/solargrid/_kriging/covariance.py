"""The covariance of a primary variable and its secondaries: a linear model of coregionalisation.

primary   = field + local + instrument noise
secondary = slope × (field + local) + its own field + its own noise + its own mean
"""

from dataclasses import dataclass

import numpy as np
from pykrige import variogram_models
from scipy.spatial.distance import cdist

from solargrid._kriging.problem import Problem, Rows
from solargrid._kriging.space import positions

FAMILIES = {
    "exponential": variogram_models.exponential_variogram_model,
    "spherical": variogram_models.spherical_variogram_model,
    "gaussian": variogram_models.gaussian_variogram_model,
}
# Nothing in the data can split the nugget into a real local departure and instrument noise.
_LOCAL_SHARE = 0.5


@dataclass(frozen=True)
class Covariance:
    """Sizes are standard deviations in the first band; the ratios scale them in the others."""

    family: str = "exponential"
    field: float = 1.0
    noise: float = 0.0
    floor: float = 0.0  # noise that is there however well the observations agree
    range: float = 1.0  # km, in PyKrige's sense
    stretch: float = 0.0  # km of distance per km of height
    field_ratio: float = 1.0
    noise_ratio: float = 1.0
    slope: float = 1.0
    own_field: float = 0.0
    own_noise: float = 0.0

    def correlation(self, distance: np.ndarray) -> np.ndarray:
        return 1 - FAMILIES[self.family]([1.0, self.range, 0.0], distance)

    def ratios(self, band: int) -> tuple[float, float]:
        """Of the variances of the fields, and of the noise."""
        return (self.field_ratio**2, self.noise_ratio**2) if band else (1.0, 1.0)

    def sill(self, band: int) -> float:
        return self.field**2 * self.ratios(band)[0]

    def nugget(self, band: int) -> float:
        return self.noise**2 * self.ratios(band)[1] + self.floor**2

    def of_row(self, rows: Rows, row: int, band: int) -> tuple[float, float]:
        """The sill and the nugget among observations of that row's kind."""
        if not rows.kind[row]:
            return self.sill(band), self.nugget(band)
        (fields, noises), slope, error = self.ratios(band), self.slope * rows.slope[row], rows.error[row]
        sill = self.sill(band) * slope**2 + fields * (error * self.own_field) ** 2
        nugget = noises * (_LOCAL_SHARE * (slope * self.noise) ** 2 + (error * self.own_noise) ** 2)
        return sill, nugget + self.floor**2

    def loadings(self, rows: Rows) -> np.ndarray:
        """How much of the primary's field each row holds."""
        return np.where(rows.kind == 0, 1.0, self.slope * rows.slope)


class Matrices:
    """Covariances between the rows of one problem, keeping what does not depend on the parameters."""

    def __init__(self, problem: Problem) -> None:
        self._problem, rows = problem, problem.rows
        self._own = np.where(rows.kind == 0, 0.0, rows.error)
        self._groups = [np.flatnonzero(rows.kind == kind) for kind in np.unique(rows.kind) if kind]
        self._own_drifts = [problem.own_drifts(band) for band in range(len(problem.bands))]
        self._same_site = np.nonzero(rows.site[:, None] == rows.site)
        self._kept: tuple[tuple[float, float] | None, np.ndarray] = None, np.empty(0)

    def correlation(self, covariance: Covariance) -> np.ndarray:
        if self._kept[0] != (key := (covariance.range, covariance.stretch)):
            rows = self._problem.rows
            points = positions(rows.direction, rows.height, covariance.stretch).T
            self._kept = key, covariance.correlation(cdist(points, points))
        return self._kept[1]

    def band(self, covariance: Covariance, band: int, *, with_own_drifts: bool = True) -> np.ndarray:
        fields, noises = covariance.ratios(band)
        matrix = self._fields(covariance)
        matrix *= fields
        matrix[self._same_site] += noises * self._noise(covariance)
        matrix[np.diag_indices_from(matrix)] += covariance.floor**2 + self._problem.rows.noise[:, band]
        for group, own in self._own_drifts[band] if with_own_drifts else ():
            for part in np.array_split(np.arange(len(group)), 1 + len(group) // 500):  # to save memory
                matrix[np.ix_(group[part], group)] += own[part] @ own.T
        return matrix

    def inner(self, covariance: Covariance, weights: list[np.ndarray]) -> float:
        """Σ weights[b] × band(b), less a constant, without building the matrices."""
        fields, noise = self._fields(covariance), self._noise(covariance)
        total = 0.0
        for band, weight in enumerate(weights):
            total += np.dot(
                covariance.ratios(band), [np.vdot(weight, fields), weight[self._same_site] @ noise]
            )
        return total

    def _fields(self, covariance: Covariance) -> np.ndarray:
        if not self._groups:
            return covariance.field**2 * self.correlation(covariance)
        kind = self._problem.rows.kind
        factors = np.column_stack(
            [covariance.field * covariance.loadings(self._problem.rows)]
            + [covariance.own_field * self._own * (kind == kind[group[0]]) for group in self._groups]
        )
        matrix = factors @ factors.T
        matrix *= self.correlation(covariance)
        return matrix

    def _noise(self, covariance: Covariance) -> np.ndarray:
        """At the pairs of rows that share a site."""
        kind, (first, second) = self._problem.rows.kind, self._same_site
        local = covariance.noise * np.sqrt(_LOCAL_SHARE) * covariance.loadings(self._problem.rows)
        own = np.where(
            kind == 0, covariance.noise**2 * (1 - _LOCAL_SHARE), (covariance.own_noise * self._own) ** 2
        )
        return local[first] * local[second] + (first == second) * own[first]
