"""Numbers as people write them: any digits, either decimal mark, thousands, and marks for "missing"."""

import re
from collections.abc import Iterable
from itertools import chain, islice
from numbers import Real
from typing import Any

import numpy as np

from solargrid._tables.common.cells import Block, Cells
from solargrid._tables.common.context import Context
from solargrid._tables.words.months import month_columns
from solargrid._tables.words.text import fold, plain, quoted
from solargrid._tables.words.units import AMOUNTS, FACTORS

_BLANK_WORDS = frozenset(
    map(fold, ["na", "n/a", "n.a.", "n.a", "nan", "<na>", "nat", "null", "none", "missing", "m", "x", "nd",
               "n.d.", "n/d", "no data", "nodata", "#n/a", "#div/0!", "#value!", "#num!", "#ref!", "\\n",
               "مفقود", "غير متوفر", "غير متاح", "لا يوجد", "ندارد", "نامشخص"])
)  # fmt: skip
_SENTINELS = [-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -32767, -32768]
_NUMBER = re.compile(
    r"([-+]?) ?([.,٫]?\d(?:[\d.,٫٬/' ]*\d)?[.,]?)([eE][-+]?\d+)?(-?) ?(.*)", re.ASCII | re.DOTALL
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,550 is 1550 or 1.55
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '٬])\d{3}(?:\1\d{3})*(?:(?!\1)([.,٫/])(\d+))?")
_SIMPLE = re.compile(r"(\d*)(?:([.,٫/])(\d*))?")
_FOOTNOTE = re.compile(r"\d ?[¹²³⁰⁴-⁹]")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")


class CellError(ValueError):
    """What is wrong with one cell. Whoever knows its row and column turns it into an InputError."""


def is_blank(value: Any, context: Context) -> bool:
    if not isinstance(value, str):
        return value is None or value != value
    text = fold(value)
    marks = (fold(str(mark)) for mark in context.marks)
    return not text.strip("-.*/?_ ") or text in _BLANK_WORDS or text in marks


def decimal_marks(blocks: Iterable[Block], context: Context) -> set[str]:
    """The decimal marks that a file's numbers show beyond doubt."""
    marks: set[str] = set()
    for block in blocks:
        months = {i for group in month_columns(tuple(block.headers)).values() for i in group}
        for i, (header, cells) in enumerate(zip(block.headers, block.columns, strict=True)):
            variable = found.variable if (found := context.meaning(header)) else ""
            if cells.codes is not None and (
                i in months or variable in (*FACTORS, "lat", "lon", "x", "y", "value")
            ):
                marks |= _marks(cells.values, small=variable in ("lat", "lon"))
    return marks


def _marks(values: np.ndarray, *, small: bool = False) -> set[str]:
    marks: set[str] = set()
    # A sample for each mark, since one may first appear far down a table pasted together from two.
    samples = (islice((v for v in values if isinstance(v, str) and mark in v), 2000) for mark in ".,")
    for value in chain(values[:2000], *samples):
        if isinstance(value, str) and (parts := _NUMBER.fullmatch(plain(value))):
            body = parts[2]
            if small or parts[3] or not _EITHER.fullmatch(body):
                shape = _SIMPLE.fullmatch(body) or _GROUPED.fullmatch(body)
                marks.add(shape[2] if shape else "")
    return marks & {".", ","}


def _below_hundred(values: np.ndarray) -> bool:
    """Whether the numbers that leave no doubt are so small that 6,871 among them cannot be thousands."""
    found = (_NUMBER.fullmatch(plain(str(value))) for value in values)
    return all(re.fullmatch(r"\d{0,2}([.,]\d*)?", f[2]) or _EITHER.fullmatch(f[2]) for f in found if f)


def number(text: str, marks: set[str]) -> tuple[float, str]:
    """The number that starts a cell, and the text after it. ``marks`` settles cases such as 1,550."""
    # Arabic typewriters had the letter ر for the decimal mark. A raised digit is a footnote, not a digit.
    parts = _NUMBER.fullmatch(plain(text if text.isascii() else re.sub(r"(?<=\d)ر(?=\d)", "٫", text)))
    if not parts or (parts[1] and parts[4]) or _FOOTNOTE.search(text):
        raise CellError
    sign, body, exponent, late_sign, rest = parts.groups(default="")
    simple, grouped = _SIMPLE.fullmatch(body), _GROUPED.fullmatch(body)
    if simple and grouped and not exponent:
        if len(marks) > 1 or (not marks and "," in body):
            raise CellError(
                f"{quoted(text)} could be {body.replace(',', '.')} or {re.sub('[.,]', '', body)}. "
                "Say which mark is the decimal one: --decimal , or --decimal ."
            )
        simple = simple if simple[2] in (marks or {"."}) else None
    if simple:
        digits = f"{simple[1]}.{simple[3] or 0}"
    elif grouped:
        whole = body[: grouped.start(2)] if grouped[2] else body
        digits = f"{whole.replace(grouped[1], '')}.{grouped[3] or 0}"
    else:
        raise CellError
    # The slash is the Persian decimal mark; among Western digits and other marks it is a fraction or a date.
    if "/" in body and text.isascii() and marks:
        raise CellError
    return float(f"{sign or late_sign}{digits}{exponent}"), rest


def numbers(
    cells: Cells, variable: str, header: str, origins: np.ndarray, marks: set[str], context: Context
) -> tuple[np.ndarray, dict[str, int]]:
    """A column as floats, and any units typed beside the numbers, each with the first row that has it."""
    suffixes: dict[str, int] = {}
    if cells.codes is None:
        values = cells.values.astype(float)
    else:
        given = context.options.decimal
        own = {given} if given else _marks(cells.values)
        either = len(own) > 1 and _below_hundred(cells.values)
        values = np.full(len(cells.values), np.nan)
        for i, value in enumerate(cells.values):
            try:
                decimal = {"," if "," in str(value) else "."} if either else own or marks
                values[i], suffix = _cell(value, variable, decimal, context)
            except CellError as error:
                raise context.error(
                    origins[cells.first(i)], header, str(error) or _not_a_number(value)
                ) from None
            if suffix and suffix not in suffixes:
                suffixes[suffix] = cells.first(i)
    if (endless := np.isinf(values)).any():
        row = cells.first(int(endless.argmax()))
        raise context.error(origins[row], header, _not_a_number(cells.at(row)))
    return cells.spread(without_sentinels(values, variable, context)), suffixes


def _cell(value: Any, variable: str, marks: set[str], context: Context) -> tuple[float, str]:
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value), ""
    text = str(value)
    if is_blank(text, context):
        return np.nan, ""
    if variable == "sunshine" and (clock := _CLOCK.fullmatch(plain(text))):
        return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600, "h"
    if variable == "cloud" and (share := re.fullmatch(r"(\d+)/(8|10)", text.strip(), re.ASCII)):
        if not marks:
            raise CellError(
                f"{quoted(text)} could be a fraction or a decimal. Write it with a decimal point."
            )
        return float(share[1]), f"/{share[2]}"
    return number(text, marks)


