"""Bring every layout to the long one: a row for each station and time, a column for each variable."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.columns.hints import Step, described, fitting
from solargrid._tables.common.cells import Block, Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import Format, Sheet
from solargrid._tables.layout import across
from solargrid._tables.layout.titles import VALUES, Facts, subject
from solargrid._tables.layout.totals import without_summaries
from solargrid._tables.words.text import column_option, label, quoted
from solargrid._tables.words.units import MEASURES


def long_blocks(sheet: Sheet, block: Block, facts: Facts, context: Context) -> Iterator[Block]:
    block = replace(block, headers=[context.month_named(header) for header in block.headers])
    block = without_summaries(sheet, _without_flagged(block, sheet.format), context)
    if not len(block.rows):
        return
    block = _with_places(block, sheet.format, context)
    for turned, rest in _turned(sheet, block, context) if context.measures else [(block, None)]:
        turned = _with_facts(turned, facts, context)
        yield from _by_element(turned, context) if rest is None else _named(sheet, turned, rest, context)


def _without_flagged(block: Block, known: Format) -> Block:
    for header, (flags, unusable) in known.flags.items():
        if header in block.headers and flags in block.headers:
            marks = block[flags].mapped(label)
            flagged = marks.spread([bool(re.search(unusable, mark)) for mark in marks.values])
            block[header] = block[header].blanked(flagged)
    return block


def _with_places(block: Block, known: Format, context: Context) -> Block:
    """With columns for what a format's list of stations says of each."""
    variables = context.variables(block.headers)
    if not known.places or "station" not in variables:
        return block
    header = block.headers[variables.index("station")]
    ids = block[header].mapped(label)
    for name in next(iter(known.places.values())):
        values = Cells.of([known.places.get(station, {}).get(name, "") for station in ids.values])
        block[header if name == "station" else name] = Cells(values.values, ids.spread(values.index))
    return block


def _turned(sheet: Sheet, block: Block, context: Context) -> list[tuple[Block, str | None]]:
    """Each long form of a block, and what its headers say of the values; None if they name them in full."""
    if months := list(across.months_across(block, context)):
        return [*months]
    variables = context.variables(block.headers)
    if MEASURES.isdisjoint(variables):
        if numbered := across.numbers_across(block, context):
            return [(numbered, "")]
        if "element" not in variables and subject(sheet, block, "", context):
            if "value" in variables:
                return [(block, "")]
            if stations := across.stations_across(block, context):
                return [(stations, "")]
    return [(block, None)]


def _with_facts(block: Block, facts: Facts, context: Context) -> Block:
    """Turn lines such as "Latitude: 15.5" above the header into columns, where the table has none."""
    variables = context.variables(block.headers) if facts else []
    present = set(variables)
    ids = [block.columns[i] for i, variable in enumerate(variables) if variable in ("station", "name", "id")]
    if ids:
        present |= {"station", "name"}
    if any(len(cells.coded().values) > 1 for cells in ids) or present & {"x", "y"}:
        present |= {"lat", "lon", "elevation"}
    if "utc_offset" not in context.wanted or not present & {"date", "time", "hour"}:
        present.add("utc_offset")
    if present & {"date", "time"} or "month" not in present:
        present.add("year")
    new = [fact for variable, fact in facts.items() if variable not in present]
    return replace(
        block,
        headers=[*(header for header, _ in new), *block.headers],
        columns=[*(Cells.filled(value, len(block.rows)) for _, value in new), *block.columns],
    )


def _named(sheet: Sheet, block: Block, rest: str, context: Context) -> Iterator[Block]:
    """Find what the values are: from a column, the months' headers, or a title."""
    variables = context.variables(block.headers)
    # The variable may be named in a first column that has no header of its own.
    for i, cells in enumerate(block.columns if "element" not in variables else ()):
        texts = [label(value) for value in cells.values[:50]]
        if (
            not variables[i]
            and not context.given(block.headers[i])
            and MEASURES & set(context.variables(texts))
        ):
            block, variables[i] = _renamed(block, i, "element"), "element"
            break
    if "element" in variables:
        yield from _by_element(block, context, rest)
    elif header := rest if context.meaning(rest) else subject(sheet, block, rest, context):
        yield _renamed(block, variables.index("value"), header)
    else:
        values = block.columns[variables.index("value")].floats()
        step: Step = "day" if "day" in variables else "month" if "month" in variables else "year"
        choices = [c for name in ("ghi", "sunshine", "cloud") for c in fitting("", name, values, step)]
        cases = [
            f"{column_option(VALUES, choice.name)} if they are {described(choice)}" for choice in choices
        ]
        raise InputError(
            f"{context.where(block.rows[0])}: the months, days or years run across, but nothing says what "
            f"their numbers are. Add {', or '.join(cases) or column_option(VALUES, 'MEANING')}."
        )


def _renamed(block: Block, position: int, header: str) -> Block:
    return replace(block, headers=[*block.headers[:position], header, *block.headers[position + 1 :]])


def _by_element(block: Block, context: Context, unit_text: str = "") -> Iterator[Block]:
    """Split a block whose rows each name their variable into one block for each variable."""
    variables = context.variables(block.headers)
    if "element" not in variables or "value" not in variables:
        yield block
        return
    value, element = variables.index("value"), variables.index("element")
    names = block.columns[element].mapped(label)
    units = (
        block.columns[variables.index("unit")].mapped(label)
        if "unit" in variables
        else Cells.filled(unit_text, len(names))
    )
    if "" in names.values:
        row = block.rows[names.first(list(names.values).index(""))]
        raise context.error(row, block.headers[element], "the cell is empty. Name the variable in every row.")
    kept = [i for i, variable in enumerate(variables) if variable not in ("element", "unit", "value")]
    context.saw(block.headers[element])
    context.saw(block.headers[value])
    pairs = names.index.astype(np.int64) * len(units.values) + units.index
    for pair in np.unique(pairs):
        name, unit = names.values[pair // len(units.values)], units.values[pair % len(units.values)]
        header = f"{name} ({unit})" if unit.strip("-") and not context.given(name) else name
        if context.given(header) == "ignore" and not context.asked(header):  # by the publisher's format
            context.saw(header)
            continue
        chosen = Block(
            [*(block.headers[i] for i in kept), header],
            [block.columns[i] for i in (*kept, value)],
            block.rows,
        )
        if (found := context.meaning(header)) and found.variable not in MEASURES:
            chosen.headers[-1] = f"element {quoted(header)}"
        yield chosen.take(pairs == pair)
