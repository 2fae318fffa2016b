"""Tell where the table starts, among lines above it that may look like a header or like data."""

from collections.abc import Sequence
from itertools import groupby

from solargrid._tables.common.cells import NumberedRow
from solargrid._tables.common.context import Context
from solargrid._tables.layout.header_rows import (
    COMMENT,
    REMARK,
    continued,
    header_score,
    is_numeric,
    is_unit,
    may_head,
)
from solargrid._tables.words.meanings import meaning
from solargrid._tables.words.months import month_columns

_PLACE = frozenset({"station", "name", "id", "lat", "lon", "elevation"})


def looks_like_data(texts: Sequence[str]) -> bool:
    filled = [text for text in texts if text]
    if len(filled) < 2 or COMMENT.match(filled[0]) or REMARK.match(filled[0]):
        return False
    key = None if is_numeric(filled[0]) else meaning(filled[0])
    if key and key.variable in _PLACE:  # "Latitude, 15.3"
        return False
    return sum(map(is_numeric, filled)) >= max(1, len(filled) / 3)


def find_start(top: Sequence[NumberedRow], context: Context) -> tuple[int, bool]:
    """The number of the row that heads the first table, and whether only its position says so.

    Rows above it are a preamble. The number is 0 where nothing can be told.
    """
    rows = [(number, texts) for number, row in top if any(texts := context.texts(row))]
    lone = 0
    for i, (number, texts) in enumerate(rows):
        if not (header_score(texts, context) or may_head(texts, context)):
            continue
        below = _data_below(texts, [texts for _, texts in rows[i + 1 : i + 7]], context)
        variables = set(context.variables(texts))
        if below > 1 or (below and (variables & context.measures or month_columns(tuple(texts)))):
            # A header and one row without measurements describe the place, unless ids join them to the rest.
            return (lone if lone and variables & {"station", "name"} else number), False
        lone = lone or (number if below and "lat" in variables else 0)
    number = _above_the_numbers(rows)
    return (number, True) if number > lone and not header_score(dict(rows)[number], context) else (0, False)


def _data_below(header: list[str], rows: list[list[str]], context: Context) -> int:
    """How many rows of data come next, after any units, rules and captions."""
    count = 0
    for texts in rows:
        numbers = sum(map(is_numeric, texts))
        if header_score(texts, context) and (count or not continued(header, texts, context)):
            break
        # Under measurements, a row of the wrong length is faulty data, which must be reported.
        faulty = numbers > len(texts) / 2 and not context.measures.isdisjoint(context.variables(header))
        fits = faulty or (
            numbers and (len(texts) == len(header) or 0 <= _width(header) - _width(texts) < numbers)
        )
        first = next(filter(None, texts))
        if fits and (looks_like_data(texts) or (len(texts) > 2 and not REMARK.match(first))):
            count += 1
    return count


def _width(texts: list[str]) -> int:
    return max(i for i, text in enumerate(texts, 1) if text)


def _above_the_numbers(rows: list[tuple[int, list[str]]]) -> int:
    """In any language, a header is the full row of words above the longest run of numbers."""
    runs = [
        list(run) for data, run in groupby(range(len(rows)), lambda i: looks_like_data(rows[i][1])) if data
    ]
    if not runs:
        return 0
    run, found = max(runs, key=len), 0
    width = max(sum(map(bool, rows[i][1])) for i in run)
    for number, texts in reversed(rows[max(0, run[0] - 2) : run[0]]):
        if sum(map(bool, texts)) < max(2, width - 1) or any(map(is_numeric, texts)):
            break
        found = number
        if not any(map(is_unit, texts)):  # else the names may be above these units
            break
    return found
