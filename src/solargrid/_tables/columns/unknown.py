"""Say which columns were not understood, where that may cost a measurement."""

from collections import defaultdict

from solargrid._errors import InputError
from solargrid._messages import advice, phrase, serious
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.words.meanings import resembles
from solargrid._tables.words.text import column_choice, listing, quoted
from solargrid._tables.words.vocabulary import ideas

EXAMPLES = {"sunshine": "sunshine_h", "cloud": "cloud_okta", "wind": "wind_m_s"}


def warn_if_lost(piece: Part, context: Context) -> None:
    """Rows under a header of their own, none of whose measurements is understood."""
    if piece.has(*context.measures) or piece.lists_places() or not piece.unused:
        return
    header = piece.unused[-1]
    if "other" not in ideas(header) and not context.meaning(header) and not context.given(header):
        context.warn(
            serious(
                "unknown-column",
                phrase(
                    "{table}: the rows of {column} are ignored.", table=piece.label, column=quoted(header)
                ),
                advice(
                    "To use them, name their meaning and unit, as in {option}.",
                    option=column_choice({header: "sunshine_h"}),
                ),
            )
        )


def warn_of_near_misses(part: Part, context: Context) -> None:
    """An unknown header that mentions sunshine, when no other column gives sunshine, is probably wanted."""
    missed = defaultdict(list)
    for header in part.unused:
        variable = None if context.given(header) else resembles(header)
        if variable in context.measures & {"ghi", "sunshine", "cloud"} and not part.has(variable):
            missed[variable].append(header)
    for variable, headers in missed.items():
        example = EXAMPLES.get(variable, "ghi_w_m2" if context.hourly else "ghi_mj_m2_day")
        context.warn(
            serious(
                "unknown-column",
                phrase(
                    "{table}: column {column} was not understood, and is ignored.",
                    table=part.label,
                    column=quoted(headers[0]),
                ),
                advice(
                    "To use it, name its meaning and unit, as in {option}.",
                    option=column_choice({headers[0]: example}),
                ),
            )
        )


def nothing_measured(part: Part, sought: str = "radiation, sunshine, cloud or temperature") -> InputError:
    others = (
        f" These were not understood: {listing([quoted(h) for h in part.unused], 12)}." if part.unused else ""
    )
    return InputError(
        f"{part.label} has no column of {sought}.{others} Name a column's meaning and unit with --column, as "
        "in --column HEADER=ghi_mj_m2_day, =ghi_j_cm2_day, =ghi_w_m2, =sunshine_h, =cloud_okta or =temp_c."
        + (" If the columns are stations, use values for HEADER." if "station" not in part.keys else "")
    )
