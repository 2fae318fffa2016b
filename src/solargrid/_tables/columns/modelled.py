"""Keep modelled radiation, above all solargrid's own results read back, from passing for measurements."""

import re
from dataclasses import replace

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import advice, phrase, serious
from solargrid._tables.common.cells import Block
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.common.sheet import ORIGINS
from solargrid._tables.words.text import column_choice, fold, label, quoted
from solargrid._tables.words.units import RADIATION
from solargrid._tables.words.vocabulary import ideas

# Only results have these columns. A shapefile cuts their names to ten letters.
RESULT_COLUMN = re.compile(r"(ghi[ _](annual[ _])?(stderr|model)|ghi_annual$|beam_kwh_m|model[ _]sour)")
_MODELS = re.compile(
    r"angstrom|berlyand|bird|hargreaves|polar_night|estimate|model|calculated|"
    r"تخمين|براورد|مقدر"
)


def without_results(block: Block, context: Context) -> Block:
    """The block with the radiation of station models blanked, and that of satellites labelled."""
    variables = context.variables(block.headers)
    radiation = [i for i, v in enumerate(variables) if v in RADIATION and v in context.wanted]
    radiation = [i for i in radiation if "measured" not in ideas(block.headers[i])]
    source = variables.index("source") if "source" in variables else None
    mark = next((h for h in block.headers if RESULT_COLUMN.match(fold(h)) and not context.given(h)), None)
    if source is not None and "diffuse_kwh_m2_day" in block.headers:  # modelled even beside a measured ghi
        mark = mark or (None if context.given("diffuse_kwh_m2_day") else "diffuse_kwh_m2_day")
    if radiation and mark:
        return _measured_part(block, radiation, source, mark, context)
    if not radiation or source is None:
        return block
    sources = block.columns[source].mapped(label)
    stated = sources.mapped(lambda text: next((word for word in ORIGINS[1:] if word in fold(text)), ""))
    if any(stated.values) and "ghi_origin" not in variables:
        block["ghi_origin"] = stated
    modelled = sources.spread([bool(_MODELS.match(fold(text))) for text in sources.values])
    if not modelled.any():
        return block
    header = block.headers[source]
    context.warn(
        serious(
            "modelled-rows",
            phrase(
                "{table}: where column {column} names a model, the radiation is not used as a measurement.",
                table=context.labels[-1],
                column=quoted(header),
            ),
            advice("To use it anyway, add {option}.", option=column_choice({header: "ignore"})),
        )
    )
    return _blanked(block, radiation, modelled)


def _measured_part(
    block: Block, radiation: list[int], source: int | None, mark: str, context: Context
) -> Block:
    """Of a table of results: its column of measurements, or else the rows whose source says "measured"."""
    radiation = [i for i in radiation if not context.given(block.headers[i]) or source is not None]
    if not radiation:  # the user vouches for them
        return block
    variables, sheet_label = context.variables(block.headers), context.labels[-1]
    ghi = [i for i in radiation if variables[i] == "ghi" and "annual" not in ideas(block.headers[i])]
    if any(v == "ghi" and i not in radiation for i, v in enumerate(variables)):
        ghi = []
    elif source is not None and "measured" in (sources := block.columns[source].mapped(label)).values:
        block = _blanked(block, ghi, sources.spread(sources.values != "measured"))
    elif not set(variables) & {"sunshine", "cloud", "tmax"}:
        raise InputError(
            f"{sheet_label} holds solargrid's own results, as column {quoted(mark)} shows, and no "
            "measurement. Give the station table that they came from, or the .nc file that `solargrid "
            "estimate` writes."
        )
    else:
        ghi = []
    context.warn(
        serious(
            "own-results",
            phrase(
                "{table} holds solargrid's own results. Only its measurements are used, and no "
                "modelled value.",
                table=sheet_label,
            ),
            advice("To carry estimates forward, give the .nc file that `solargrid estimate` writes."),
        )
    )
    return _without(block, [i for i in radiation if i not in ghi], context)


def _blanked(block: Block, positions: list[int], rows: np.ndarray) -> Block:
    columns = [cells.blanked(rows) if i in positions else cells for i, cells in enumerate(block.columns)]
    return replace(block, columns=columns)


def _without(block: Block, positions: list[int], context: Context) -> Block:
    for i in positions:
        context.saw(block.headers[i])
        context.ignored[block.headers[i]] = None
    headers = ["" if i in positions else header for i, header in enumerate(block.headers)]
    return Block(headers, block.columns, block.rows, block.titles)


def warn_if_simulated(part: Part, context: Context) -> None:
    """Only radiation carries a label, so a model's sunshine or cloud would pass for observed."""
    if part.format.origin == "reanalysis" and part.has("sunshine", "cloud") and not part.has("ghi"):
        said = phrase(
            "{table}: its sunshine and cloud come from a weather model, and not from observers.",
            table=part.label,
        )
        context.warn(serious("modelled-weather", said, advice("Download its radiation as well.")))
