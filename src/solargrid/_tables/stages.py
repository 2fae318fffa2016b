"""Run stages 1 to 5, which every kind of table shares: from a source to `Part`s."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.columns.choosing import choose_columns, with_suffixes
from solargrid._tables.columns.modelled import warn_if_simulated, without_results
from solargrid._tables.columns.unknown import (
    glimpses,
    nothing_measured,
    warn_if_lost,
    warn_if_overruled,
    warn_of_unitless,
    warn_of_unknown,
    without_unitless,
)
from solargrid._tables.common.cells import Block, Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import NAMES, Part
from solargrid._tables.common.sheet import Sheet
from solargrid._tables.files.sources import sheets
from solargrid._tables.layout.reshape import long_blocks
from solargrid._tables.layout.titles import facts_of_blocks, zone_named_above
from solargrid._tables.values.coordinates import coordinate
from solargrid._tables.values.numbers import decimal_marks, numbers
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import label, quoted
from solargrid._tables.words.units import FACTORS
from solargrid._types import TableSource

_NUMERIC = frozenset({*FACTORS, "x", "y", "utc_offset"})


def read_parts(source: TableSource, context: Context, *, sheets_asked: list[str]) -> list[Part]:
    """Of the sheets that can be read. The caller settles the faults of the others with the context."""
    parts = []
    for sheet in sheets(source, context, asked=sheets_asked):
        with context.attempt(sheet.label):
            parts += list(_parse(sheet, context))
    if not parts:
        context.settle(go_on=False)
    return parts


def _parse(sheet: Sheet, context: Context) -> Iterator[Part]:
    offset, context.format = context.open(sheet.label), sheet.format
    for notice in sheet.notices:
        context.warn(notice)
    marks, zone = decimal_marks(sheet.blocks, context), zone_named_above(sheet)
    pieces: list[Part] = []
    for i, facts in enumerate(facts_of_blocks(sheet, context)):
        raw = sheet.blocks[i]
        block = replace(raw, rows=raw.rows.astype(np.int64) + offset)
        blocks = list(long_blocks(sheet, block, facts, context))
        unitless = without_unitless(blocks, context)
        while blocks:
            pieces.append(_parse_block(sheet, blocks.pop(0), marks, context))
        if unitless:
            warn_of_unitless(pieces[-1], unitless, context)
        sheet.blocks[i] = replace(raw, columns=[])  # so that a large file is held only once
    if not pieces and sheet.format.name:
        raise nothing_measured(Part(sheet.label, sheet.name, np.zeros(0)), context)
    if not pieces:
        raise InputError(f"{sheet.label} has only totals and means. Give the rows that they summarise.")
    if any(piece.has(*context.measures) for piece in pieces):
        # Beside the measurements may stand a list of the stations, or a table of rainfall.
        if not context.hourly and "station" in context.wanted:
            yield from (
                piece for piece in pieces if not piece.has(*context.measures) and piece.lists_places()
            )
        for piece in pieces:
            warn_if_lost(piece, context)
        pieces = [piece for piece in pieces if piece.has(*context.measures)]
    part = pieces[0] if len(pieces) == 1 else _joined(pieces)
    part.time_zone = zone
    if part.has(*context.measures):
        warn_of_unknown(part, context)
        warn_if_simulated(part, context)
    yield part


def _parse_block(sheet: Sheet, block: Block, marks: set[str], context: Context) -> Part:
    part = Part(sheet.label, sheet.name, block.rows, format=sheet.format)
    block = without_results(block, context)
    chosen = choose_columns(sheet.label, block, context)
    part.unused = [h for i, h in enumerate(block.headers) if h and i not in dict(chosen)]
    part.unknown = glimpses(block, chosen, context)
    for position, found in chosen:
        header, cells = block.headers[position], block.columns[position]
        if found.variable in ("lat", "lon"):
            values, found = coordinate(block, position, found, marks, context), Meaning(found.variable)
            part.numbers[found] = values
        elif found.variable in _NUMERIC:
            values, suffixes = numbers(cells, found.variable, header, block.rows, marks, context)
            found = _settled(found, header, suffixes, block, position, context)
            for code, value in sheet.format.codes.get(header, {}).items():
                values[values == code] = value
            warn_if_overruled(header, found, context)
            part.numbers[found] = values
        else:
            part.keys[found.variable] = cells.mapped(label) if found.variable in NAMES else cells
        part.headers[found if found in part.numbers else found.variable] = header
        context.columns[header] = found.name
    return part


def _settled(
    found: Meaning, header: str, suffixes: dict[str, int], block: Block, position: int, context: Context
) -> Meaning:
    if not suffixes:
        return found
    if settled := with_suffixes(found, header, list(suffixes), context):
        return settled
    odd = next((s for s in suffixes if not with_suffixes(found, header, [s], context)), list(suffixes)[-1])
    raise context.error(
        block.rows[suffixes[odd]],
        header,
        f"{quoted(block.columns[position].at(suffixes[odd]))} is not a number in this column's unit. "
        "Leave only the number in the cell.",
    )


def _joined(pieces: list[Part]) -> Part:
    first = pieces[0]
    part = Part(
        first.label, first.name, np.concatenate([piece.origins for piece in pieces]), format=first.format
    )
    for piece in pieces:
        part.unknown = piece.unknown | part.unknown
        part.headers = piece.headers | part.headers
        part.unused += [header for header in piece.unused if header not in part.unused]
    for key in dict.fromkeys(key for piece in pieces for key in piece.keys):
        part.keys[key] = Cells.joined([p.keys.pop(key, Cells.filled("", len(p.origins))) for p in pieces])
    for found in dict.fromkeys(found for piece in pieces for found in piece.numbers):
        columns = [
            p.numbers.pop(found) if found in p.numbers else np.full(len(p.origins), np.nan) for p in pieces
        ]
        part.numbers[found] = np.concatenate(columns)
    return part
