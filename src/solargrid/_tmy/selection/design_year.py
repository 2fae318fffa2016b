"""The design year of Rahuma, Gmati and Al-Ruqaii: every hour from the year nearest that hour's mean."""

import numpy as np

from solargrid._errors import InputError
from solargrid._tmy.hours.calendar import HOURS, hour_label
from solargrid._tmy.hours.record import Hours, mean
from solargrid._tmy.hours.variables import Flag

LEAST_YEARS = 3


def rank_hours(record: Hours) -> np.ndarray:
    """Rows of the record from best to worst for each hour, as (years, 8760).

    The distance is |G - mean G| + |T - mean T| in W/m² and °C, unscaled, as the paper prints it.
    Of equals the earlier year wins.
    """
    candidate = _candidates(record)
    ghi, temp = (np.where(candidate, record.values[name], np.nan) for name in ("ghi", "temp"))
    distance = np.abs(ghi - mean(ghi, axis=0)) + np.abs(temp - mean(temp, axis=0))
    return np.argsort(distance.round(9), axis=0, kind="stable")  # NaN sorts last


def _candidates(record: Hours) -> np.ndarray:
    present = ~np.isnan(record.values["ghi"] + record.values["temp"])
    measured = present & (np.maximum(record.flags["ghi"], record.flags["temp"]) <= Flag.NIGHT)
    # The paper fills nothing, so interpolated values compete only where the hour would otherwise fail.
    candidate = np.where(measured.sum(axis=0) >= LEAST_YEARS, measured, present)
    short = np.flatnonzero(candidate.sum(axis=0) < LEAST_YEARS)
    if short.size:
        years = ", ".join(map(str, record.years[candidate[:, short[0]]])) or "no year"
        # The monthly methods need as many years, but not in every hour.
        other = ", or try --method sandia, which bears short gaps" if short.size < HOURS / 2 else ""
        raise InputError(
            f"The design year needs {LEAST_YEARS} years with GHI and temperature for every hour. Hours with "
            f"too few candidates: {short.size:,} of {HOURS:,}; the first is {hour_label(short[0])}, which "
            f"has {years}. Add years to the record{other}."
        )
    return candidate
