"""Which meanings to suggest for a column. A suggestion must fit the header's own unit and the values."""

from typing import Literal

import numpy as np

from solargrid._tables.words.meanings import Meaning, meaning, scaled, stated_unit
from solargrid._tables.words.text import column_option
from solargrid._tables.words.units import AMOUNTS, FACTORS, POWERS, RADIATION, RANGES, unit_label
from solargrid._tables.words.vocabulary import ideas

# The median of a column, in the library's units, anywhere that people live.
_USUAL = {"ghi": (1.8, 8.5), "dhi": (0.5, 4), "dni": (1, 11), "sunshine": (1.5, 14), "cloud": (0.1, 0.95)}
WORDS = {"ghi": "global radiation", "sunshine": "sunshine", "cloud": "cloud"}
_MONTH = 30.4  # days
Step = Literal["hour", "day", "month", "year"]  # what a row covers; "hour" also stands for less


def candidates(variable: str, step: Step) -> list[Meaning]:
    """The units in common use, commonest first."""
    totals = [] if step in ("hour", "day") else [step]
    if variable in RADIATION and step == "hour":
        return [Meaning(variable, unit) for unit in ("w_m2", "kw_m2", "kj_m2", "j_cm2", "mj_m2")]
    if variable in RADIATION:
        per_day = [
            Meaning(variable, unit, "day")
            for unit in ("kwh_m2", "mj_m2", "wh_m2", "j_cm2", "kj_m2", "j_m2", "cal_cm2")
        ]
        summed = [Meaning(variable, unit, period) for period in totals for unit in ("kwh_m2", "mj_m2")]
        return [*per_day[:2], Meaning(variable, "w_m2"), *per_day[2:], *summed]
    if variable == "sunshine":
        period = "" if step == "hour" else "day"
        hours, *finer = (Meaning(variable, unit, period) for unit in FACTORS[variable])
        return [hours, *(hours._replace(period=total) for total in totals), hours._replace(scale=0.1), *finer]
    tenths = [Meaning(variable, "c", scale=0.1)] if "c" in FACTORS[variable] else []
    return [Meaning(variable, unit) for unit in FACTORS[variable]] + tenths


def fitting(header: str, variable: str, values: np.ndarray, step: Step) -> list[Meaning]:
    """The meanings under which the values are believable; only the header's own unit, if it states one."""
    choices = candidates(variable, step)
    if own := stated_unit(header, variable):
        open_period = variable in AMOUNTS and own.unit not in POWERS and not own.period and step != "hour"
        periods = dict.fromkeys(("day", step)) if open_period else [own.period]
        choices = [own._replace(period=period) for period in periods]
    values = values[values > -99]
    if variable == "sunshine" and not own and not (values > 100).any():  # as likely a percentage of the day
        choices = [choice for choice in choices if choice == choices[0]]
    fits = [choice for choice in choices if len(values) and _fits(choice, values, step)]
    # Calories are now rare, and would cast doubt on every column in W/m².
    return [fit for fit in fits if fit.unit != "cal_cm2" or Meaning(variable, "w_m2") not in fits]


def for_unitless(header: str, values: np.ndarray, step: Step) -> list[Meaning]:
    """The choices for a header that names its variable and no unit."""
    if not (found := meaning(header)):
        return []
    # To some services insolation is radiation, and to others sunshine.
    variables = [found.variable] + ["sunshine"] * ("insolation" in ideas(header))
    return [c._replace(origin=found.origin) for v in variables for c in fitting("", v, values, step)]


def _fits(found: Meaning, values: np.ndarray, step: Step) -> bool:
    means = scaled(values, found) / {"month": _MONTH, "year": 365}.get(found.period, 1)
    middle, top = np.quantile(means, [0.5, 0.98])
    if step == "hour" and found.variable in RADIATION:  # by the brightest hours, in W/m²
        return bool(500 < top * 1000 / (24 if found.unit in POWERS else 1) < 1400)
    if step == "hour" and found.variable == "sunshine":
        return bool(0.15 < top < 1.01)
    if found.variable == "cloud" and step == "hour":
        return bool(0.8 < top < 1.13)
    low, high = _USUAL.get(found.variable, RANGES[found.variable])
    if found.variable in ("temp", "tmax", "tmin"):
        low, high = -25, 45
    return bool(low <= middle <= high and top <= RANGES[found.variable][1] * 1.13)


def _label(found: Meaning) -> str:
    return "tenths of " * (found.scale == 0.1) + unit_label(found.unit, found.period)


def described(found: Meaning) -> str:
    return f"{WORDS[found.variable]} in {_label(found)}"


def offer(header: str, choices: list[Meaning]) -> str:
    """The end of a sentence that starts with "Add". Only a single choice comes ready to paste."""
    if len(choices) == 1:
        return f"{column_option(header, choices[0].name)} for {_label(choices[0])}"
    named = ", or ".join(f"={choice.name} for {_label(choice)}" for choice in choices)
    return f"{column_option(header, 'MEANING')}" + (f", with {named}" if named else ", with its unit")


def remedy(header: str, choices: list[Meaning]) -> str:
    """For a column whose unit is unknown or wrong."""
    ignore = column_option(header, "ignore")
    if not choices:
        return f"Its values fit no usual unit: correct them, or leave it out with {ignore}."
    return f"Add {offer(header, choices)}; or leave it out with {ignore}."
