"""The start of a table, from which its format is recognised, and helpers for describing one."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solargrid._tables.common.cells import NumberedRow
from solargrid._tables.words.text import label

NUMBER = r"[-+]?\d*[.,]?\d+"


class Header(NamedTuple):
    row: int  # counted from 1
    names: list[str]
    separator: str


@dataclass(frozen=True)
class Top:
    """The first lines of a file. The cells of a worksheet or a DataFrame are joined by tabs."""

    name: str  # of the file or sheet, without its extension
    text: str

    @classmethod
    def of(cls, name: str, rows: Iterable[NumberedRow]) -> "Top":
        lines = {number: "\t".join(map(label, row)) for number, row in rows}
        return cls(name, "".join(lines.get(i + 1, "") + "\n" for i in range(max(lines, default=0))))

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def header(self, *names: str) -> Header | None:
        """The first line that has a cell for each name."""
        if not all(name in self.text for name in names):
            return None
        for row, line in enumerate(self.lines, 1):
            for separator in ",;\t " if all(name in line for name in names) else "":
                if separator in line and set(names) <= set(cells := split(line, separator)):
                    return Header(row, cells, separator)
        return None

    def cells(self, row: int, separator: str) -> list[str]:
        return split(self.lines[row - 1], separator) if row <= len(self.lines) else []

    def beneath(self, header: Header, rows: int = 1) -> dict[str, str]:
        """The cells of a row below a header, by name."""
        return dict(zip(header.names, self.cells(header.row + rows, header.separator), strict=False))

    def find(self, pattern: str) -> str:
        """The first group of a regular expression, or ""."""
        found = re.search(pattern, self.text, re.IGNORECASE | re.MULTILINE)
        return found[1].strip(' \t,;"') if found else ""

    def number(self, key: str) -> float:
        """The number after a key, as in "Latitude: 15.3"; NaN if there is none."""
        return to_float(self.find(rf'{key}[ \t:=;,"]*?({NUMBER})'))


def split(line: str, separator: str) -> list[str]:
    """Without the mark of a comment, under which some publishers write their header."""
    line = line[:100_000].lstrip("#").replace("\r", "")
    cells = line.split() if separator == " " else next(csv.reader([line], delimiter=separator), [])
    return [label(cell) for cell in cells]


def to_float(text: str) -> float:
    return float(text.replace(",", ".")) if re.fullmatch(NUMBER, text.strip()) else float("nan")


def lines_of(rows: Iterable[NumberedRow]) -> Iterator[tuple[int, str]]:
    """Rows as lines of text again, for formats that are parted by position."""
    for number, row in rows:
        if (line := " ".join(map(str, row)).rstrip()).strip("\x1a "):
            yield number, line
