"""How well the typical year keeps the record's means, extremes and changes."""

import numpy as np
import xarray as xr

from solargrid._tmy.hours.calendar import HOURS, MONTH_DAYS
from solargrid._tmy.hours.record import Hours, mean
from solargrid._tmy.hours.sun import Sun
from solargrid._units import MONTH_WEIGHTS

# A typical year further than this from the long-term mean is reported.
GHI_TOLERANCE = 2.0  # %
DNI_TOLERANCE = 5.0  # %
TEMP_TOLERANCE = 0.4  # °C


def annual_misses(year: xr.Dataset) -> tuple[float, float]:
    """Typical less long-term annual mean: GHI in per cent, temperature in °C."""
    ghi, ghi_usual, temp, temp_usual = (
        float(year[f"{name}_{kind}"].to_numpy() @ MONTH_WEIGHTS)
        for name in ("ghi", "temp")
        for kind in ("typical", "long_term")
    )
    return 100 * (ghi / ghi_usual - 1) if ghi_usual else 0.0, temp - temp_usual


def dni_miss(year: Hours, usual: np.ndarray) -> float:
    """Typical less long-term annual DNI in per cent. ``usual`` is by month."""
    annual = float(usual @ MONTH_WEIGHTS)
    return 100 * (float(year.values["dni"].mean()) / annual - 1) if annual else 0.0


def variability(hours: Hours) -> dict[str, float]:
    """The same measures for a record and for a typical year; counts are per year."""
    ghi, temp = (hours.values[name].reshape(-1, HOURS) for name in ("ghi", "temp"))
    daily = ghi.reshape(-1, 365, 24).sum(axis=2) / 1000
    about_month = np.hstack([daily[:, d] - mean(daily[:, d].ravel(), axis=0) for d in MONTH_DAYS])
    return {
        "Hours above 700 W/m²": HOURS * _usual(np.where(np.isnan(ghi), np.nan, ghi > 700)),
        "Hours below 0 °C": HOURS * _usual(np.where(np.isnan(temp), np.nan, temp < 0)),
        "Hottest 1 % of hours, above °C": float(np.nanpercentile(temp, 99)),
        "Coldest 1 % of hours, below °C": float(np.nanpercentile(temp, 1)),
        "Spread of daily GHI, kWh/m²": _usual(about_month**2) ** 0.5,
        "Hour-to-hour change of GHI, W/m²": _usual(np.abs(np.diff(ghi))),
        "Hour-to-hour change of temperature, °C": _usual(np.abs(np.diff(temp))),
    }


def _usual(values: np.ndarray) -> float:
    """The mean over years first, so that a part year does not tilt the seasons."""
    return float(mean(mean(values, axis=0), axis=0))


def closure(year: Hours, sun: Sun) -> float:
    """By how many per cent DHI + DNI cos z exceeds GHI over the year."""
    ghi, parts = year.values["ghi"].sum(), (year.values["dhi"] + year.values["dni"] * sun.beam_cosine).sum()
    return float(100 * (parts / ghi - 1)) if ghi else 0.0
