"""What to tell the user of a misreading. A unit is offered only where no other fits."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from solargrid._messages import Notice, Option, Phrase, advice, phrase, serious
from solargrid._messages.common import month_name
from solargrid._stations.climate.misreadings import Misreading
from solargrid._stations.records.rows import Sites
from solargrid._stations.wording import some
from solargrid._tables import FACTORS, column_option

_DAYS = {"": 1.0, "day": 1.0, "month": 30.4, "year": 365.0}
_USUAL_UNITS = ("kwh_m2", "mj_m2", "w_m2", "wh_m2", "j_cm2", "cal_cm2", "kj_m2", "h", "min")
_FITS = 1.35  # a unit must bring the values within this factor of the climate's
_PERCENT = (0.12, 0.42)  # of the climate's sunshine, where a percentage is read as hours a month
_HIJRI_SHIFT = (9, 10)  # Farvardin, the first month, begins on 21 March
_WORDS = {
    "ghi": phrase("radiation"),
    "dhi": phrase("diffuse radiation"),
    "sunshine": phrase("sunshine"),
    "temp": phrase("mean temperature"),
    "tmax": phrase("maximum temperature"),
    "tmin": phrase("minimum temperature"),
}
_SCALES = {
    "fahrenheit": (phrase("in degrees Fahrenheit (°F), but was read as °C"), {"c": "f"}),
    "celsius": (phrase("in °C, but was read as degrees Fahrenheit"), {"f": "c"}),
    "tenths": (phrase("in tenths of a degree, but was read as whole degrees"), {"c": "tenths_c"}),
}


def misreading_notices(
    misreadings: Sequence[Misreading], sites: Sites, columns: Mapping[str, str], longest: str, kept: Phrase
) -> Iterator[Notice]:
    """``columns`` gives each header's standard name; ``longest`` is a row's span: day, month or year."""
    for each in _joined(misreadings):
        at = some([sites.label(site) for site in each.sites])
        where = (
            phrase("in the whole table")
            if each.everywhere and len(each.sites) > 1
            else phrase("at {stations}", stations=at)
        )
        what = _WORDS[each.variables[0]] if len(each.variables) == 1 else phrase("temperature")
        fate = phrase("The values are {fate}.", fate=phrase("left out") if each.certain else kept)
        if each.kind == "shift":
            yield serious("months-shifted", _shifted(each, what, where), fate, *_for_shift(each))
            continue
        if each.kind == "factor":
            fault, names = _by_factor(each, what, where), _fitting_units(each, columns, longest)
        else:
            scale, units = _SCALES[each.kind]
            fault = phrase("The {what} {where} seems to be {scale}.", what=what, where=where, scale=scale)
            names = {
                header: [f"{variable}_{units[unit]}"]
                for variable in each.variables
                for header, unit in _read_as(variable, columns).items()
                if unit in units
            }
        remedy = _for_percent(each, columns) or _for_unit(each, names)
        yield serious("wrong-unit", fault, fate, remedy)


def _joined(misreadings: Sequence[Misreading]) -> list[Misreading]:
    """One notice for the temperatures of the same stations."""
    joined: dict[tuple[object, ...], Misreading] = {}
    for each in misreadings:
        key = (each.kind, each.sites.tobytes(), each.everywhere, each.certain, each.size)
        joined[key] = (
            each._replace(variables=joined[key].variables + each.variables) if key in joined else each
        )
    return list(joined.values())


def _by_factor(found: Misreading, what: Phrase, where: Phrase) -> Phrase:
    if found.size < 1:
        return phrase(
            "The {what} {where} is {times:,.1f} times too low for the climate of the place, "
            "as if in another unit.",
            what=what,
            where=where,
            times=1 / found.size,
        )
    return phrase(
        "The {what} {where} is {times:,.1f} times too high for the climate of the place, "
        "as if in another unit.",
        what=what,
        where=where,
        times=found.size,
    )


def _read_as(variable: str, columns: Mapping[str, str]) -> dict[str, str]:
    """The header and its unit. With several, nothing tells which of them is at fault."""
    found = {
        header: name.removeprefix(f"{variable}_")
        for header, name in columns.items()
        if name.startswith(f"{variable}_")
    }
    return found if len(found) == 1 else {}


def _fitting_units(found: Misreading, columns: Mapping[str, str], longest: str) -> dict[str, list[str]]:
    (variable,) = found.variables
    periods = {"day": ["day"], "month": ["day", "month"], "year": ["day", "year"]}[longest]
    names = {}
    for header, spelled in _read_as(variable, columns).items():
        stem, _, last = spelled.rpartition("_")
        unit, period = (stem, last) if last in _DAYS else (spelled, "")
        # An amount with no period is one of an hourly record, whose units are others.
        if unit in FACTORS[variable] and (period or unit in ("w_m2", "h")):
            needed = FACTORS[variable][unit] / _DAYS[period] / found.size
            names[header] = [
                "_".join(filter(None, (variable, other, per))).replace("sunshine_h_day", "sunshine_h")
                for other in _USUAL_UNITS
                if other in FACTORS[variable]
                for per in (
                    [""] if other == "w_m2" else periods if other in ("kwh_m2", "mj_m2", "h") else ["day"]
                )
                if abs(np.log(FACTORS[variable][other] / _DAYS[per] / needed)) < np.log(_FITS)
            ]
    return names


def _for_percent(found: Misreading, columns: Mapping[str, str]) -> Phrase | None:
    totals = found.variables == ("sunshine",) and "h_month" in _read_as("sunshine", columns).values()
    if not (totals and _PERCENT[0] < found.size < _PERCENT[1]):
        return None
    return advice(
        "If they are percentages of the possible sunshine, give hours in their place: "
        "the day's length times the percentage, divided by 100."
    )


def _for_unit(found: Misreading, names: Mapping[str, list[str]]) -> Phrase:
    if len(names) < len(found.variables) or not all(names.values()):
        return advice("Check the unit, the sensor and the position.")
    if any(len(each) > 1 for each in names.values()):
        return advice(
            "Ask the source for the unit: any of {units} would fit.",
            units=[name for each in names.values() for name in each],
        )
    chosen = {header: each[0] for header, each in names.items()}
    if not found.everywhere:
        return advice(
            "If the position is right, move those values to a column headed {names}.",
            names=some(list(chosen.values())),
        )
    flags = " ".join(column_option(header, name) for header, name in chosen.items())
    return advice("For the unit that fits, use {option}.", option=Option(flags, f"columns={chosen!r}"))


def _shifted(found: Misreading, what: Phrase, where: Phrase) -> Phrase:
    return phrase(
        "The {what} {where} would suit the climate of the place with the months shifted by {months}: "
        "what is given for January looks like {month}.",
        what=what if found.variables else phrase("seasonal course"),
        where=where,
        months=int(min(found.size, 12 - found.size)),
        month=month_name(-int(found.size) % 12 + 1),
    )


def _for_shift(found: Misreading) -> Iterator[Phrase]:
    if found.size in _HIJRI_SHIFT and found.everywhere and not found.variables:
        option = Option("--calendar solar-hijri", 'calendar="solar-hijri"')
        yield advice("If the months are those of the Iranian calendar, use {option}.", option=option)
    yield advice("Check how the months are numbered, and the sign of the latitude.")
