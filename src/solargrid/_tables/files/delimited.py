"""Read CSV, TSV and aligned text, a piece at a time.

Pieces that hold nothing but regular rows of numbers go through pandas' compiled parser. Any other piece
is read row by row, so a stray header or remark is found wherever in the file it stands.
"""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from typing import IO

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._tables.common import limits
from solargrid._tables.common.cells import Block, Cells, NumberedRow
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import WHOLE_LINES, Sheet
from solargrid._tables.files.sheets import finished, format_of, sheet_of_rows
from solargrid._tables.layout.header_rows import header_score, may_head
from solargrid._tables.layout.preamble import looks_like_data
from solargrid._tables.layout.rows import HEADER_WITHIN, Layout
from solargrid._tables.publishers.top import Top
from solargrid._tables.values.numbers import decimal_marks
from solargrid._tables.words.text import label

FIRST_PIECE, PIECE = 100_000, 8_000_000  # characters
_SEPARATORS = (",", ";", "\t", "|", "؛", "،")
_ALIGNED = "  "  # columns parted by two or more spaces, so that a name may hold one
_WHOLE = re.compile(r'^"((?:[^"\n]|"")*+)"[,;]*$', re.MULTILINE)
_BLANKS = ["", "NA", "N/A", "NaN", "nan", "null", "NULL", "-", "--", "---", "M", "#N/A", "///", "*", "***"]


def read_delimited(sheet_label: str, name: str, stream: IO[str], context: Context) -> Sheet:
    pieces = _pieces(stream)
    head = next(pieces, "")
    if _is_quoted_whole(head):
        head, pieces = _unquoted(head), map(_unquoted, pieces)
    widest = max(head.split("\n"), key=len)
    limits.check_columns(sheet_label, max(map(widest.count, _SEPARATORS)) + 1)
    found = format_of(sheet_label, Top(name, head), context)
    separator = found.separator or _separator(head, context)
    if found.read:
        rows = _rows(sheet_label, head + "".join(pieces), separator, 1)
        return sheet_of_rows(sheet_label, name, rows, context)
    layout, line = Layout(sheet_label, context, ragged=found.ragged), 1
    stations: set[str] = set()
    for piece in chain([head], pieces):
        done = len(layout.blocks)
        if layout.steady and (block := _regular(piece, separator, line, layout)):
            layout.blocks.append(block)
        else:
            # What stands above a known header need not be well-formed.
            above = max(0, (found.header_row or 0) - line)
            *preamble, rest = piece.split("\n", above)
            titles = ((line + i, _split(text, separator) or [text]) for i, text in enumerate(preamble))
            layout.feed(chain(titles, _rows(sheet_label, rest, separator, line + len(preamble))))
        line += piece.count("\n")
        _count_places(sheet_label, layout.blocks[done:], stations, context)
    return finished(sheet_label, name, layout.finish(), context)


def _is_quoted_whole(head: str) -> bool:
    """Whether a spreadsheet took each line for one cell, and saved it so."""
    lines = [line for line in head.split("\n", HEADER_WITHIN)[:-1] if line.strip(",; ")]
    whole = [found[1] for line in lines if (found := _WHOLE.fullmatch(line))]
    return sum(bool(re.search(r"[,;\t][\" ]*-?\d|\d\"*[,;\t]", cell)) for cell in whole) > len(lines) / 3


def _unquoted(piece: str) -> str:
    return _WHOLE.sub(lambda found: found[1].replace('""', '"'), piece)


def _pieces(stream: IO[str]) -> Iterator[str]:
    size = FIRST_PIECE
    while piece := stream.read(size):
        piece += stream.readline()
        if piece.count('"') % 2:  # a quoted cell may run over several lines
            for line in islice(iter(stream.readline, ""), 100):
                piece += line
                if line.count('"') % 2:
                    break
        yield piece.replace("\0", "") if piece.endswith("\n") else piece.replace("\0", "") + "\n"
        size = PIECE


def _rows(name: str, piece: str, separator: str, first_line: int) -> Iterator[NumberedRow]:
    lines: Iterator[str] = io.StringIO(piece)
    if separator == WHOLE_LINES:
        yield from enumerate(([line.rstrip("\n")] for line in lines), first_line)
        return
    if separator == _ALIGNED:
        lines, separator = (re.sub(r"\s{2,}", "\t", line.strip()) for line in lines), "\t"
    elif separator == " ":
        lines = (" ".join(line.split()) for line in lines)
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), first_line
    try:
        for row in reader:
            if first_line + reader.line_num - line > 1 and _swallows_rows(row, separator):
                raise csv.Error
            yield line, row
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError(f'{name}, row {line}: a quotation mark (") is never closed. Remove it.') from None


def _swallows_rows(row: list[str], separator: str) -> bool:
    return any("\n" in cell and cell.count(separator) >= max(2, len(row) - 1) for cell in row)


def _split(line: str, separator: str) -> list[str]:
    try:
        return [label(cell) for _, row in _rows("", line[:20_000], separator, 1) for cell in row]
    except InputError:
        return []


