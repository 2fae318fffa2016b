"""A dead sensor goes on writing numbers, each of which is possible on its own."""

import numpy as np

from solargrid._messages import (
    Phrase,
    advice,
    phrase,
    serious,
)
from solargrid._tmy.cleaning.rows import Rows
from solargrid._tmy.hours.calendar import DAY, HOUR
from solargrid._tmy.hours.notes import warn_and_note
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import RADIATION, REQUIRED

_STUCK = 2 * DAY  # fog can hold a reading in whole degrees for one day
_BECALMED = 7 * DAY  # a stiff anemometer may stand through a few calm days
_BRIGHT = 0.5  # of the light above the air; no overcast sky passes so much over a day


def remove_dead_sensors(rows: Rows, sun: Sun, notes: list[str]) -> None:
    for name, (dead, judged) in _dark_days(rows, sun).items():
        _remove(rows, name, dead, judged, phrase("zero for a whole day"), notes)
    stuck, judged = _stuck(rows, "temp", _STUCK), ~np.isnan(rows.values["temp"])
    _remove(rows, "temp", stuck, judged, phrase("unchanged for two days or more"), notes)
    if "wind" in rows.values:
        seized = _stuck(rows, "wind", _BECALMED) & (rows.values["wind"] == 0)
        rows.remove("wind", seized, phrase("zero for a week or more"), notes)


def _dark_days(rows: Rows, sun: Sun) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Rows of the days of zeros, and of the days on which there must have been light."""
    day, hour = (rows.start - rows.start[0] // DAY * DAY) // DAY, rows.into_year // HOUR
    high_sun, ghi = sun.height[hour] > 0.2, rows.values["ghi"]
    light = np.bincount(day, np.nan_to_num(ghi))
    above = np.bincount(day, sun.horizontal[hour] * ~np.isnan(ghi))
    expected = {"ghi": np.ones(len(light), bool), "dhi": light > 0, "dni": light > _BRIGHT * above}
    found = {}
    for name in RADIATION:
        if name in rows.values:
            present = ~np.isnan(rows.values[name])
            watched = expected[name] & (np.bincount(day, (high_sun & present) * rows.length) >= 3 * HOUR)
            dark = np.bincount(day, rows.values[name] > 0) == 0
            # One day that must have had light condemns the whole run of zeros around it.
            run = np.cumsum(~dark)
            dead = dark & (np.bincount(run, dark & watched)[run] > 0)
            found[name] = dead[day] & present, (watched | dead)[day] & present
    return found


def _stuck(rows: Rows, name: str, seconds: int) -> np.ndarray:
    values = rows.values[name]
    present = np.flatnonzero(~np.isnan(values))
    run = np.cumsum(np.diff(values[present], prepend=np.nan) != 0)
    stuck = np.zeros(len(values), bool)
    stuck[present] = np.bincount(run, rows.length[present])[run] >= seconds
    return stuck


def _remove(
    rows: Rows, name: str, dead: np.ndarray, judged: np.ndarray, reason: Phrase, notes: list[str]
) -> None:
    wanted = rows.wanted(name)
    # A column of placeholders is no use, but without a required one there would be no year at all.
    if name in REQUIRED and np.sum(dead & wanted) > np.sum(judged & wanted) / 2:
        kept = phrase("{variable} is mostly {reason}, and is kept.", variable=name, reason=reason)
        warn_and_note(serious("dead-sensor", kept, advice("Check that the column is the right one.")), notes)
    else:
        rows.remove(name, dead, reason, notes)
