"""Global radiation from the daily range of temperature."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

INLAND = 0.16


def hargreaves(tmax: ArrayLike, tmin: ArrayLike, h0: ArrayLike, *, a: ArrayLike = INLAND) -> np.ndarray:
    """Global horizontal irradiation from temperature extremes, for a day or as a monthly mean.

    ``H = a H0 √(Tmax − Tmin)``, kept within 0 to H0.

    Parameters
    ----------
    tmax, tmin : daily maximum and minimum of air temperature, or their monthly means, °C.
    h0 : H0, irradiation at the top of the atmosphere, kWh/m²/day.
    a : the coefficient kRs of FAO-56, in °C^-0.5: 0.16 inland and 0.19 on a coast.

    Returns
    -------
    H in the unit of ``h0``. NaN where ``tmax`` is below ``tmin``.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998), FAO Irrigation and Drainage Paper 56, equation 50,
    after Hargreaves and Samani (1982).

    Examples
    --------
    Lyon in July, in MJ/m²/day (example 15 of FAO-56):

    >>> float(hargreaves(26.6, 14.8, 40.6).round(1))
    22.3
    """
    return np.clip(np.asarray(a) * root_range(tmax, tmin), 0, 1) * np.asarray(h0)


def root_range(tmax: ArrayLike, tmin: ArrayLike) -> np.ndarray:
    span = np.asarray(tmax, float) - np.asarray(tmin, float)
    return np.sqrt(np.where(span >= 0, span, np.nan))
