"""Run stages 1 to 5, which every kind of table shares: from a source to `Part`s."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.columns.choosing import choose_columns, with_suffixes
from solargrid._tables.columns.modelled import without_results
from solargrid._tables.columns.unknown import warn_if_lost, warn_of_near_misses
from solargrid._tables.common.cells import Block, Cells, Sheet
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import NAMES, Part
from solargrid._tables.files.sources import sheets
from solargrid._tables.layout.reshape import long_blocks
from solargrid._tables.layout.titles import facts_of_blocks
from solargrid._tables.publishers import wmo
from solargrid._tables.values.coordinates import coordinate
from solargrid._tables.values.numbers import decimal_marks, numbers
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import label, quoted
from solargrid._tables.words.units import FACTORS

_NUMERIC = frozenset({*FACTORS, "x", "y", "utc_offset"})


def read_parts(source: Any, context: Context, *, sheet: str | None) -> Iterator[Part]:
    for each in sheets(source, context, sheet=sheet):
        yield from _parse(each, context)


def _parse(sheet: Sheet, context: Context) -> Iterator[Part]:
    offset = context.open(sheet.label)
    marks = decimal_marks(sheet.blocks, context)
    pieces: list[Part] = []
    for i, facts in enumerate(facts_of_blocks(sheet, context)):
        raw = sheet.blocks[i]
        block = wmo.composite(sheet.label, replace(raw, rows=raw.rows.astype(np.int64) + offset), context)
        pieces += [_parse_block(sheet, b, marks, context) for b in long_blocks(sheet, block, facts, context)]
        sheet.blocks[i] = replace(raw, columns=[])  # so that a large file is held only once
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
    warn_of_near_misses(part, context)
    yield part


def _parse_block(sheet: Sheet, block: Block, marks: set[str], context: Context) -> Part:
    part, block = Part(sheet.label, sheet.name, block.rows), without_results(block, context)
    chosen = choose_columns(sheet.label, block, context)
    part.unused = [h for i, h in enumerate(block.headers) if h and i not in dict(chosen)]
    for position, found in chosen:
        header, cells = block.headers[position], block.columns[position]
        if found.variable in ("lat", "lon"):
            values, found = coordinate(block, position, found, marks, context), Meaning(found.variable)
            part.numbers[found] = values
        elif found.variable in _NUMERIC:
            values, suffixes = numbers(cells, found.variable, header, block.rows, marks, context)
            found = _settled(found, header, suffixes, block, position, context)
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
    part = Part(pieces[0].label, pieces[0].name, np.concatenate([piece.origins for piece in pieces]))
    for piece in pieces:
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