def _separator(head: str, context: Context) -> str:
    """Of the separators that part the data, the one that makes the best header of some row near the top."""
    start = (context.format.header_row or 1) - 1
    lines = [line for line in head.split("\n", start + 2 * HEADER_WITHIN)[start:-1] if line.strip()]
    sample = lines[:: len(lines) // 24 + 1]
    # A preamble or a legend may be parted otherwise than the table.
    data = {
        separator: sum(looks_like_data(_split(line, separator)) for line in sample if separator in line)
        for separator in (*_SEPARATORS, _ALIGNED, " ")
    }
    marks = [s for s in _SEPARATORS if data[s] >= max(data.values()) / 5 or max(data.values()) < 6]

    def score(separator: str, top: int) -> int:
        rows = [_split(line, separator) for line in lines[:top] if separator[0] in line]
        if separator in (" ", _ALIGNED):  # any sentence splits on spaces, so the next row must match
            rows = [row for row, below in pairwise(rows) if len(row) == len(below)]
        return max((header_score(context.texts(row), context) for row in rows), default=0)

    for top in (12, HEADER_WITHIN):
        for candidates in (marks, (_ALIGNED, " ") if top > 12 or not any(map(data.get, marks)) else ()):
            scores = {separator: score(separator, top) for separator in candidates}
            if any(scores.values()):
                return max(
                    scores, key=lambda separator: (scores[separator], data[separator] * (separator != " "))
                )
    for separator in marks:
        if any(may_head(_split(line, separator), context) for line in lines[:12]):
            return separator
    # A comma is the least sure, since it is also a decimal mark.
    if parted := [s for s in (*marks[1:], *marks[:1]) if data[s] > max(data.values()) / 2]:
        return parted[0]
    return max((*marks, " "), key=lambda separator: head.count(separator) * (separator != " " or 0.1))


def _regular(piece: str, separator: str, first_line: int, layout: Layout) -> Block | None:
    """The piece as one block, if every line is a full row with plain numbers in the measured columns."""
    lines = piece.count("\n")
    if separator not in ",;\t|" or piece.count(separator) != lines * (layout.width - 1):
        return None
    if piece.startswith(("#", "//")) or "\n#" in piece or "\n//" in piece:
        return None
    marks = {layout.context.options.decimal or ""} - {""} or decimal_marks(layout.blocks[:1], layout.context)
    if len(marks) > 1 or separator in marks:
        return None
    used, blanks = _used(layout), _BLANKS + [m for m in layout.context.marks if isinstance(m, str)]
    # Not "category": some releases of pandas turn its text into numbers, and station 0076 into 76.
    kinds = dict.fromkeys(used, "object")
    try:
        frame = pd.read_csv(
            io.BytesIO(piece.encode()),
            sep=separator,
            header=None,
            dtype={i: kinds.get(i, "S1") for i in range(layout.width) if i not in layout.measured},
            decimal="," if marks == {","} else ".",
            skipinitialspace=True,
            keep_default_na=False,
            na_values=dict.fromkeys(layout.measured, blanks),
            low_memory=False,
        )
    except ValueError:
        return None
    if frame.shape != (lines, layout.width) or any(frame[i].dtype.kind not in "if" for i in layout.measured):
        return None
    columns = [Cells.filled("", lines)] * len(layout.headers)
    for i in used:
        columns[i] = (
            Cells(frame[i].to_numpy(float, copy=True)) if i in layout.measured else Cells.of(frame[i].values)
        )
    if _has_captions(columns, layout):
        return None
    return Block(
        layout.headers, columns, np.arange(first_line, first_line + lines, dtype=np.int32), layout.titles
    )


def _has_captions(columns: list[Cells], layout: Layout) -> bool:
    """Whether some row without values has no time either: a spreadsheet pads titles and blank rows."""
    empty = np.all([np.isnan(columns[i].values) for i in layout.measured], axis=0)
    times = [
        i for i, v in enumerate(layout.context.variables(layout.headers)) if v in ("date", "time", "month")
    ]
    return any(not text[:1].isdigit() for i in times for text in columns[i].take(empty).values)


def _used(layout: Layout) -> list[int]:
    """Columns worth keeping: known ones, and those near a coordinate, which may hold its other parts."""
    variables, known = layout.context.variables(layout.headers), layout.context.format
    kept = {*known.keep, *(flags for flags, _ in known.flags.values())}
    return [
        i
        for i, variable in enumerate(variables)
        if variable
        or layout.headers[i] in kept
        or {"lat", "lon"} & set(variables[max(0, i - 3) : i + 2])
        or layout.headers[i].lower() in ("mm", "dd")
    ]


def _count_places(name: str, blocks: list[Block], seen: set[str], context: Context) -> None:
    """Refuse a file with too many stations or sites without reading to its end."""
    for block in blocks:
        variables = context.variables(block.headers)
        # Without ids there are at least as many stations as latitudes.
        if key := next((key for key in ("station", "name", "lat") if key in variables), None):
            seen.update(block.columns[variables.index(key)].values)
    limits.check_places(name, len(seen), sites="ghi" not in context.wanted)
