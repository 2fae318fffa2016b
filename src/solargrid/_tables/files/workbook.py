"""Read xlsx workbooks."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from solargrid._errors import InputError
from solargrid._tables.common import limits
from solargrid._tables.common.cells import NumberedRow, Sheet
from solargrid._tables.common.context import Context
from solargrid._tables.layout.header_rows import header_score, may_head
from solargrid._tables.layout.rows import HEADER_WITHIN, Layout
from solargrid._tables.publishers import wmo
from solargrid._tables.words.months import month_columns, numbered_columns, with_month_names
from solargrid._tables.words.text import fold, label, listing, quoted


def read_workbook(path: Path, context: Context, sheet: str | None) -> list[Sheet]:
    with _pages(path) as pages:
        tables = [
            name for name, page in pages.items() if _holds_table(page, context, places=not context.measures)
        ]
        chosen = choose(path.name, sheet, list(pages), tables or list(pages)[:1])
        if not _has_bare_formulas(path):
            return [_read_page(path, name, _rows(pages[name]), context) for name in chosen]
        with _pages(path, formulas=True) as typed:
            return [
                _read_page(path, name, _or_formulas(pages[name], typed[name]), context) for name in chosen
            ]


def has_places(path: Path, context: Context) -> bool:
    """Whether a file is a workbook with just one sheet of coordinates."""
    if not zipfile.is_zipfile(path):
        return False
    with _pages(path) as pages:
        return sum(_holds_table(page, context, places=True) for page in pages.values()) == 1


@contextmanager
def _pages(path: Path, *, formulas: bool = False) -> Iterator[dict[str, Any]]:
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        limits.check_bytes(path.name, sum(item.file_size for item in archive.infolist()), slow=True)
    with path.open("rb") as stream:  # given a path, openpyxl would insist on the extension
        book = openpyxl.load_workbook(stream, read_only=True, data_only=not formulas)
        yield {page.title: page for page in book.worksheets}


def choose(file: str, asked: str | None, names: list[str], tables: list[str]) -> list[str]:
    """The sheets or layers to read: the one asked for, all, or the only one that holds a table."""
    if asked is None and len(tables) == 1:
        return tables
    if asked is None:
        raise InputError(
            f"{file} holds several tables: {listing([quoted(name) for name in tables], 20)}. "
            f'Choose one, as in --sheet "{tables[0]}", or read them together with --sheet all.'
        )
    if matches := [name for name in names if fold(name) == fold(str(asked))]:
        return matches[:1]
    if asked == "all":
        return tables
    raise InputError(
        f"{file} has no sheet {quoted(asked)}. Give --sheet one of {listing([quoted(n) for n in names], 20)}."
    )


def _holds_table(page: Any, context: Context, *, places: bool) -> bool:
    """Whether a sheet has a header with coordinates, or else with measurements."""
    sought = {"lat", "y"} if places else context.measures | {"value"}
    for _, row in islice(_rows(page), HEADER_WITHIN if page.sheet_state == "visible" else 0):
        texts = with_month_names([label(cell) for cell in row])
        scored = header_score(texts, context)
        if scored and not sought.isdisjoint(context.variables(texts)):
            return True
        across = scored and (month_columns(tuple(texts)) or numbered_columns(texts)[1])
        if not places and (across or (may_head(texts, context) and sum(map(bool, texts)) > 2)):
            return True
    return False


def _read_page(path: Path, name: str, rows: Iterator[NumberedRow], context: Context) -> Sheet:
    sheet_label, top = f"{path.name} (sheet {name})", list(islice(rows, 40))
    if wmo.is_station_sheet(" ".join(label(cell) for _, row in top for cell in row)):
        return Sheet(sheet_label, name, wmo.station_sheet(sheet_label, chain(top, rows), context))
    layout = Layout(sheet_label, context, ragged=True)
    layout.feed(chain(top, rows))
    return Sheet(sheet_label, name, layout.finish())


def _rows(page: Any) -> Iterator[NumberedRow]:
    page.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    for number, row in enumerate(page.iter_rows(), 1):
        if row:
            yield number, [_shown(cell) for cell in row]


def _has_bare_formulas(path: Path) -> bool:
    """Whether some formula has no result, as when a script wrote it. It would pass for an empty cell."""
    with zipfile.ZipFile(path) as archive:
        for name in [name for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]:
            with archive.open(name) as stream:
                while piece := stream.read(10**6):
                    if re.search(rb"</f>(<v ?/>|<v></v>|</c>)", piece):
                        return True
    return False


def _or_formulas(page: Any, typed: Any) -> Iterator[NumberedRow]:
    """With the formula itself in each cell that lacks a result, to be refused if its column is needed."""
    page.reset_dimensions()
    typed.reset_dimensions()
    for number, (row, formulas) in enumerate(zip(page.iter_rows(), typed.iter_rows(), strict=True), 1):
        if row:
            bare = (cell.value is None and cell.data_type == "n" for cell in row)
            yield number, [_shown(f if b else c) for c, f, b in zip(row, formulas, bare, strict=True)]


def _shown(cell: Any) -> Any:
    """A cell's value, as text wherever its format changes what the user sees."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool | datetime.date | datetime.time):
        return str(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, int | float):
        style = cell.number_format or ""
        if style.endswith("%") and not style.endswith("\\%"):
            return f"{value * 100:.6f}%"
        if re.fullmatch("00+", style) and isinstance(value, int) and value >= 0:
            return str(value).zfill(len(style))
    return value