def _not_a_number(value: Any) -> str:
    if str(value).startswith("="):
        return f"{quoted(value)} is a formula without a result. Open the file in a spreadsheet, and save it."
    mark = quoted(value).strip("'")
    return f'{quoted(value)} is not a number. Correct it or, if it means "no value", add --missing "{mark}".'


def without_sentinels(values: np.ndarray, variable: str, context: Context) -> np.ndarray:
    """Blank, in place, the numbers that stand for "no value"."""
    # 99°W runs through Mexico, and a projected coordinate can be anything.
    sentinels = [s for s in _SENTINELS if s < -360 or variable != "lon"] if variable not in ("x", "y") else []
    low = np.flatnonzero(values <= -99)
    values[low[np.isin(values[low].round(2), sentinels)]] = np.nan
    if variable in (*AMOUNTS, "elevation"):  # but 9999 is a usual pressure, in tenths of a hectopascal
        high = np.flatnonzero(values >= 9999)
        values[high[np.isin(values[high], (9999, 9999.9, 99999))]] = np.nan
    values[(np.abs(values) > 1e19) & np.isfinite(values)] = np.nan  # NetCDF's fill values
    for mark in context.marks:
        try:
            values[values == float(plain(str(mark)).replace(",", "."))] = np.nan
        except ValueError:
            continue
    return values
