"""Wind for the hours that have none. SAM would take them as dead calm, and overheat its modules."""

from collections.abc import Sequence

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import Notice, Option, advice, phrase, serious
from solargrid._tmy.hours.calendar import HOURS, MONTH_OF_HOUR
from solargrid._tmy.hours.record import mean

DEFAULT_WIND = 2.5  # m/s; what EnergyPlus assumes, so that all simulators see the same
_LEAST_DAYS = 28  # of an hour of the day, for its mean to be worth more than the default
_FASTEST = 30  # m/s; no place has such a mean


def monthly_wind(given: float | Sequence[float]) -> np.ndarray:
    """The user's speed, or twelve of them, for each hour of the year."""
    try:
        speeds = np.asarray(given, float).ravel()
    except (TypeError, ValueError):
        speeds = np.zeros(0)
    if len(speeds) not in (1, 12) or not ((speeds >= 0) & (speeds <= _FASTEST)).all():
        raise InputError(
            f"--wind cannot be {given!r}. Give one mean speed, such as 3.5, or twelve from January on, in "
            f"m/s from 0 to {_FASTEST}."
        )
    return np.broadcast_to(speeds, 12)[MONTH_OF_HOUR]


def assumed_wind(wind: np.ndarray) -> tuple[np.ndarray, Notice]:
    """For a year with gaps: its own mean for each hour of the day, or else the default."""
    count, usual = int(np.isnan(wind).sum()), mean(wind.reshape(365, 24), axis=0, least=_LEAST_DAYS)
    if count < HOURS and not np.isnan(usual).all():
        speeds = np.tile(np.where(np.isnan(usual), np.nanmean(usual), usual), 365)
        fact = phrase(
            "Hours without wind: {count:,}. They get the mean of the other days, and are flagged as assumed.",
            count=count,
        )
    else:
        speeds = np.full(HOURS, DEFAULT_WIND)
        fact = phrase(
            "Hours without wind: {count:,}. They get a default of {speed:g} m/s, and are flagged as assumed.",
            count=count,
            speed=DEFAULT_WIND,
        )
    example = Option("--wind 3.5", "wind=3.5")
    remedy = advice("If you know the site's mean speed at 10 m, add it, as in {wind}.", wind=example)
    return speeds, serious("wind-assumed", fact, remedy)


def unused_wind() -> Notice:
    option = Option("--wind", "the argument wind")
    return serious(
        "wind-unused", phrase("The record has wind for every hour, so {wind} is not used.", wind=option)
    )
