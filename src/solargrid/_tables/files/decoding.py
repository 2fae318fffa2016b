"""From bytes to text: compression, size limits and the encoding."""

import codecs
import gzip
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from solargrid._errors import InputError
from solargrid._messages import Option, advice, phrase, serious
from solargrid._tables.common import limits
from solargrid._tables.common.context import Context
from solargrid._tables.words.text import quoted
from solargrid._tables.words.vocabulary import ideas

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030"]
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SAVE = "Save the file as CSV UTF-8, or name its encoding, as in --encoding cp1256."


def open_text(path: Path, context: Context) -> IO[str]:
    """Open a text file, perhaps gzipped, once it is known to be within the limits and to decode."""
    _check_size(path, sites=not context.measures)
    with _open(path) as stream:
        head = stream.read(4096)
    encoding = _marked(head) or context.options.encoding or _unmarked_utf16(head)
    if encoding is None and re.search(rb"[\x01-\x08\x0e-\x19]", head) and b"\0" in head:
        raise InputError(f"{path.name} is not a table in a known format. Save it as CSV or xlsx.")
    fault = _first_fault(path, encoding or "utf-8")
    if fault and encoding is None:
        encoding = _code_page(path.name, fault[1], context)
        fault = _first_fault(path, encoding)
    if fault:
        name = (encoding or "utf-8").removesuffix("-sig")
        raise InputError(f"{path.name}, row {fault[0]}: this is not valid {name} text. {_SAVE}")
    return io.TextIOWrapper(_open(path), encoding or "utf-8")


def _open(path: Path) -> IO[bytes]:
    with path.open("rb") as stream:
        packed = stream.read(2) == b"\x1f\x8b"
    return gzip.open(path) if packed else path.open("rb")  # type: ignore[return-value]


def _pieces(path: Path) -> Iterator[bytes]:
    with _open(path) as stream:
        while piece := stream.read(limits.MAX_LINE_BYTES):
            yield piece


def _check_size(path: Path, *, sites: bool) -> None:
    limits.check_bytes(path.name, path.stat().st_size)
    size = lines = 0
    for piece in _pieces(path):
        ends = piece.count(b"\n") or piece.count(b"\r")
        if not ends and len(piece) == limits.MAX_LINE_BYTES:
            raise InputError(f"{path.name} is not a table: a line is over 1 MB long. Save it as CSV or xlsx.")
        size, lines = size + len(piece), lines + ends
        limits.check_bytes(path.name, size)
        limits.check_rows(path.name, lines - 1)
        if sites:
            limits.check_places(path.name, lines - 1, sites=True)


def _marked(head: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_fault(path: Path, encoding: str) -> tuple[int, bytes] | None:
    """The line at which decoding fails, and the bytes around it."""
    decoder, line, piece = codecs.getincrementaldecoder(encoding)(), 1, b""
    try:
        for piece in _pieces(path):
            decoder.decode(piece)
            line += piece.count(b"\n")
        decoder.decode(b"", final=True)
    except UnicodeError as error:
        return line + piece[: getattr(error, "start", 0)].count(b"\n"), piece
    return None


def _code_page(name: str, piece: bytes, context: Context) -> str:
    """Tell Windows code pages apart by the words they make. The choice can affect names, but no number."""
    words = [word for word in dict.fromkeys(_WORD.findall(piece)) if not word.isascii()][:2000]
    as_utf8 = b" ".join(words).decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8"  # damaged, which the caller reports
    lettered = [word for word in words if re.search(rb"[\xc0-\xff]|[\x80-\xff]{2}", word)]
    runs = [word for word in lettered if re.search(rb"[\x80-\xff]{3}|^[\x80-\xff]{2}$", word)]
    arabic = [word for word in runs if re.fullmatch("[\u0600-\u06ff\u200c°²]+", word.decode("cp1256"))]
    # A letter on its own, as in "Sanaa A", is as likely in one script as in the other.
    if len(runs) <= sum(len(word) > 1 for word in lettered) / 4:
        page = "cp1252"
        sure = not lettered or any(
            "?" not in ideas(word.decode(page, "replace")) for word in lettered if len(word) > 4
        )
    elif len(arabic) >= 0.8 * len(runs):
        page, sure = "cp1256", len(arabic) >= 3
    else:
        page, sure = _likeliest(name, piece), False
    if sure:
        context.note(f"{name}: read in the Windows code page {page}.")
    else:
        context.warn(
            serious(
                "guessed-encoding",
                phrase(
                    "{table} is not UTF-8. It was read as {encoding}, which gives names such as {example}.",
                    table=name,
                    encoding=page,
                    example=quoted(lettered[0].decode(page, "replace")),
                ),
                advice(
                    "If that is wrong: Save the file as CSV UTF-8, or name its encoding, as in {option}.",
                    option=Option("--encoding cp1256", 'encoding="cp1256"'),
                ),
            )
        )
    return page


def _likeliest(name: str, piece: bytes) -> str:
    from charset_normalizer import from_bytes

    cells = [cell for cell in dict.fromkeys(re.split(rb"[,;\t\r\n]", piece)) if not cell.isascii()]
    best = from_bytes(b" ".join(cells[:2000]), cp_isolation=_OTHER_PAGES).best()
    if best is None:
        raise InputError(f"{name} is not UTF-8, and its encoding cannot be told. {_SAVE}")
    return best.encoding
