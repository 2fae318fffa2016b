"""Global radiation from sunshine duration."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

FAO_A, FAO_B = 0.25, 0.50


def angstrom_prescott(
    sunshine: ArrayLike, day_length: ArrayLike, h0: ArrayLike, *, a: ArrayLike = FAO_A, b: ArrayLike = FAO_B
) -> np.ndarray:
    """Global horizontal irradiation from sunshine hours, for a day or as a monthly mean.

    ``H = H0 (a + b n/N)``, with n/N at most 1 and H kept within 0 to H0.

    Parameters
    ----------
    sunshine : n, hours of bright sunshine per day.
    day_length : N, hours from sunrise to sunset.
    h0 : H0, irradiation at the top of the atmosphere, kWh/m²/day.
    a, b : the share of H0 that an overcast day receives, and what a clear day adds to it.

    Returns
    -------
    H in the unit of ``h0``. Zero in polar night.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998), FAO Irrigation and Drainage Paper 56, equation 35.

    Examples
    --------
    Rio de Janeiro in May, in MJ/m²/day (example 10 of FAO-56):

    >>> float(angstrom_prescott(220 / 31, 10.895, 25.11).round(1))
    14.5
    """
    clearness = np.asarray(a) + np.asarray(b) * relative_sunshine(sunshine, day_length)
    return np.clip(clearness, 0, 1) * np.asarray(h0)


def relative_sunshine(sunshine: ArrayLike, day_length: ArrayLike) -> np.ndarray:
    """n/N within 0 to 1; zero where the sun does not rise."""
    day_length = np.asarray(day_length, float)
    return np.clip(np.asarray(sunshine, float) / np.where(day_length == 0, np.inf, day_length), 0, 1)


def default_at_height(elevation: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """FAO's a and b, raised for a height in metres.

    The clear sky a + b gains 0.02 per km (FAO-56, equation 37). The overcast sky a is taken to gain twice
    that, since part of the cloud lies below a high station, as well as part of the air.
    """
    gain = 2e-5 * np.asarray(elevation, float)
    return FAO_A + 2 * gain, FAO_B - gain
