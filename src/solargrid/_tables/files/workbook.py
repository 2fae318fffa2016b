"""Read workbooks: xlsx with openpyxl, which knows how cells are shown, and xls and ods with calamine."""

import datetime
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

from solargrid._errors import InputError
from solargrid._tables.common import limits
from solargrid._tables.common.cells import NumberedRow
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import PLAIN, Sheet
from solargrid._tables.files.sheets import choose, format_of, sheet_of_rows
from solargrid._tables.layout.header_rows import header_score, may_head
from solargrid._tables.layout.rows import HEADER_WITHIN
from solargrid._tables.publishers import recognise
from solargrid._tables.publishers.top import Top
from solargrid._tables.words.months import month_columns, numbered_columns
from solargrid._tables.words.text import fold, listing, quoted

Pages = dict[str, Callable[[], Iterator[NumberedRow]]]  # for each sheet, a way to its rows
_EXAMPLE = re.compile(r"\b(example|exemple|ejemplo|exemplo|مثال)")


def read_workbook(path: Path, name: str, context: Context, asked: list[str]) -> list[Sheet]:
    """``name`` is what messages call the file."""
    sheets = []
    with _pages(path) as (pages, visible):
        tables = [n for n in visible if _holds_table(n, pages[n](), context, places=not context.measures)]
        if (own := [title for title in tables if not _is_example(title, pages[title]())]) and own != tables:
            left = listing(quoted(title) for title in tables if title not in own)
            context.note(f"{name}: sheet {left} is an example, and is read only if --sheet names it.")
        for title in choose(name, asked, list(pages), own or tables or list(pages)[:1]):
            with context.attempt(sheet_label := f"{name} (sheet {title})"):
                format_of(sheet_label, Top.of(title, islice(pages[title](), HEADER_WITHIN)), context)
                sheets.append(sheet_of_rows(sheet_label, title, pages[title](), context))
    return sheets


def _is_example(title: str, rows: Iterator[NumberedRow]) -> bool:
    """Templates come with a sheet that is filled in with somebody else's station."""
    top = Top.of(title, islice(rows, 15))
    return bool(_EXAMPLE.search(fold(f"{title} {top.find('^Station.Name(.*)')}").replace("_", " ")))


def has_places(path: Path, context: Context) -> bool:
    """Whether a workbook has just one sheet of coordinates."""
    with _pages(path) as (pages, visible):
        return sum(_holds_table(name, pages[name](), context, places=True) for name in visible) == 1


@contextmanager
def _pages(path: Path) -> Iterator[tuple[Pages, list[str]]]:
    """Also the names of the sheets that are not hidden."""
    size, xlsx = path.stat().st_size, False
    with path.open("rb") as stream:  # given a path, both libraries would insist on the extension
        if stream.read(2) == b"PK":
            with zipfile.ZipFile(stream) as archive:
                size, xlsx = (
                    sum(i.file_size for i in archive.infolist()),
                    "xl/workbook.xml" in archive.namelist(),
                )
        limits.check_bytes(path.name, size, slow=True)
        stream.seek(0)
        yield _xlsx_pages(path, stream) if xlsx else _other_pages(stream)


def _xlsx_pages(path: Path, stream: IO[bytes]) -> tuple[Pages, list[str]]:
    import openpyxl

    book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    pages: Pages = {page.title: partial(_rows, page) for page in book.worksheets}
    if _has_bare_formulas(path):
        typed = openpyxl.load_workbook(stream, read_only=True)
        pages = {title: partial(_or_formulas, book[title], typed[title]) for title in pages}
    return pages, [page.title for page in book.worksheets if page.sheet_state == "visible"]


def _other_pages(stream: IO[bytes]) -> tuple[Pages, list[str]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(stream)

    def rows(title: str) -> Iterator[NumberedRow]:
        for number, row in enumerate(book.get_sheet_by_name(title).to_python(skip_empty_area=False), 1):
            yield number, [_as_text(value) for value in row]

    about = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    visible = [page.name for page in about if page.visible == SheetVisibleEnum.Visible]
    return {page.name: partial(rows, page.name) for page in about}, visible


def _holds_table(title: str, rows: Iterator[NumberedRow], context: Context, *, places: bool) -> bool:
    """Whether a sheet has a header with coordinates, or else with measurements."""
    sought = {"lat", "y"} if places else context.measures | {"value"}
    top, context.format = list(islice(rows, HEADER_WITHIN)), PLAIN
    with suppress(InputError):
        if not places and recognise(Top.of(title, top)) is not PLAIN:
            return True
    for _, row in top:
        texts = context.texts(row)
        scored = header_score(texts, context)
        if scored and not sought.isdisjoint(context.variables(texts)):
            return True
        across = scored and (month_columns(tuple(texts)) or numbered_columns(texts)[1])
        if not places and (across or (may_head(texts, context) and sum(map(bool, texts)) > 2)):
            return True
    return False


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
    value = _as_text(cell.value)
    if isinstance(value, int | float):
        style = cell.number_format or ""
        if style.endswith("%") and not style.endswith("\\%"):
            return f"{value * 100:.6f}%"
        if re.fullmatch("00+", style) and isinstance(value, int) and value >= 0:
            return str(value).zfill(len(style))
    return value


def _as_text(value: object) -> object:
    """Numbers stay as they are."""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, bool | datetime.date | datetime.time):
        return str(value)
    return "" if value is None else value
