"""Least squares for one or two coefficients, from sums, so that cross-validation costs almost nothing."""

from typing import NamedTuple

import numpy as np

# How far K in a new region may lie from the default, at each of a model's anchor points.
_PRIOR_ERROR = 0.04
# Scatter about a good fit, and how many independent months that guess is worth.
_TYPICAL_SCATTER, _SCATTER_WEIGHT = 0.025, 3


class Fit(NamedTuple):
    coefficients: np.ndarray
    stderr: np.ndarray


class Sums(NamedTuple):
    """All that a regression of y on X needs to know of its points."""

    xx: np.ndarray
    xy: np.ndarray
    yy: float
    n: float

    @classmethod
    def unpack(cls, moments: np.ndarray) -> "Sums":
        """From the sum of outer products of the rows [X, y, 1]."""
        return cls(moments[:-2, :-2], moments[:-2, -2], moments[-2, -2], moments[-1, -1])

    def squared_error(self, coefficients: np.ndarray) -> float:
        return max(self.yy - 2 * coefficients @ self.xy + coefficients @ self.xx @ coefficients, 0.0)


def moments_by_cell(x: np.ndarray, y: np.ndarray, cell: np.ndarray, cells: int) -> np.ndarray:
    columns = [*x.T, y, np.ones(len(y))]
    sums = [[np.bincount(cell, first * second, cells) for first in columns] for second in columns]
    return np.moveaxis(np.array(sums), -1, 0)


def least_squares(sums: Sums) -> Fit | None:
    """Ordinary least squares; None if the points do not determine the coefficients and their errors."""
    spare = round(sums.n) - len(sums.xy)
    if spare < 1 or np.linalg.cond(sums.xx) > 1e10:
        return None
    inverse = np.linalg.inv(sums.xx)
    coefficients = inverse @ sums.xy
    return Fit(coefficients, np.sqrt(np.diag(inverse) * sums.squared_error(coefficients) / spare))


def shrunk(sums: Sums, prior: np.ndarray, anchors: np.ndarray, weight: float) -> Fit:
    """Least squares in which the ``prior`` coefficients count as observations at the ``anchors`` (rows of X).

    ``weight`` is the share of an independent observation that each point is worth.
    """
    belief = anchors.T @ anchors / _PRIOR_ERROR**2
    variance = _TYPICAL_SCATTER**2
    for _ in range(2):  # the second pass uses the scatter about the first
        covariance = np.linalg.inv(belief + sums.xx * weight / variance)
        coefficients = covariance @ (belief @ prior + sums.xy * weight / variance)
        scatter = sums.squared_error(coefficients) * weight + _SCATTER_WEIGHT * _TYPICAL_SCATTER**2
        variance = scatter / (sums.n * weight + _SCATTER_WEIGHT)
    return Fit(coefficients, np.sqrt(np.diag(covariance)))
