"""Sort the rows of a sheet into headers, data, and the titles and footers around them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from solargrid._errors import InputError
from solargrid._messages import phrase, serious
from solargrid._messages.common import some
from solargrid._tables.common import limits
from solargrid._tables.common.cells import Block, NumberedRow
from solargrid._tables.common.context import Context
from solargrid._tables.layout.header_rows import (
    check_captions,
    check_not_data,
    continued,
    header_score,
    is_numeric,
    is_remark,
    may_head,
    under,
)
from solargrid._tables.layout.preamble import find_start
from solargrid._tables.words.months import month_columns, month_of
from solargrid._tables.words.text import label, quoted

HEADER_WITHIN = 200  # rows from the top


class Layout:
    """Takes rows in order and gathers them into blocks, each under the header that precedes it."""

    def __init__(self, sheet_label: str, context: Context, *, ragged: bool = False) -> None:
        self.label, self.context, self.ragged = sheet_label, context, ragged
        self.blocks: list[Block] = []
        self.headers: list[str] = []
        self.titles: list[list[str]] = []
        self.width = 0  # fields in a row of data; 0 until one follows the header
        self.measured: list[int] = []  # positions where a number shows that a row is data
        self._lists_sites = not context.measures and not ragged
        self._header_width = 0
        self._rows: list[NumberedRow] = []
        self._above: list[list[str]] = []  # text rows since the last row of data
        self._held: list[NumberedRow] = []  # full rows of text: a footer, unless data follow
        self._skipped: list[int] = []
        self._apart = False  # whether a blank row or a header has come since the last row of data
        self._first: int | None = None  # the row at which the table starts
        self._certain = False  # whether that row is its header, whatever it says

    @property
    def steady(self) -> bool:
        """Whether the last row was data, in a table whose data are easy to recognise."""
        return bool(self.width and self.measured and not (self._above or self._held or self._apart))

    def feed(self, rows: Iterable[NumberedRow]) -> None:
        if self._first is None:
            rows = self._begin(iter(rows))
        probe = self.measured[0] if self.steady else None
        for numbered in rows:
            row = numbered[1]
            if probe is not None and len(row) == self.width and _surely_data(row[probe], row[0]):
                self._rows.append(numbered)
            else:
                self._sort(numbered)
                probe = self.measured[0] if self.steady else None
        self._close_block()

    def _begin(self, rows: Iterator[NumberedRow]) -> Iterator[NumberedRow]:
        """Find the header, and set aside what stands above it."""
        known = self.context.format
        top = list(islice(rows, max(HEADER_WITHIN, known.header_row or 0) + 20))
        if known.header_row is None:
            self._first, self._certain = find_start(top, self.context)
        else:
            self._first, self._certain = known.header_row, True
        # A format that gives the place has read its own preamble. Above others, people add the position.
        for number, row in () if self._certain and (known.places or "lat" in known.place) else top:
            if number < self._first and any(texts := self.context.texts(row)):
                self._above.append(texts)
                self._skipped.append(number)
        if self._certain:
            texts = list(known.headers) or self.context.texts(dict(top).get(self._first, ()))
            if not any(texts):
                raise InputError(f"{self.label}, row {self._first} names no columns. Check --header-row.")
            self._start(texts)
        after = self._first + (known.skip if self._certain else -1)
        return chain((numbered for numbered in top if numbered[0] > after), rows)

    def finish(self) -> list[Block]:
        if not self.headers:
            start = (
                f" It starts with {quoted(' | '.join(self._above[0]))}." if self._above else " It is empty."
            )
            raise InputError(
                f"{self.label}: no row of column names was found.{start} A table needs a header such as "
                "station,lat,lon,month,sunshine_h; explain other names with --column HEADER=MEANING, or "
                "say where it is with --header-row N."
            )
        if not self.blocks and self._held:  # a table without a single number
            self._rows, self._held = self._held, []
            self._close_block()
        if not self.blocks:
            raise InputError(f"{self.label} has column names but no rows of data. Add the data below them.")
        if self.context.format.name and self.context.measures:  # its preamble and legend are no news
            return self.blocks
        if skipped := sorted(self._skipped + [number for number, _ in self._held]):
            # In a list of sites, text among or below the rows may be a site that lacks its coordinates.
            doubtful = not self.context.measures and skipped[-1] > self.blocks[0].rows[0]
            said = phrase(
                "{table}: skipped text that is not data in row {rows}.", table=self.label, rows=some(skipped)
            )
            self.context.warn(serious("skipped-text", said), quietly=not doubtful)
        return self.blocks

    def _sort(self, numbered: NumberedRow) -> None:
        number, row = numbered
        texts = self.context.texts(row)
        filled = [text for text in texts if text.strip("-=_:` \x1a")]
        limits.check_columns(self.label, len(filled))
        if not filled:
            self._apart = True
            return
        if (
            not self.headers
            and (month_of(filled[0]) or is_numeric(filled[0]))
            and any(map(is_numeric, filled[1:]))
        ):
            self._start_from_above()
        fresh = self.headers and not self.width and not self._above and not self.context.format.name
        if fresh and (headers := continued(self.headers, texts, self.context)):
            self._set_headers(headers)
        elif self._is_header(texts, len(filled)):
            self._start(texts)
        elif not self.headers or is_remark(texts, filled, len(self.headers), self._lists_sites):
            self._skip(number, texts)
        elif not any(re.match(r"\W?\d", text) for text in filled) or self._is_legend(texts, filled):
            self._held.append(numbered)
        else:
            self._add(numbered, texts)

    def _is_legend(self, texts: list[str], filled: list[str]) -> bool:
        """Whether a row that stands apart below the data is prose with a digit in it."""
        if not (self._apart or self._above or self._held) or not (self.blocks or self._rows):
            return False
        if self.width and (self.ragged or len(texts) == self.width):
            values = [texts[i] for i in self.measured if i < len(texts)] if self.measured else texts[1:]
            first = self._rows[-1][1][0] if self._rows else self.blocks[-1].columns[0].at(-1)
            unlike = is_numeric(label(first)) and texts[0] != "" and not is_numeric(texts[0])
            valued = any(re.fullmatch(r"\W?\d\S*( [^\s=]+)?", text) for text in values)
            return not valued and (unlike or sum(map(is_numeric, filled)) < 2)
        return sum(map(is_numeric, filled)) <= len(filled) / 2

    def _is_header(self, texts: list[str], filled: int) -> bool:
        score = header_score(texts, self.context)
        if not score or not self.width:
            return score > 0
        repeated = len(set(texts) & set(self.headers) - {""}) >= 2
        return repeated or score > filled / 2

    def _start_from_above(self) -> None:
        """Data have begun, so a row such as "Month, Aden, Taiz" just above them was the header."""
        for back in range(1, min(3, len(self._above)) + 1):
            if may_head(self._above[-back], self.context):
                first, *rest = self._above[-back:]
                del self._above[-back:], self._skipped[-back:]
                self._start(first)
                for texts in rest:
                    self._set_headers(continued(self.headers, texts, self.context) or self.headers)
                return

    def _skip(self, number: int, texts: list[str]) -> None:
        self._above.append(texts)
        self._skipped.append(number)
        if not self.headers and len(self._above) > HEADER_WITHIN:
            self.finish()
        if self.width:
            check_not_data(f"{self.label}, row {number}", texts, self.width, self.context)

    def _start(self, texts: list[str]) -> None:
        self._close_block()
        unused = [self.headers] if self.headers and not self.width else []
        # A header repeated after a page break keeps the titles of the first.
        self.titles = (self.titles if unused else []) + unused + self._above or self.titles
        upper = (unused + self._above or [[]])[-1]
        self._skipped += [number for number, _ in self._held]
        self._above, self._held, self.width, self._header_width = [], [], 0, len(texts)
        self._apart = True
        # Merged cells fill the row above. A sentence that the separator happens to part does not.
        spans = "" in upper or len(upper) == len(texts) or month_columns(tuple(texts))
        groups = sum(map(bool, upper)) > 1 and spans
        self._set_headers(under(upper, texts, self.context) if groups else texts)

    def _set_headers(self, headers: list[str]) -> None:
        while not headers[-1]:
            headers = headers[:-1]
        self.headers = headers
        found = [self.context.meaning(header) for header in headers]
        self.measured = [i for i, m in enumerate(found) if m and m.variable in self.context.measures]
        if month_columns(tuple(headers)):
            self.measured = []

    def _add(self, numbered: NumberedRow, texts: list[str]) -> None:
        numbered = self._with_station(numbered, texts) if self._above else numbered
        if self._above:  # a caption may name the station or the variable of the rows below it
            if self.width and self.measured:
                check_captions(
                    self.label, numbered[0], [row for row in self._above if row not in self.titles]
                )
            self._close_block()
            self.titles, self._above = (self._above if self.width else self.titles + self._above), []
        if not self.width and {"lat", "lon"} & set(self.context.variables(self.headers[-3:])):
            # Minutes and hemisphere may stand under the blank end of a merged cell.
            end = len(texts) if self.ragged else self._header_width
            self.headers = self.headers + [""] * sum(map(bool, texts[len(self.headers) : end][:3]))
        self.width = self.width or len(texts)
        for held in [*self._held, numbered]:
            self._check_width(*held)
            self._rows.append(held)
        self._held, self._apart = [], False

    def _with_station(self, numbered: NumberedRow, texts: list[str]) -> NumberedRow:
        """A name alone in the station column, above rows that leave it blank, is the name of those rows."""
        filled = [i for i, text in enumerate(self._above[-1]) if text]
        i, variables = filled[0], self.context.variables(self.headers)
        if len(filled) > 1 or variables[i : i + 1] not in (["station"], ["name"]) or any(texts[i : i + 1]):
            return numbered
        self._skipped.pop()
        return numbered[0], [*numbered[1][:i], self._above.pop()[i], *numbered[1][i + 1 :]]

    def _check_width(self, number: int, row: Sequence[Any]) -> None:
        size = len(self.headers)
        beyond = any(label(cell) for cell in row[max(size, self._header_width) :])
        if not self.ragged and (
            beyond or len(row) < size or len(row) not in (size, self._header_width, self.width)
        ):
            remedy = (
                "Put quotes around any cell that holds the separator, such as a number with a decimal comma."
                if len(row) > size
                else "If the file was cut short, fetch it again; otherwise mark each empty cell, as with NA."
            )
            if not (self.blocks or self._rows or self._certain):
                remedy += " If the table starts further down, say where with --header-row N."
            raise InputError(
                f"{self.label}, row {number} has {len(row)} cells, but the header has {size}. {remedy}"
            )

    def _close_block(self) -> None:
        if self._rows:
            block = Block.of(self.headers, self._rows)
            self.blocks.append(replace(block, headers=self.headers, titles=self.titles))
            self._rows = []


def _surely_data(probe: Any, first: Any) -> bool:
    if not isinstance(probe, str):
        return isinstance(probe, int | float)
    remark = not isinstance(first, str) or first.startswith(("#", "//")) or ": " in first
    return probe.lstrip(" -")[:1].isdigit() and not remark
