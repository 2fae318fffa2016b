"""Find a year in which one variable departs from the other years."""

import numpy as np
import pandas as pd

from solargrid._messages import (
    Notice,
    Option,
    advice,
    phrase,
    serious,
)
from solargrid._tmy.hours.record import Hours, mean, monthly_means
from solargrid._tmy.hours.variables import VARIABLES

# The least departure worth a warning, however alike the other years: a few times a good sensor's error.
_LEAST_PERCENT = {"ghi": 8, "dhi": 15, "dni": 15, "wind": 20, "sunshine": 15, "cloud": 25}
_LEAST_UNITS = {"temp": 1.5, "dewpoint": 2.5, "rh": 8, "pressure": 5}
_SPREADS = 3.5  # the usual cut for a score built on the median absolute deviation
_LEAST_MONTHS = 6


def departing_years(record: Hours) -> list[Notice]:
    """One for each variable and year that stands apart."""
    findings = []
    for name, least in (_LEAST_PERCENT | _LEAST_UNITS).items():
        if name not in record.values:
            continue
        anomaly = _anomalies(monthly_means(record.values[name]), relative=name in _LEAST_PERCENT)
        anomalies = pd.Series(anomaly, record.years).dropna()
        for year in anomalies.index if len(anomalies) >= 3 else ():
            others = anomalies.drop(year)
            departure = anomalies[year] - others.median()
            if name in _LEAST_PERCENT:  # of the other years, which may themselves lie off the median year
                departure /= max(1 + others.median() / 100, 0.01)
            spread = 1.4826 * (others - others.median()).abs().median()
            if abs(departure) > max(least, _SPREADS * spread):
                findings.append(_finding(name, int(year), departure))
    return findings


def _finding(name: str, year: int, departure: float) -> Notice:
    unit = "%" if name in _LEAST_PERCENT else phrase("points") if name == "rh" else VARIABLES[name].unit
    size = phrase("{size:.1f} {unit}", size=abs(departure), unit=unit)
    if departure > 0:
        fact = phrase(
            "{variable} in {year} is {size} above the other years.", variable=name, year=year, size=size
        )
    else:
        fact = phrase(
            "{variable} in {year} is {size} below the other years.", variable=name, year=year, size=size
        )
    exclude = Option(f"--exclude {name}:{year}", f"exclude={{{name!r}: {year}}}")
    return serious(
        "departing-year", fact, advice("If the sensor was at fault, add {exclude}.", exclude=exclude)
    )


def _anomalies(monthly: np.ndarray, *, relative: bool) -> np.ndarray:
    """Each year against the median year, over the months it has, so that a part year is judged fairly."""
    usual = np.where(np.isnan(monthly), np.nan, pd.DataFrame(monthly).median().to_numpy())
    difference, level = mean(monthly - usual, axis=1, least=_LEAST_MONTHS), mean(usual, axis=1)
    return 100 * difference / np.where(level > 0, level, np.nan) if relative else difference
