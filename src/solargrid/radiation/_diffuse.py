"""The split of global radiation into diffuse and beam."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike


def diffuse_fraction(clearness: ArrayLike, *, factor: ArrayLike = 1.0) -> np.ndarray:
    """The share of global horizontal irradiation that is diffuse. The rest is beam.

    ``Hd/H = 1.0045 + 0.04349 K − 3.5227 K² + 2.6313 K³`` up to K = 0.75, and 0.166 above; never more than 1.

    Parameters
    ----------
    clearness : K = H / H0, of a monthly mean.
    factor : a local calibration that multiplies the result. Dusty skies need more than 1.

    References
    ----------
    Dekhil, Hassan and Al-Fawrawi's study of Libya, whose printed equation lacks the K² term.

    Examples
    --------
    >>> diffuse_fraction([0.3, 0.5, 0.8]).round(3)
    array([0.772, 0.474, 0.166])
    """
    k = np.asarray(clearness, float)
    published = np.where(k > 0.75, 0.166, 1.0045 + k * (0.04349 + k * (-3.5227 + k * 2.6313)))
    return np.clip(published * np.asarray(factor), 0, 1)
