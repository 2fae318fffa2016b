"""Global, beam and diffuse radiation from a clear-sky model and sunshine duration."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solargrid._units import DAYS_IN_MONTH
from solargrid.radiation import _geometry as sun
from solargrid.radiation._angstrom import relative_sunshine

SEA_LEVEL_PRESSURE = 1013.25  # hPa
_OVERCAST = 0.32  # the share of clear-sky light that passes through cloud
# Four days of each month and 16 Gauss points from noon to sunset are within 0.1 % of a sum by minutes.
_DAYS = (np.cumsum(DAYS_IN_MONTH) + 0.5)[:, None] - DAYS_IN_MONTH[:, None] * (np.arange(4) + 0.5) / 4
_POINTS = 16


class Components(NamedTuple):
    """Irradiation on the horizontal, kWh/m²/day. ``ghi = beam + diffuse``."""

    ghi: np.ndarray
    beam: np.ndarray
    diffuse: np.ndarray


def bird_hulstrom(
    sunshine: ArrayLike,
    temp: ArrayLike,
    rh: ArrayLike,
    lat: ArrayLike,
    *,
    pressure: ArrayLike = SEA_LEVEL_PRESSURE,
    aod380: ArrayLike = 0.35,
    aod500: ArrayLike = 0.27,
    albedo: ArrayLike = 0.2,
) -> Components:
    """Monthly mean global, beam and diffuse irradiation from sunshine, temperature and humidity.

    Bird and Hulstrom's clear sky (``pvlib.clearsky.bird``, ozone 0.3 cm, forward scattering 0.84) is
    integrated through the day to beam normal I, beam horizontal B and diffuse D. With s = n/N,

    ``beam = s B`` and ``diffuse = s D + 0.32 (1 − s) (I + D)``.

    The cloudy term has beam *normal*, as in the paper. Under a very low sun it would exceed H0, so the
    sum is held to H0.

    Parameters
    ----------
    sunshine : n, hours per day. This and all but ``lat`` have January to December on the last axis.
    temp : mean air temperature, °C.
    rh : mean relative humidity, %.
    lat : degrees north, with the shape of ``sunshine`` less its last axis.
    pressure : at the station's height, not reduced to sea level, hPa.
    aod380, aod500 : aerosol optical depth at 380 and 500 nm.
    albedo : of the ground.

    Returns
    -------
    A named tuple ``(ghi, beam, diffuse)``, each on the horizontal, in kWh/m²/day.

    References
    ----------
    Bird and Hulstrom (1981), SERI/TR-642-761, as applied to Isfahan by Hejazizadeh, Karbalaei and
    Karbalaei (2018).

    Examples
    --------
    Isfahan in June, in MJ/m²/day:

    >>> result = bird_hulstrom(11.63, 26.5, 25, 32.617, pressure=840)
    >>> round(result.ghi[5] * 3.6)
    27
    """
    water = precipitable_water(temp, rh)
    normal, beam, diffuse = clear_sky_day(lat, water, pressure, aod380, aod500, albedo)
    s = relative_sunshine(sunshine, sun.monthly_day_length(lat))
    ghi = s * (beam + diffuse) + _OVERCAST * (1 - s) * (normal + diffuse)
    ghi = np.minimum(ghi, sun.monthly_extraterrestrial(lat))
    beam = np.minimum(s * beam, ghi)
    return Components(ghi, beam, ghi - beam)


def precipitable_water(temp: ArrayLike, rh: ArrayLike) -> np.ndarray:
    """Leckner's formula, in cm."""
    kelvin = np.asarray(temp, float) + 273.15
    return 0.493 * np.asarray(rh, float) / 100 * np.exp(26.23 - 5416 / kelvin) / kelvin


def station_pressure(elevation: ArrayLike, sea_level: ArrayLike = SEA_LEVEL_PRESSURE) -> np.ndarray:
    """Pressure in hPa at a height in metres, in the standard atmosphere."""
    return np.asarray(sea_level) * (1 - 2.25577e-5 * np.asarray(elevation, float)) ** 5.25588


def clear_sky_day(
    lat: ArrayLike,
    water: ArrayLike,
    pressure: ArrayLike,
    aod380: ArrayLike,
    aod500: ArrayLike,
    albedo: ArrayLike,
) -> list[np.ndarray]:
    """Monthly means of clear-sky beam normal, beam horizontal and diffuse, kWh/m²/day."""
    from pvlib import atmosphere, clearsky

    def spread(monthly: ArrayLike) -> np.ndarray:
        return np.asarray(monthly, float)[..., None, None]

    # The axes are (..., month, day, time of day).
    lat, days = spread(lat)[..., None], _DAYS[..., None]
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS)
    phi, delta, sunset = np.radians(lat), sun.declination(days), sun.sunset_angle(lat, days)
    height = np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.cos(sunset * (nodes + 1) / 2)
    # pvlib gives NaN at night. In polar night the day has no length, so any finite value will do.
    zenith = np.degrees(np.arccos(np.clip(height, 1e-9, 1)))
    sky = clearsky.bird(
        zenith,
        atmosphere.get_relative_airmass(zenith, "kasten1966"),
        spread(aod380),
        spread(aod500),
        spread(water),
        ozone=0.3,
        pressure=spread(pressure) * 100,
        dni_extra=sun.SOLAR_CONSTANT * sun.eccentricity(days),
        asymmetry=0.84,
        albedo=spread(albedo),
    )
    hours = 24 / np.pi * sunset * weights / 2
    return [(sky[part] * hours).sum(-1).mean(-1) for part in ("dni", "direct_horizontal", "dhi")]
