"""A sheet once its cells are parsed: one long column for each variable, in the file's own units."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from solargrid._tables.common.cells import Cells
from solargrid._tables.common.sheet import PLAIN, Format
from solargrid._tables.words.meanings import Meaning

NAMES = ("station", "name", "zone", "ghi_origin")  # columns of text


class Unknown(NamedTuple):
    """A glimpse of a column that was not understood."""

    values: np.ndarray
    follows_sun: bool  # whether it rises and falls with the table's sunshine, or against its cloud


@dataclass
class Part:
    """The rows of one sheet."""

    label: str
    name: str
    origins: np.ndarray
    keys: dict[str, Cells] = field(default_factory=dict)  # names and times
    numbers: dict[Meaning, np.ndarray] = field(default_factory=dict)
    headers: dict[Any, str] = field(default_factory=dict)  # by key or Meaning
    unused: list[str] = field(default_factory=list)
    unknown: dict[str, Unknown] = field(default_factory=dict)  # those of them that hold numbers
    format: Format = PLAIN
    time_zone: ZoneInfo | None = None  # if one is named above the table

    def has(self, *variables: str) -> bool:
        return any(found.variable in variables for found in self.numbers)

    def lists_places(self) -> bool:
        return self.has("lat", "y") and self.keys.keys() <= set(NAMES)

    def keep(self, rows: np.ndarray) -> None:
        self.origins = self.origins[rows]
        self.keys = {key: cells.take(rows) for key, cells in self.keys.items()}
        self.numbers = {found: values[rows] for found, values in self.numbers.items()}
