"""Say which columns were not understood, or were overruled, where that may cost a measurement."""

import re
from itertools import takewhile

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import Phrase, advice, counted, minor, phrase, serious
from solargrid._messages.common import some
from solargrid._messages.phrases import Value
from solargrid._tables.columns.choosing import Choice
from solargrid._tables.columns.hints import WORDS, Step, fitting, for_unitless, offer
from solargrid._tables.common.cells import Block
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import NAMES, Part, Unknown
from solargrid._tables.values.stamps import split_stamps
from solargrid._tables.words.meanings import Meaning, resembles, stated_unit
from solargrid._tables.words.text import column_choice, fold, label, listing, quoted
from solargrid._tables.words.units import CUSTOMARY, FACTORS, unit_label
from solargrid._tables.words.vocabulary import ideas, is_romance

# From the best source of radiation to the worst, with parts of their names in many languages.
_SIGNS = {
    "ghi": r"(?<!g)rad|^grad$|irr|solar|slr|ghi|glo|pyran|insol|strahl|straling|promien|clearness|^kt$"
    r"|(?<![a-z])(sw|ssrd?|rg|sr|sol)(?![a-z])|радиац|日射|辐射|일사|شعاع|تابش",
    "sunshine": r"sun|ssh|^[ns] ?/ ?(n|s[0o])$|helio|sonne|zon+esch|uslon|gunes|eliofan|soleil"
    r"|солн|日照|일조|سطوع|افتاب",
    "cloud": r"cloud|cld|sky.?cover|nebul|nub|nuvol|okta|octa|bewolk|bedeck|bulut|zachmur"
    r"|облач|雲|云量|운량|سحب|ابر",
}
# Things that follow the sun, or are named after it, and are not what a station's map needs.
_OTHER = re.compile(
    r"(?<![a-z])(uv\w*|par|net|lw\w*|ir|out|up|std|sd|qc|qn|flag|err\w*|code|type|days)(?![a-z])"
    r"|(?<![a-z])(et[0op]?|pet)(?![a-z])"
    r"|uncert|stderr|long.?wave|reflect|albedo|zenith|azim|angle|rise|sunset|height|base"
    r"|atm|dif|dir(?!e)|direc[ct]i|[db]ni|dhi|bhi|quality|soil|temp|batt|volt|_model|^model|source|_years|_provided"
)
# These are named in a warning, since names mislead; but no meaning is offered, since it would be wrong.
_RELATED = re.compile(
    r"(?<![a-z])(low|mid|high|r[an]|rn[sl]|rs?[0o]|h[0o]|toa|pv|kt|poa|gti|mv|lux|btu|u?mol)(?![a-z])"
    r"|cl(ea)?r|extra|day.?l|collector|panel|module|plane|tilt|inclin|dire[ct]|beam|terrestr"
    r"|noon|midday|peak|instant|daytime|ppfd|μmol|^[ns] ?/"
)
_OTHER_IDEAS = frozenset({"derived", "other", "mm", "c", "hpa", "wind", "humidity", "max", "diffuse"})
_GLIMPSE = 4000  # rows


def _is_unknown(header: str, context: Context) -> bool:
    """Also where a format knows the name, but the unit that the file gives it is not understood."""
    return bool(header) and not context.meaning(header) and context.given(header) != "ignore"


