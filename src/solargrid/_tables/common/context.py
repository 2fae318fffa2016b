"""What is being read, with which options, and the running record of how it was understood."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solargrid._errors import InputError
from solargrid._messages import Notice, advice, counted, serious, warn
from solargrid._messages.common import some
from solargrid._tables.common.options import TableOptions
from solargrid._tables.common.part import Part
from solargrid._tables.common.sheet import PLAIN, Format
from solargrid._tables.common.table import ROWS_PER_FILE, Table, place
from solargrid._tables.words.meanings import Meaning, meaning
from solargrid._tables.words.months import month_of, name_of, with_month_names
from solargrid._tables.words.text import column_option, fold, label, listing, quoted
from solargrid._tables.words.units import MEASURES


@dataclass
class Context:
    options: TableOptions
    wanted: frozenset[str]  # the variables that this kind of table can use
    hourly: bool = False  # whether it is one station's record, kept at its own time step
    notes: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    ignored: dict[str, None] = field(default_factory=dict)  # an ordered set
    paths: dict[Path, None] = field(default_factory=dict)
    labels: list[str] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)
    faults: list[tuple[str, InputError]] = field(default_factory=list)  # sources that cannot be used
    format: Format = PLAIN  # of the sheet in hand

    def __post_init__(self) -> None:
        self._given, self._months = {}, {}
        for header, name in (self.options.columns or {}).items():
            if name == "ignore" or meaning(str(name)):
                self._given[_key(header)] = name
            elif month := month_of(str(name).removeprefix("month").strip("_ ")):
                self._months[_key(header)] = name_of(month._replace(calendar=month.calendar or "gregorian"))
            else:
                raise InputError(
                    f"{column_option(header, name)}: {quoted(name)} is not a known meaning. Use a standard "
                    "name such as station, lat, lon, elevation_m, month, date, ghi_mj_m2_day, ghi_j_cm2_day, "
                    "ghi_w_m2, sunshine_h, sunshine_h_month, cloud_okta or temp_c; a month's name; or ignore."
                )
        self._seen: dict[str, str] = {}

    @property
    def measures(self) -> frozenset[str]:
        return self.wanted & MEASURES

    @property
    def marks(self) -> list[str | float]:
        """For "no value", besides the usual ones."""
        return [*self.options.marks, *self.format.missing]

    def asked(self, header: str) -> str | None:
        """The meaning that the user gave to a header."""
        return self._given.get(_key(header)) if self._given else None

    def given(self, header: str) -> str | None:
        """The meaning that the user, or else the publisher's format, gave to a header."""
        return self.asked(header) or (None if self.format is PLAIN else self.format.translate(header))

    def with_unit(self, header: str) -> str:
        return f"{header} ({unit})" if (unit := self.format.units.get(header)) else header

    def spelled(self, header: str) -> str:
        return self.given(header) or self.with_unit(header)

    def meaning(self, header: str) -> Meaning | None:
        return meaning(self.spelled(header))

    def month_named(self, text: str) -> str:
        """The month that the user said a text stands for, or else the text."""
        if self._months and (month := self._months.get(_key(text))):
            self.saw(text)
            return month
        return text

    def texts(self, row: Iterable[object]) -> list[str]:
        """The cells of a row that may be a header, with its months spelled out."""
        return with_month_names([self.month_named(label(cell)) for cell in row])

    def variables(self, headers: list[str]) -> list[str]:
        """The variable that each header names, or ""."""
        return [found.variable if (found := self.meaning(header)) else "" for header in headers]

    def saw(self, header: str) -> None:
        self._seen[_key(header)] = header

    def check_given(self) -> None:
        """A misspelt --column must not pass unnoticed."""
        for header, name in (self.options.columns or {}).items():
            if _key(header) not in self._seen:
                raise InputError(
                    f"{column_option(header, name)}: {listing(self.labels)} has no column {quoted(header)}. "
                    f"Its columns are {listing([quoted(h) for h in self._seen.values()], 30)}."
                )

    def open(self, sheet_label: str) -> int:
        """Register a source. Adding the result to its row numbers makes them unique among all sources."""
        self.labels.append(sheet_label)
        return (len(self.labels) - 1) * ROWS_PER_FILE

    def where(self, origin: int) -> str:
        return place(self.labels, origin)

    def error(self, origin: int, header: str, problem: str) -> InputError:
        return InputError(f"{self.where(origin)}, column {quoted(header)}: {problem}")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, notice: Notice, *, quietly: bool = False) -> None:
        """A note that the user should see without asking, unless it is given ``quietly``."""
        if (text := notice.worded()) not in self.notes:
            self.notes.append(text)
            if not quietly:
                self.notices.append(notice)
                warn(notice)

    @contextmanager
    def attempt(self, source: str) -> Iterator[None]:
        """Keep the fault of one source for `settle`, so that the others are still read."""
        columns, notes = dict(self.columns), len(self.notes)
        try:
            yield
        except InputError as error:
            self.faults.append((source, error))
            self.columns = columns
            del self.notes[notes:]

    def settle(self, *, go_on: bool) -> None:
        """Report all faults at once: in a warning if reading is to go on without their sources."""
        faults, self.faults = self.faults, []
        if not faults:
            return
        if not go_on:
            if len(faults) == 1:
                raise faults[0][1]
            lines = "".join(f"\n  {error}" for _, error in faults)
            raise InputError(f"{len(faults):,} tables cannot be used:{lines}")
        left_out = counted(
            "{tables} cannot be used, and is left out.",
            "{count:,} tables cannot be used, and are left out: {tables}.",
            len(faults),
            tables=some(source for source, _ in faults),
        )
        causes = (advice("\n  {cause}", cause=str(error)) for _, error in faults)
        self.warn(serious("skipped-tables", left_out, *causes))

    def keep_only(self, used: list[Part], read: list[Part]) -> None:
        """Name the formats of the parts that are used, and forget the columns of the rest."""
        self.formats = list(dict.fromkeys(part.format.name for part in used if part.format.name))
        kept = {header for part in used for header in part.headers.values()}
        for header in {header for part in read for header in part.headers.values()} - kept:
            self.columns.pop(header, None)

    def table(self, columns: dict, origins: np.ndarray) -> Table:
        ignored = [header for header in self.ignored if header not in self.columns]
        frame = pd.DataFrame(columns, copy=False)
        return Table(
            frame, self.notes, self.columns, ignored, list(self.paths), self.labels, origins,
            self.notices, self.formats,
        )  # fmt: skip


def _key(header: object) -> str:
    return fold(label(header))


def refuse(part: Part, key: str, wrong: ArrayLike, problem: str, context: Context) -> None:
    """Raise for the first distinct value of a column that is marked wrong."""
    if np.any(wrong):
        cells = part.keys[key]
        row = cells.first(int(np.argmax(wrong)))
        said = (
            f"{quoted(cells.at(row))} {problem}"
            if label(cells.at(row))
            else "the cell is empty. Fill it in, or delete the row."
        )
        raise context.error(part.origins[row], part.headers[key], said)
