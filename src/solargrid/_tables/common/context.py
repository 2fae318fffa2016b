"""What is being read, with which options, and the running record of how it was understood."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import Notice, warn
from solargrid._tables.common.options import TableOptions
from solargrid._tables.common.table import ROWS_PER_FILE, Table, place
from solargrid._tables.words.meanings import Meaning, meaning
from solargrid._tables.words.text import column_option, fold, label, listing, quoted
from solargrid._tables.words.units import MEASURES


@dataclass
class Context:
    options: TableOptions
    wanted: frozenset[str]  # the variables that this kind of table can use
    notes: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    ignored: dict[str, None] = field(default_factory=dict)  # an ordered set
    paths: list[Path] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._given = {}
        for header, name in (self.options.columns or {}).items():
            if name != "ignore" and meaning(str(name)) is None:
                raise InputError(
                    f"{column_option(header, name)}: {quoted(name)} is not a known meaning. Use a standard "
                    "name such as station, lat, lon, elevation_m, month, date, ghi_mj_m2_day, ghi_j_cm2_day, "
                    "ghi_w_m2, sunshine_h, sunshine_h_month, cloud_okta or temp_c; or ignore."
                )
            self._given[_key(header)] = name
        self._seen: dict[str, str] = {}

    @property
    def measures(self) -> frozenset[str]:
        return self.wanted & MEASURES

    @property
    def hourly(self) -> bool:
        return "hour" in self.wanted

    def given(self, header: str) -> str | None:
        """The meaning that the user gave to a header."""
        return self._given.get(_key(header)) if self._given else None

    def spelled(self, header: str) -> str:
        return self.given(header) or header

    def meaning(self, header: str) -> Meaning | None:
        return meaning(self.spelled(header))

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

    def table(self, columns: dict, origins: np.ndarray) -> Table:
        ignored = [header for header in self.ignored if header not in self.columns]
        frame = pd.DataFrame(columns, copy=False)
        return Table(frame, self.notes, self.columns, ignored, self.paths, self.labels, origins, self.notices)


def _key(header: object) -> str:
    return fold(label(header))