def glimpses(block: Block, chosen: list[Choice], context: Context) -> dict[str, Unknown]:
    """Of each column of numbers that has no meaning."""
    unknown = [i for i, header in enumerate(block.headers) if _is_unknown(header, context)]
    if not unknown or not context.measures:
        return {}
    rows = np.arange(0, len(block.rows), len(block.rows) // _GLIMPSE | 1)
    sun = np.full(len(rows), np.nan)
    for variable, sign in (("cloud", -1), ("sunshine", 1)):
        for i in (i for i, found in chosen if found.variable == variable):
            sun = block.columns[i].take(rows).floats()
            sun = np.where(sun >= 0, sign * sun, np.nan)
    found = {}
    for i in unknown:
        values = block.columns[i].take(rows).floats()
        if (known := (values > -99) & (values < 1e19) & (values != 9999)).any():
            both = known & ~np.isnan(sun)
            varies = both.sum() >= 12 and np.ptp(sun[both]) > 0 and np.ptp(values[both]) > 0
            follows = bool(varies and np.corrcoef(sun[both], values[both])[0, 1] > 0.7)
            found[block.headers[i]] = Unknown(values[known], follows)
    return found


def _step(part: Part) -> Step:
    """Roughly, since the dates have not been read yet."""
    key = next((key for key in ("time", "date") if key in part.keys), None)
    stamps = split_stamps(part.keys[key].coded().values[:50]) if key else None
    if "hour" in part.keys or (stamps and len(set(stamps.seconds[stamps.seconds >= 0])) > 3):
        return "hour"
    if stamps and not np.char.startswith(stamps.form, "month").all() and len(set(stamps.second)) > 4:
        return "day"
    return (
        "day" if part.keys.keys() & {"day", "doy"} else "month" if stamps or "month" in part.keys else "year"
    )


def _suspected(header: str) -> list[str] | None:
    """What a header's words or unit point to; None if they show that it is something else."""
    text, found = fold(header), ideas(header)
    if _OTHER.search(text) or found & _OTHER_IDEAS:
        return None
    if stated_unit(header, "ghi"):
        return ["ghi"]
    named = [variable for variable, signs in _SIGNS.items() if re.search(signs, text)]
    named = named or [variable for variable in _SIGNS if variable == resembles(header)]
    if "cloud" not in named and stated_unit(header, "sunshine") and (named or "hour" in found):
        return ["sunshine"]
    return named


def _choices(part: Part, header: str, variables: list[str], context: Context) -> list[Meaning]:
    spelled, unknown = context.with_unit(header), part.unknown.get(header)
    if unknown is None or ideas(spelled) & {"relative"} or _RELATED.search(fold(spelled)):
        return []
    if "pct" in ideas(spelled):  # a share of the possible sunshine is not read
        variables = [variable for variable in variables if variable == "cloud"]
    choices = [c for variable in variables for c in fitting(spelled, variable, unknown.values, _step(part))]
    if energy := ideas(spelled) & {"kwh", "wh", "kw", "w", "mj", "kj", "j", "cal"}:  # its area may be unsaid
        return [choice for choice in choices if choice.unit.split("_")[0] in energy]
    if re.search("sol", fold(header)) and variables == ["ghi"] and not stated_unit(spelled, "ghi"):
        # Hours of sunshine are "solar" too, and of the size of kWh.
        hours = fitting("(h)", "sunshine", unknown.values, _step(part))
        choices += [] if "radiation" in ideas(header) else hours
    return choices


def warn_of_unknown(part: Part, context: Context) -> None:
    """Name each column that may hold radiation, sunshine or cloud, if no other column supplies that."""
    present = [
        v for v in _SIGNS if any(f.variable == v and not np.isnan(x).all() for f, x in part.numbers.items())
    ]
    better = [v for v in takewhile(lambda v: v not in present, _SIGNS) if v in context.measures]
    nameless = []
    for header, unknown in part.unknown.items():
        suspected = _suspected(context.with_unit(header))
        if suspected is None and resembles(header) in better and "derived" in ideas(header):
            context.note(f"{part.label}: column {quoted(header)} is no measurement, and is ignored.")
        elif suspected and suspected[0] in context.measures & _SIGNS.keys() and suspected[0] not in present:
            grade = serious if suspected[0] in better else minor
            said = phrase(
                "{table}: column {column} was not understood, and is ignored.",
                table=part.label,
                column=quoted(header),
            )
            context.warn(
                grade("unknown-column", said, *_advice(header, _choices(part, header, suspected, context)))
            )
        elif suspected == [] and better and (unknown.follows_sun or not present) and not context.hourly:
            varies = np.ptp(unknown.values) > 0 and np.quantile(unknown.values, 0.02) >= -1
            # Textbooks write H for radiation, and n or S for sunshine.
            strange = "?" in ideas(header) or len(header) == 1
            nameless += [header] if varies and strange and _choices(part, header, better, context) else []
    if nameless:
        said = counted(
            "{table}: column {columns} was not understood, and is ignored. By its values it may hold "
            "radiation, sunshine or cloud.",
            "{table}: columns {columns} were not understood, and are ignored. By their values they may hold "
            "radiation, sunshine or cloud.",
            len(nameless),
            table=part.label,
            columns=some(map(quoted, nameless), 20),
        )
        context.warn(serious("unknown-column", said, *_advice(nameless[0], [])))


def _advice(header: str, choices: list[Meaning]) -> list[Phrase]:
    option = column_choice({header: choices[0].name if len(choices) == 1 else "MEANING"})
    names: list[Value] = [choice.name for choice in choices]
    if len(choices) == 1:
        said = advice("If it holds what its name and values suggest, add {option}.", option=option)
    elif choices:
        said = advice("Find out its unit, and add {option} with one of {names}.", option=option, names=names)
    else:
        said = advice("To use a column, name its variable and unit with {option}.", option=option)
    return [said, advice("To end this warning, add {option}.", option=column_choice({header: "ignore"}))]


def without_unitless(blocks: list[Block], context: Context) -> dict[str, np.ndarray]:
    """Blank the headers that name radiation, sunshine or cloud in a Romance language, but no unit.

    Users rely on such a table being read by its other measurements. The result has the values by header.
    """
    measured = [
        (block, i, header, found)
        for block in blocks
        for i, header in enumerate(block.headers)
        if (found := context.meaning(header)) and found.variable in context.measures
    ]
    unitless = [
        (block, i, header)
        for block, i, header, found in measured
        if not (found.unit or found.variable in CUSTOMARY or context.given(header))
        and is_romance(header)
        and not re.match(r"[\d.,]+[^\d.,]", label(block.columns[i].at(0)))  # a unit typed in the cell
    ]
    if len(unitless) == len(measured):
        return {}
    for block, i, header in unitless:
        block.headers = [*block.headers[:i], "", *block.headers[i + 1 :]]
        context.saw(header)
        context.ignored[header] = None
    return {header: block.columns[i].floats() for block, i, header in unitless}


def warn_of_unitless(part: Part, unitless: dict[str, np.ndarray], context: Context) -> None:
    for header, values in unitless.items():
        said = phrase(
            "{table}: column {column} states no unit, and is ignored.",
            table=part.label,
            column=quoted(header),
        )
        choices = for_unitless(header, values, "hour" if context.hourly else _step(part))
        context.warn(serious("unknown-column", said, *_advice(header, choices)))


def warn_if_lost(piece: Part, context: Context) -> None:
    """Rows under a header of their own, none of whose measurements is understood."""
    if piece.has(*context.measures) or piece.lists_places() or not piece.unused:
        return
    header = piece.unused[-1]
    if "other" not in ideas(header) and _is_unknown(header, context):
        said = phrase("{table}: the rows of {column} are ignored.", table=piece.label, column=quoted(header))
        choices = _choices(piece, header, _suspected(header) or [], context)
        context.warn(serious("unknown-column", said, *_advice(header, choices)))


def warn_if_overruled(header: str, found: Meaning, context: Context) -> None:
    """The user has the last word on a unit, but must know when the file says otherwise."""
    if not context.asked(header) or found.variable not in FACTORS:
        return
    own = stated_unit(context.format.translate(header) or context.with_unit(header), found.variable)
    if own is None or not found.unit:
        return
    if (own.unit, own.scale) != (found.unit, found.scale) or own.period not in (
        "",
        found.period or own.period,
    ):
        said = phrase(
            "{table} gives column {column} in {stated}, but it is read in {asked}, as {option} says.",
            table=context.labels[-1],
            column=quoted(header),
            stated="0.1 " * (own.scale == 0.1) + unit_label(own.unit, own.period),
            asked="0.1 " * (found.scale == 0.1) + unit_label(found.unit, found.period),
            option=column_choice({header: found.name}),
        )
        context.warn(serious("unit-overruled", said))


def nothing_measured(
    part: Part, context: Context, sought: str = "radiation, sunshine, cloud or temperature"
) -> InputError:
    context.format = part.format
    unknown = [header for header in part.unused if _is_unknown(header, context)]
    text = f"{part.label} has no column of {sought}."
    if unknown:
        text += (
            f" These were not understood: {listing(map(quoted, unknown), 20)}. What do they hold? Say so "
            "with --column HEADER=MEANING, where MEANING is a standard name: station, lat, lon, date, year, "
            "month, or a variable and its unit, such as ghi_kwh_m2_day, sunshine_h, cloud_okta or tmax_c."
        )
    for header in part.unknown:
        # Without its dates, a column's size cannot tell days from months or hours.
        timed = part.keys.keys() - set(NAMES) or stated_unit(context.with_unit(header), "ghi")
        if timed and (
            choices := _choices(part, header, _suspected(context.with_unit(header)) or [], context)
        ):
            text += f" If {quoted(header)} is {WORDS[choices[0].variable]}, add {offer(header, choices)}."
    if len(part.unknown) > 1 and "station" not in part.keys and part.keys:
        text += " If the columns are stations, use values for HEADER."
    return InputError(text)
