"""The split of global radiation into diffuse and beam."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

CLOUD_POWER = 2.2
LEAST_DIFFUSE = 0.1  # what the air itself scatters, even in the highest desert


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


def hazy_diffuse_fraction(clearness: ArrayLike, haze: ArrayLike) -> np.ndarray:
    """The diffuse share of a month where the air's own turbidity is known: ``1 − exp(−haze) K^1.2``.

    Cloud lowers the beam as a power of global radiation, B / Bc = (H / Hc)^2.2, where Bc and Hc are those
    of the cloudless sky. Dust scatters far more than it absorbs, so it lowers Bc and leaves most of Hc.
    ``haze`` sums up that sky: it is −ln((Bc / H0) / (Hc / H0)^2.2), from −0.25 in clean air to 0.2 in dust.
    """
    beam = np.exp(-np.asarray(haze)) * np.asarray(clearness) ** (CLOUD_POWER - 1)
    return np.maximum(1 - beam, LEAST_DIFFUSE)
