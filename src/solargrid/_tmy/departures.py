"""Find a year in which one variable departs from the other years, and leave it out when asked."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._tmy.record import Hours, mean, monthly_means
from solargrid._tmy.variables import VARIABLES

Exclusions = Mapping[str, int | Iterable[int]]

# The least departure worth a warning, however alike the other years: a few times a good sensor's error.
_LEAST_PERCENT = {"ghi": 8, "dhi": 15, "dni": 15, "wind": 20, "sunshine": 15, "cloud": 25}
_LEAST_UNITS = {"temp": 1.5, "dewpoint": 2.5, "rh": 8, "pressure": 5}
_SPREADS = 3.5  # the usual cut for a score built on the median absolute deviation
_LEAST_MONTHS = 6


def departing_years(record: Hours) -> list[str]:
    """One sentence for each variable and year that stands apart."""
    findings = []
    for name, least in (_LEAST_PERCENT | _LEAST_UNITS).items():
        if name not in record.values:
            continue
        anomaly = _anomalies(monthly_means(record.values[name]), relative=name in _LEAST_PERCENT)
        anomalies = pd.Series(anomaly, record.years).dropna()
        for year in anomalies.index if len(anomalies) >= 3 else ():
            others = anomalies.drop(year)
            departure = anomalies[year] - others.median()
            spread = 1.4826 * (others - others.median()).abs().median()
            if abs(departure) > max(least, _SPREADS * spread):
                unit = "%" if name in _LEAST_PERCENT else VARIABLES[name].unit.replace("%", "points")
                side = "above" if departure > 0 else "below"
                findings.append(
                    f"{name} in {year} is {abs(departure):.1f} {unit} {side} the other years. "
                    f"If the sensor was at fault, add --exclude {name}:{year}."
                )
    return findings


def _anomalies(monthly: np.ndarray, *, relative: bool) -> np.ndarray:
    """Each year against the median year, over the months it has, so that a part year is judged fairly."""
    usual = np.where(np.isnan(monthly), np.nan, pd.DataFrame(monthly).median().to_numpy())
    difference, level = mean(monthly - usual, axis=1, least=_LEAST_MONTHS), mean(usual, axis=1)
    return 100 * difference / np.where(level > 0, level, np.nan) if relative else difference


def exclude_years(record: Hours, exclude: Exclusions, notes: list[str]) -> None:
    if not isinstance(exclude, Mapping):
        raise InputError(f"exclude cannot be {exclude!r}. Give variables and years, as in {{'dhi': [2008]}}.")
    columns = {variable.column: name for name, variable in VARIABLES.items()}
    for key, given in exclude.items():
        name = columns.get(key, key)
        if name != "all" and name not in record.values:
            raise InputError(
                f"Cannot exclude {key!r}: the record has {', '.join(record.values)}; or say all."
            )
        years = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        for year in years:
            if year not in record.years.tolist():
                held = ", ".join(map(str, record.years))
                raise InputError(f"Cannot exclude {key} in {year!r}: the record's years are {held}.")
        for each in record.values if name == "all" else [name]:
            record.drop(each, np.isin(record.years, years))
        notes.append(f"Excluded as asked: {name} in {', '.join(map(str, years))}.")
