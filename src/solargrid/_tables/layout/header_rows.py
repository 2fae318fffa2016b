"""Recognise a row of column names, and put together a header that runs over several rows."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from solargrid._errors import InputError
from solargrid._messages import advice, phrase, serious
from solargrid._tables.common.context import Context
from solargrid._tables.words.meanings import meaning
from solargrid._tables.words.months import month_columns, numbered_columns
from solargrid._tables.words.text import plain, quoted
from solargrid._tables.words.units import FACTORS, MEASURES
from solargrid._tables.words.vocabulary import ideas

REMARK = re.compile(r"[*]|[^\d:]+:(?!\d)|(?i:source|notes?|generated|exported|printed|page)\b")
COMMENT = re.compile(r"#(?![\dA-Z])|//")  # but not #1 or #N/A
_NUMERIC = re.compile(r"[-+(]?[.,٫]?\d[\d\s.,٫٬/:|°'\"eE+TZ-]*[NSEW%]?")
_UNIT_IDEAS = frozenset(
    {"deg", "minute", "tenths", "dms", "ddmm", "utc", "local", "dmy", "mdy", "ymd"}
).union(*(ideas(unit) for units in FACTORS.values() for unit in units))


def is_numeric(text: str) -> bool:
    return bool(_NUMERIC.fullmatch(plain(text)))


def is_unit(text: str) -> bool:
    return bool(ideas(text) & _UNIT_IDEAS) and "?" not in ideas(text)


def names_measure(text: str) -> bool:
    return bool((found := meaning(text)) and found.variable in MEASURES)


def header_score(texts: Sequence[str], context: Context) -> int:
    """How many cells of a row name a column; 0 if the row cannot be a header."""
    numbers = {i for i, text in enumerate(texts) if is_numeric(text)}
    named = sum(
        bool(context.asked(t) or context.meaning(t) or meaning(t))
        for i, t in enumerate(texts)
        if t and i not in numbers
    )
    if numbers and not named:
        return 0
    across = {i for group in month_columns(tuple(texts)).values() for i in group}
    across |= set(numbered_columns(texts)[1])
    kinds = {found.variable for t in texts if t and (found := context.meaning(t))}
    if len(kinds) == 1 and named == 2 and not across and not any(map(context.asked, texts)):
        return 0  # a line of a legend: "tmax, Maximum temperature"
    if numbers - across and (named < 3 or REMARK.match(texts[0]) or len(numbers - across) == named):
        return 0  # data, or "Latitude, 15.3, Longitude, 44.2, Height, 2190"
    if numbers & across and named == 1 and texts[0] and not context.meaning(texts[0]):
        return 0  # a row of data that happens to run from 1 to 12
    return named + len(across) if named + len(across) >= 2 else 0


def may_head(texts: Sequence[str], context: Context) -> bool:
    """Whether a row such as "Month, Aden, Taiz" is a header, provided that data come next."""
    filled = [text for text in texts if text]
    found = context.meaning(filled[0]) if len(filled) > 1 else None
    return bool(found and found.variable in ("month", "date", "time") and not any(map(is_numeric, filled)))


def continued(headers: list[str], texts: list[str], context: Context) -> list[str] | None:
    """The header with the row below it joined in, if that row holds units or the rest of its names."""
    if any(is_numeric(text) and text != "1" for text in texts) or month_columns(tuple(texts)):
        return None
    joined, group = [], ""
    for header, text in zip_longest(headers, texts, fillvalue=""):
        group = header or group
        joined.append(_with_unit(header, text, context) if header else _in_group(group, text))
    if any(map(is_unit, texts)) and not any(map(names_measure, texts)):
        return joined
    changed = any(
        names_measure(new) and meaning(new) != meaning(old)
        for old, new in zip_longest(headers, joined, fillvalue="")
    )
    return joined if changed and not header_score(texts, context) else None


def _with_unit(header: str, unit: str, context: Context) -> str:
    known = context.meaning(header)
    if context.given(header) or not unit.strip("-[]() "):
        return header
    joined = f"{header} ({unit.strip('[]()')})"
    return header if known and known.variable not in FACTORS and not meaning(joined) else joined


def _in_group(group: str, text: str) -> str:
    """A name under a merged cell, such as "Min" under "Temperature"."""
    if not text or not group:
        return text
    joined = f"{group} ({text.strip('[]()')})"
    above, both = meaning(group), meaning(joined)
    repeats = above and both and above.variable == both.variable and both.variable not in MEASURES
    return text if repeats or (not both and meaning(text)) else joined


def under(upper: list[str], texts: list[str], context: Context) -> list[str]:
    """Complete a header from the row above it, where merged cells name groups of columns."""
    months = {i for group in month_columns(tuple(texts)).values() for i in group}
    headers, group = [], ""
    for i, (top, text) in enumerate(zip_longest(upper, texts, fillvalue="")):
        group = top or group
        alone = meaning(text)
        above = group if text and (alone is None or alone.variable == "minute") else top
        both = meaning(group) if i in months else meaning(f"{above} {text}")
        fits = both and (i not in months or both.variable in MEASURES) and both != alone
        # "GHI" under "Estimated" is no measurement, and "Jan" under "Rainfall" is not sunshine.
        if (names_measure(text) or i in months) and ideas(group) & {"derived", "other"}:
            above, fits = group, True
        headers.append(f"{above} {text}".strip() if fits and not context.given(text) else text)
    return headers


def is_remark(texts: list[str], filled: list[str], columns: int, lists_sites: bool) -> bool:
    if COMMENT.match(texts[0]):
        return True
    if REMARK.match(filled[0]) and (len(filled) <= 2 or len(texts) < columns):
        return True
    if lists_sites and len(texts) == columns > 1:
        return False  # a site without coordinates, which must be reported
    return not any(map(is_numeric, filled)) and (len(filled) == 1 or len(filled) < columns / 2)


def check_not_data(where: str, texts: list[str], width: int, context: Context) -> None:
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
        context.warn(
            serious(
                "commented-rows",
                phrase("Rows that start with {mark} are skipped as comments.", mark=quoted(texts[0])),
                advice("If they are data, take the mark away."),
            )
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
