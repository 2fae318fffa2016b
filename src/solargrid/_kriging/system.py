"""One band's kriging equations, factorised."""

import numpy as np
from scipy.linalg import lapack


class System:
    """Universal kriging in which the first drift's coefficient is ~ N(0, level²), and the others' ~ N(0, 1).

    With ``W`` the whitener and ``u = W k``, the error variance at a point whose covariances with the rows
    are ``k`` and whose drifts are ``f`` is ``prior − |u|² + |drift_whitener f − basis.T u|²``.
    """

    def __init__(self, matrix: np.ndarray, drifts: np.ndarray, level: float) -> None:
        """Overwrites ``matrix``, which may be most of the memory in use."""
        self.whitener = _whitener(matrix)
        whitened = self.whitener @ drifts
        precisions = np.append(level**-2, np.ones(drifts.shape[1] - 1))
        self.drift_whitener = _whitener(whitened.T @ whitened + np.diag(precisions))
        self.basis = whitened @ self.drift_whitener.T

    def log_determinant(self) -> float:
        return -2 * sum(np.log(part.diagonal()).sum() for part in (self.whitener, self.drift_whitener))

    def dual(self, values: np.ndarray) -> np.ndarray:
        """``precision() @ values``: the weights of the covariances in the prediction."""
        whitened = self.whitener @ values
        return self.whitener.T @ (whitened - self.basis @ (self.basis.T @ whitened))

    def coefficients(self, values: np.ndarray) -> np.ndarray:
        """The weights of the drifts in the prediction."""
        return self.drift_whitener.T @ (self.basis.T @ (self.whitener @ values))

    def precision(self) -> np.ndarray:
        """The inverse covariance once the drifts are integrated out."""
        low_rank = self.whitener.T @ self.basis
        return self.whitener.T @ self.whitener - low_rank @ low_rank.T

    def precision_diagonal(self) -> np.ndarray:
        low_rank = self.whitener.T @ self.basis
        return np.maximum(np.einsum("ij,ij->j", self.whitener, self.whitener) - (low_rank**2).sum(axis=1), 0)


def _whitener(matrix: np.ndarray) -> np.ndarray:
    """The inverse of the lower Cholesky factor. LAPACK works in place on the transposed view."""
    factor, failed = lapack.dpotrf(matrix.T, overwrite_a=True)
    if failed:
        raise np.linalg.LinAlgError("The covariance matrix is not positive definite.")
    return lapack.dtrtri(factor, overwrite_c=True)[0].T
