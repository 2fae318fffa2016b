"""The monthly yield of fixed crystalline modules on open racks, by pvlib's models.

Those models take the light of a moment, and are not linear in it. So a month's daylight is replaced by a
dim and a bright level that have the mean and the variance of its hours, and the models run on both.
"""

from functools import cache, lru_cache

import numpy as np

from solargrid.radiation._beam import afternoons, by_month, ratio
from solargrid.radiation._tilt import TILTS, Exposure, Sky, on_ladder, open_plane

# PVWatts's defaults, in per cent, less its 3 for outages and its 3 for trees and buildings. The rows' shade
# is what it computes at its default ground cover of 0.3, on average over five typical years.
LOSSES = {
    "soiling": 2,
    "shade of rows": 1.4,
    "mismatch": 2,
    "wiring": 2,
    "connections": 0.5,
    "early degradation": 1.5,
    "nameplate": 1,
}
DEFAULT_LOSSES = round(100 - 100 * float(np.prod([1 - loss / 100 for loss in LOSSES.values()])), 1)
INVERTER = 0.96  # efficiency, at a rating equal to the modules'
# PVWatts's standard module on an open rack: change in power per °C, nominal cell °C, and efficiency.
PER_DEGREE, NOCT, EFFICIENCY = -0.0037, 45, 0.19
WIND = 3.5  # m/s at 10 m, by day
_COATING = 1.3  # the refractive index of the glass's anti-reflective layer
# How silicon answers the redder light of a low sun: De Soto's polynomial in air mass.
_SPECTRUM = {"A0": 0.918093, "A1": 0.086257, "A2": -0.024459, "A3": 0.002816, "A4": -0.000126}
_DIM = 0.4  # the dim level, against the mean
_CLOUDLESS = 0.72  # K


def pv_yield(
    sky: Sky,
    tilt: np.ndarray,
    air: np.ndarray,
    metres: np.ndarray,
    losses: float,
    terrain: Exposure | None = None,
) -> np.ndarray:
    """kWh/kWp/day (n, 12), from tilts and heights (n,), air temperatures (n, 12) and losses in %."""
    import pvlib

    plane = open_plane(sky.lat, tilt).behind(terrain)
    entering, peak = np.split(on_ladder(_beam_on_glass, sky.lat, tilt), 2, axis=1)
    sunward, scattered = sky.sunward * plane.sun, sky.scattered(plane)
    tilts, *shares = _diffuse_on_glass()
    of_sky, of_ground = (np.interp(tilt[:, None], tilts, share) for share in shares)
    through = plane._replace(
        sky=plane.sky * of_sky, band=plane.band * of_sky, ground=plane.ground * of_ground
    )
    absorbed = ratio(sunward * entering + sky.scattered(through), sunward + scattered)
    air_mass = pvlib.atmosphere.alt2pres(metres[:, None]) / 101325 / np.maximum(sky.sun.height, 0.2)
    absorbed *= pvlib.spectrum.spectral_factor_sapm(air_mass, _SPECTRUM)
    # The sunny hours are warmer than the mean by a quarter of the daily range, which is (K / 0.17)².
    warm = air + (np.minimum(sky.clearness, _CLOUDLESS) / 0.17) ** 2 / 4
    total = np.zeros_like(sky.ghi)
    for watts, hours in _levels(sky, sunward, scattered, peak):
        cells = pvlib.temperature.noct_sam(watts, warm, WIND, NOCT, EFFICIENCY)
        direct = pvlib.pvsystem.pvwatts_dc(watts * absorbed, cells, 1, PER_DEGREE) * (1 - losses / 100)
        total += hours * pvlib.inverter.pvwatts(direct, 1 / INVERTER, INVERTER)
    return total


def _levels(
    sky: Sky, sunward: np.ndarray, scattered: np.ndarray, peak: np.ndarray
) -> list[tuple[np.ndarray, np.ndarray]]:
    """The dim and the bright level: W/m² on the plane, and hours a day."""
    hours = sky.sun.day_length
    mean = ratio(sunward + scattered, hours)
    # The beam comes in the sunny share of the hours, by Suehrcke's law. The diffuse follows a sine.
    sunny = np.clip((sky.clearness / _CLOUDLESS) ** 2, 0.1, 1)
    beam, diffuse = sunward * np.sqrt(peak), scattered * np.sqrt(ratio(np.full(1, np.pi**2 / 8), hours))
    squares = (beam + diffuse) ** 2 + beam**2 * (1 / sunny - 1)
    variance, gap = np.maximum(ratio(squares, hours) - mean**2, 0), (1 - _DIM) * mean
    bright = hours * ratio(gap**2, gap**2 + variance)
    return [(1000 * _DIM * mean, hours - bright), (1000 * (mean + ratio(variance, gap)), bright)]


@lru_cache(maxsize=512)
def _beam_on_glass(lat: float) -> np.ndarray:
    """By tilt: each month's share of the beam that is not reflected, then ∫ beam² / (∫ beam)² in 1/h."""
    sun = afternoons(lat)
    cosine = sun.on_plane(TILTS[:, None, None], lat)
    light = sun.beam * cosine
    total = by_month(light)
    entering, squares = by_month(light * unreflected(cosine)), by_month(ratio(light**2, sun.hours))
    return np.hstack([ratio(entering, total), ratio(squares, total**2)])


def unreflected(cosine: np.ndarray) -> np.ndarray:
    """The share of a beam that enters the glass, by the cosine of incidence."""
    import pvlib

    angles = np.degrees(np.arccos(np.linspace(0, 1, 201)))
    return pvlib.iam.physical(angles, n_ar=_COATING)[(cosine * 200 + 0.5).astype(int)]


@cache
def _diffuse_on_glass() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Tilts, and at each the shares of the sky's and the ground's light that enter the glass."""
    import pvlib

    tilts = np.linspace(0, 90, 7)
    shares = pvlib.iam.marion_diffuse("physical", tilts, n_ar=_COATING)
    return tilts, shares["sky"], shares["ground"]
