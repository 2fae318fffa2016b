"""From the rows of a file or a worksheet to a `Sheet`, by way of its publisher's format if it has one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, NumberedRow
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import Format, Sheet
from solargrid._tables.layout.rows import Layout
from solargrid._tables.publishers import recognise
from solargrid._tables.publishers.top import Top
from solargrid._tables.words.text import fold, listing, quoted


@contextmanager
def naming(sheet_label: str) -> Iterator[None]:
    """Publishers' modules say what is wrong. This adds where."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(sheet_label):
            raise
        raise InputError(f"{sheet_label}: {error}") from None


def format_of(sheet_label: str, top: Top, context: Context) -> Format:
    """Recognise the format, and put it in force. The user's row of headers overrules its own."""
    with naming(sheet_label):
        found = recognise(top)
    if (asked := context.options.header_row) and not found.read and asked != found.header_row:
        found = replace(found, header_row=asked, headers=(), skip=0, separator=None)
    context.format = found
    return found


def sheet_of_rows(sheet_label: str, name: str, rows: Iterable[NumberedRow], context: Context) -> Sheet:
    """For rows that are already parted into cells, with the format in force."""
    if read := context.format.read:
        with naming(sheet_label):
            return finished(sheet_label, name, read(rows), context)
    layout = Layout(sheet_label, context, ragged=True)
    layout.feed(rows)
    return finished(sheet_label, name, layout.finish(), context)


def finished(sheet_label: str, name: str, blocks: list[Block], context: Context) -> Sheet:
    sheet = Sheet(sheet_label, name, blocks, context.format)
    if sheet.format.mend:
        sheet.format.mend(sheet)
    return sheet


def choose(file: str, asked: list[str], names: list[str], tables: list[str]) -> list[str]:
    """The sheets or layers to read: those asked for, all, or the only one that holds a table."""
    if not asked and len(tables) > 1:
        raise InputError(
            f"{file} holds several tables: {listing([quoted(name) for name in tables], 20)}. "
            f'Choose one, as in --sheet "{tables[0]}", or read them together with --sheet all.'
        )
    chosen = []
    for wanted in asked:
        matches = [name for name in names if fold(name) == fold(wanted)][:1]
        if not matches and wanted != "all":
            choices = listing([quoted(name) for name in names], 20)
            raise InputError(f"{file} has no sheet {quoted(wanted)}. Give --sheet one of {choices}.")
        chosen += matches or tables
    return list(dict.fromkeys(chosen)) or tables
