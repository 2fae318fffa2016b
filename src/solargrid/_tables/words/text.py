"""Text in a form that can be compared, whatever keyboard or program it came from."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from solargrid._messages import Option

_DIGITS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹", "0123456789" * 2)
_SIGNS = str.maketrans("−–—‐،٪’‘′´”“", "----,%''''\"\"")
_LETTERS = str.maketrans("یىکةۀە", "ييكههه", "ـء")
# Colour codes, control characters, and the marks that steer right-to-left text.
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]"
)
_PERSIAN = re.compile("[۰-۹پچژگکی]")


def plain(text: str) -> str:
    """With Western digits and signs, and nothing invisible."""
    if not text.replace("\n", "").isprintable():  # far quicker than the search, on a million stamps
        text = _INVISIBLE.sub("", text)
    if not text.isascii():
        text = re.sub("Â(?=[°º²])", "", text)  # UTF-8 that a spreadsheet opened as Windows text
        text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text).translate(_SIGNS))
        text = text.translate(_SIGNS).translate(_DIGITS)  # again, for the minus of m⁻² and the primes of ″
    return text.strip()


def fold(text: str) -> str:
    """Plain, in lower case, without accents, and with one form of each Arabic or Persian letter."""
    text = plain(text).casefold()
    if text.isascii():
        return text
    letters = (c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    return "".join(letters).translate(_LETTERS).replace("\u200c", " ")


def label(value: Any) -> str:
    """A cell as a name, id or header: the user's own text, tidied only where the eye sees no change."""
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if isinstance(value, float):
        return "" if value != value else f"{value:.15g}"
    if value is None:
        return ""
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", str(value))).split())
    if text.isdecimal():
        return text.translate(_DIGITS)
    # Spreadsheets, and our own CSV files, put an apostrophe before text that looks like a formula.
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text


def is_persian(text: str) -> bool:
    return bool(_PERSIAN.search(text)) or "ماه" in text


def quoted(value: Any) -> str:
    """A cell for a message, cut short if it is long."""
    text = label(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def listing(names: Iterable[Any], most: int = 6) -> str:
    items = list(names)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def column_option(header: str, meaning: str) -> str:
    """The option that gives a column a meaning, ready to paste into a shell."""
    pair = f"{header}={meaning}"
    return f"--column {pair}" if re.fullmatch(r"[\w=.-]+", pair, re.ASCII) else f'--column "{pair}"'


def column_choice(meanings: Mapping[str, str]) -> Option:
    """The same for warnings, which spell it for the command line or for Python."""
    flags = " ".join(column_option(header, meaning) for header, meaning in meanings.items())
    return Option(flags, f"columns={dict(meanings)!r}")
