"""Read xlsx workbooks."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from solargrid._errors import InputError
from solargrid._io.tables import limits, wmo
from solargrid._io.tables.account import Account
from solargrid._io.tables.cells import Sheet
from solargrid._io.tables.layout import HEADER_WITHIN, Layout, NumberedRow, header_score
from solargrid._io.tables.months import month_columns
from solargrid._io.tables.text import fold, label, listing, quoted


def read_workbook(path: Path, account: Account, sheet: str | None) -> list[Sheet]:
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        limits.check_bytes(path.name, sum(item.file_size for item in archive.infolist()), slow=True)
    with path.open("rb") as stream:  # given a path, openpyxl would insist on the extension
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        pages = {page.title: page for page in book.worksheets}
        tables = [name for name, page in pages.items() if _holds_table(page, account)]
        chosen = choose(path.name, sheet, list(pages), tables or list(pages)[:1])
        return [_read_page(f"{path.name} (sheet {name})", pages[name], account) for name in chosen]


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


def _holds_table(page: Any, account: Account) -> bool:
    """Whether a sheet has a header with the sort of column that is being looked for."""
    sought = account.measures | {"value"} if account.measures else {"lat", "y"}
    for _, row in islice(_rows(page), HEADER_WITHIN if page.sheet_state == "visible" else 0):
        texts = [label(cell) for cell in row]
        if header_score(texts, account):
            found = {m.variable for m in map(account.meaning, texts) if m}
            if found & sought or (account.measures and month_columns(tuple(texts))):
                return True
    return False


def _read_page(sheet_label: str, page: Any, account: Account) -> Sheet:
    rows = _rows(page)
    top = list(islice(rows, 40))
    if wmo.is_station_sheet(" ".join(label(cell) for _, row in top for cell in row)):
        return Sheet(sheet_label, page.title, wmo.station_sheet(sheet_label, chain(top, rows), account))
    layout = Layout(sheet_label, account, ragged=True)
    layout.feed(chain(top, rows))
    return Sheet(sheet_label, page.title, layout.finish())


def _rows(page: Any) -> Iterator[NumberedRow]:
    page.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    for number, row in enumerate(page.iter_rows(), 1):
        if row:
            yield number, [_shown(cell) for cell in row]


def _shown(cell: Any) -> Any:
    """A cell's value, as text wherever its format changes what the user sees."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool | datetime.date | datetime.time):
        return str(value)
    if isinstance(value, datetime.timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, int | float):
        style = cell.number_format or ""
        if style.endswith("%") and not style.endswith("\\%"):
            return f"{value * 100:.6f}%"
        if re.fullmatch("00+", style) and isinstance(value, int) and value >= 0:
            return str(value).zfill(len(style))
    return value
