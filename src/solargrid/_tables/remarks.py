"""Text between the rows of a table: what may be skipped, and what must not be."""

from solargrid._errors import InputError
from solargrid._tables.account import Account
from solargrid._tables.header_rows import COMMENT, REMARK, is_numeric, is_unit, names_measure
from solargrid._tables.text import quoted
from solargrid._tables.vocabulary import ideas


def is_remark(texts: list[str], filled: list[str], columns: int, lists_sites: bool) -> bool:
    if COMMENT.match(texts[0]):
        return True
    if REMARK.match(filled[0]) and (len(filled) <= 2 or len(texts) < columns):
        return True
    if lists_sites and len(texts) == columns > 1:
        return False  # a site without coordinates, which must be reported
    return not any(map(is_numeric, filled)) and (len(filled) == 1 or len(filled) < columns / 2)


def check_not_data(where: str, texts: list[str], width: int, account: Account) -> None:
    """A row that is about to be skipped may be data after all."""
    filled = [text for text in texts if text]
    if len(filled) == 1 and not COMMENT.match(filled[0]):
        cells = max((filled[0].split(separator) for separator in ",;| "), key=len)
        if len(cells) >= width > 2 and sum(map(is_numeric, cells)) > len(cells) / 2:
            raise InputError(
                f"{where} looks like data, but its cells are not parted like those above. "
                "Use one separator throughout, or put each part in a file of its own."
            )
    elif len(texts) == width and sum(map(is_numeric, texts)) > 1 and texts[0][1:2] != " ":
        account.warn(
            f"Rows that start with {quoted(texts[0])} are skipped as comments. If they are data, take the "
            "mark away."
        )


def check_captions(sheet_label: str, number: int, rows: list[list[str]]) -> None:
    """Text between rows of data must not change what a column holds."""
    for text in (text for row in rows for text in row):
        other = "other" in ideas(text) and "?" not in ideas(text)
        if other or names_measure(text) or (len(text) > 1 and is_unit(text)):
            raise InputError(
                f"{sheet_label}: {quoted(text)}, above row {number}, seems to change what a column holds. "
                "Write a full header there, or delete that line."
            )
