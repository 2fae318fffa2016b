"""Put the chosen hours together: fill what they lack, and smooth the joins between months."""

import numpy as np

from solargrid._errors import InputError
from solargrid._tmy.hours.calendar import HOURS, MONTH_HOURS, hour_label
from solargrid._tmy.hours.derive import complete_humidity, split_radiation, standard_pressure
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import DEPENDENT, REQUIRED, Flag
from solargrid._units import is_leap

JOIN_HOURS = 6
_EVERY_HOUR = np.arange(HOURS)


def assemble(record: Hours, ranking: np.ndarray, sun: Sun, elevation: float, *, monthly: bool) -> Hours:
    """Take every variable from the best year of each hour, and what that lacks from the next best."""
    best = ranking[0]
    year = Hours(
        record.years[best],
        {name: values[best, _EVERY_HOUR] for name, values in record.values.items()},
        {name: flags[best, _EVERY_HOUR] for name, flags in record.flags.items()},
    )
    for name in year.values:
        if name not in DEPENDENT:
            year.fill(name, _next_best(record.values[name], ranking), Flag.OTHER_YEAR)
    _require_every_hour(year)
    for name, leader in DEPENDENT.items():
        if name in year.values:
            year.drop(name, np.isin(year.flags[leader], (Flag.INTERPOLATED, Flag.OTHER_YEAR)))
    if "dhi" in record.values and not monthly:
        # As the paper does with its excluded year: diffuse comes from the years that remain.
        diffuse = np.minimum(_next_best(record.values["dhi"], ranking), year.values["ghi"])
        year.fill("dhi", np.where(np.isnan(year.get("dni")), diffuse, np.nan), Flag.OTHER_YEAR)
    split_radiation(year, sun)
    complete_humidity(year)
    year.fill("pressure", standard_pressure(elevation), Flag.DERIVED)
    if monthly:
        smooth_joins(year)
    return year


def _next_best(values: np.ndarray, ranking: np.ndarray) -> np.ndarray:
    ranked = np.take_along_axis(values, ranking, axis=0)
    return ranked[np.argmax(~np.isnan(ranked), axis=0), _EVERY_HOUR]


def _require_every_hour(year: Hours) -> None:
    for name in REQUIRED:
        empty = np.flatnonzero(np.isnan(year.values[name]))
        if empty.size:
            raise InputError(
                f"No year of the record has {name} for {empty.size:,} hours of the year, the first being "
                f"{hour_label(empty[0])}. Add a year that has them."
            )


def smooth_joins(year: Hours) -> None:
    """Spread the jump at each join over six hours either side; the night keeps its own shape."""
    for month, hours in enumerate(MONTH_HOURS[1:], start=2):
        before, after = year.years[hours.start - 1 : hours.start + 1]
        if before == after and not (month == 3 and is_leap(after)):
            continue  # these days really did follow each other
        window = slice(hours.start - JOIN_HOURS, hours.start + JOIN_HOURS)
        for name in ("temp", "dewpoint", "wind", "pressure"):
            if name in year.values:
                _spread_jump(year.values[name][window], year.flags[name][window])
        if "wind" in year.values:
            year.values["wind"][window] = np.maximum(year.values["wind"][window], 0)
        if "dewpoint" in year.values:
            dewpoint = year.values["dewpoint"][window]
            np.minimum(dewpoint, year.values["temp"][window], out=dewpoint)
            year.drop("rh", _EVERY_HOUR[window])
    complete_humidity(year)


def _spread_jump(values: np.ndarray, flags: np.ndarray) -> None:
    left, across, right = np.diff(values[JOIN_HOURS - 2 : JOIN_HOURS + 2])
    jump = across - (left + right) / 2  # beyond what the weather was doing anyway
    if abs(jump) > 1e-9:
        ramp = np.arange(1, JOIN_HOURS + 1) / (2 * JOIN_HOURS + 1)
        values += jump * np.concatenate([ramp, -ramp[::-1]])
        flags[~np.isnan(values)] = Flag.SMOOTHED
