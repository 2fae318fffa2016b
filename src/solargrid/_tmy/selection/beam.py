"""Give a design year back the beam that its choice of hours loses.

An hour near the mean is half cloudy, and has little beam; a real month's comes from its clear hours. So for
each hour of the day in each month, the days are ranked by their share of beam, and take the record's own
distribution of beam in that order. What a day's light is too dim to hold passes to the next. Beam plus
diffuse stays as it is in every hour.

The right mean alone would not do. Beam spread evenly heats a module less and makes every sky look hazy, and
PVWatts then gives up to 5 % too much.
"""

import numpy as np

from solargrid._tmy.hours.calendar import HOURS, MONTH_HOURS
from solargrid._tmy.hours.derive import LOWEST_BEAM
from solargrid._tmy.hours.record import Hours, mean
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import Flag

_CLEAR = 0.9  # the quantile of beam above which the record's hours show what a clear sky gives
_LEAST_DAYS = 15  # of measurements, for them to replace Erbs's model
_SENSOR_ERROR = 0.02  # a month's measured beam is not altered for less


def restore_beam(year: Hours, record: Hours, sun: Sun) -> None:
    """Both have DNI and DHI wherever they have GHI."""
    cosine = sun.beam_cosine
    beam, usual = (hours.values["dni"] * cosine for hours in (year, record))
    light, usual_light = beam + year.values["dhi"], usual + record.values["dhi"]
    measured, restored = _is_measured(record), beam.copy()
    changed = (cosine > LOWEST_BEAM) & (light > 0)
    for month in MONTH_HOURS:
        for hour in range(24):
            days = np.arange(HOURS)[month][hour::24]
            if (days := days[changed[days]]).size:
                past = _like_measured(
                    usual[:, days], usual_light[:, days], sun.horizontal[days], measured[:, days]
                )
                highest = np.nanmax(past / cosine[days]) * cosine[days]
                restored[days] = _shared(beam[days], light[days], past, usual_light[:, days], highest)
        before, after = beam[month].sum(), restored[month].sum()
        if _is_measured(year)[month][changed[month]].any() and abs(before - after) <= _SENSOR_ERROR * after:
            changed[month] = False
    dni = np.minimum(restored / np.maximum(cosine, LOWEST_BEAM), sun.normal * sun.up)
    for name, values in {"dni": dni, "dhi": np.maximum(light - dni * cosine, 0)}.items():
        year.drop(name, changed)
        year.fill(name, values, Flag.DERIVED)


def _shared(
    beam: np.ndarray, light: np.ndarray, past: np.ndarray, past_light: np.ndarray, highest: np.ndarray
) -> np.ndarray:
    """The new beam of each day. The record's arrays are (years, days), and the others (days,)."""
    if not np.nansum(past):
        return np.zeros_like(beam)
    share = mean(past, axis=0).sum() / mean(past_light, axis=0).sum()
    clear = past >= np.nanquantile(past[past > 0], _CLEAR)
    room = np.minimum(light * max(past[clear].sum() / past_light[clear].sum(), share), highest)
    order = np.argsort(-beam / light, kind="stable")
    # As running sums from the sunniest day down: the beam that is due, and the most that fits.
    falling = np.cumsum([0, *np.sort(past[~np.isnan(past)])[::-1]])
    due = np.interp(np.linspace(0, 1, len(beam) + 1), np.linspace(0, 1, len(falling)), falling)
    due *= share * light.sum() / due[-1]
    fits = np.cumsum([0, *room[order]])
    due = np.maximum(due, due[-1] - (fits[-1] - fits))  # leave no more than the dimmer days can hold
    return np.diff(fits + np.minimum.accumulate(np.minimum(due - fits, 0)))[np.argsort(order)].clip(0)


def _like_measured(beam: np.ndarray, light: np.ndarray, top: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """Where only some years have beam or diffuse, the others take their share under as clear a sky."""
    measured = measured & (light > 0)
    if measured.sum() < _LEAST_DAYS:
        return beam
    clearness, shares = light / top, beam[measured] / light[measured]
    return np.where(
        measured, beam, light * np.interp(clearness, np.sort(clearness[measured]), np.sort(shares))
    )


def _is_measured(hours: Hours) -> np.ndarray:
    return (hours.flags["dni"] == Flag.MEASURED) | (hours.flags["dhi"] == Flag.MEASURED)
