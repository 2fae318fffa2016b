"""Global radiation from cloud cover."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from solargrid._bundled import bundled
from solargrid._units import WATT
from solargrid.radiation._geometry import monthly_extraterrestrial

CLEAR_SKY = 0.79  # Q0 / H0: the mean of the printed table, used beyond it
A, B = 0.38, 0.38

# The paper covers 10-20°N. One more step of its table on either side fades into the constants above.
_LATITUDES = np.array([5.0, 10.0, 15.0, 20.0, 25.0])
_A = np.array([A, 0.40, 0.39, 0.37, A])
# Printed as 317 W/m², which is 0.72 H0 where the other 35 cells are 0.77-0.81.
_AUGUST_AT_20N = 347.0


def berlyand(cloud: ArrayLike, lat: ArrayLike, *, a: ArrayLike | None = None, b: ArrayLike = B) -> np.ndarray:
    """Monthly mean global horizontal irradiation from cloud cover.

    ``Q = Q0 (1 − a n − b n²)``. From 10°N to 20°N the clear sky Q0 and the coefficient a come from the
    paper's tables, interpolated in latitude. South of 5°N and north of 25°N, Q0 = 0.79 H0 and a = 0.38.
    The two are blended in between. The table's 317 W/m² for August at 20°N is a misprint, read as 347.

    Parameters
    ----------
    cloud : n, the fraction of the sky covered, 0 to 1, with January to December on the last axis.
    lat : degrees north, with the shape of ``cloud`` less its last axis.
    a, b : coefficients to use in place of the published ones.

    Returns
    -------
    Q in kWh/m²/day, with the months on the last axis.

    References
    ----------
    Ba-raadi, Al-Saggaf and El-Mashjary, "A study on the possibility of using cloud accumulation variable
    for calculating the total quantity of solar radiation falling on the Yemeni terrain", equation 1 and
    tables 1 and 3, after Berlyand and Strokina (1980).

    Examples
    --------
    Kamaran in January, under 2.3 tenths of cloud, in W/m² as the paper prints it:

    >>> round(berlyand(0.23, 15)[0] * 1000 / 24)
    239
    """
    return berlyand_clearness(cloud, lat, a=a, b=b) * monthly_extraterrestrial(lat)


def berlyand_clearness(
    cloud: ArrayLike, lat: ArrayLike, *, a: ArrayLike | None = None, b: ArrayLike = B
) -> np.ndarray:
    """Q / H0 of `berlyand`, without the cost of the sun's geometry."""
    a = cloud_coefficient(lat)[..., None] if a is None else np.asarray(a)
    return np.clip(clear_sky_clearness(lat) * cloud_factor(cloud, a, np.asarray(b)), 0, 1)


def cloud_factor(cloud: ArrayLike, a: np.ndarray, b: np.ndarray | float = B) -> np.ndarray:
    """Q / Q0"""
    n = np.clip(cloud, 0, 1)
    return 1 - n * (a + b * n)


def cloud_coefficient(lat: ArrayLike) -> np.ndarray:
    return np.asarray(np.interp(np.asarray(lat, float), _LATITUDES, _A))


def clear_sky_clearness(lat: ArrayLike) -> np.ndarray:
    """Q0 / H0, with shape ``lat.shape + (12,)``."""
    lat = np.asarray(lat, float)
    return np.moveaxis(np.array([np.interp(lat, _LATITUDES, month) for month in _table().T]), 0, -1)


@cache
def _table() -> np.ndarray:
    """Q0 / H0 by (latitude, month)."""
    lat, month, watts = np.loadtxt(bundled("tables/yemen_clear_sky.csv"), delimiter=",", skiprows=1).T
    watts[(lat == 20) & (month == 8)] = _AUGUST_AT_20N
    cells = np.searchsorted(_LATITUDES, lat), month.astype(int) - 1
    table = np.full((len(_LATITUDES), 12), CLEAR_SKY)
    table[cells] = watts / WATT.per_kwh / monthly_extraterrestrial(_LATITUDES)[cells]
    return table
