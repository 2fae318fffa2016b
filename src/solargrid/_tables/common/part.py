"""A sheet once its cells are parsed: one long column for each variable, in the file's own units."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import ORIGINS, PLAIN, Format, Origin
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import label, quoted

NAMES = ("station", "name", "zone")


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

    def has(self, *variables: str) -> bool:
        return any(found.variable in variables for found in self.numbers)

    def lists_places(self) -> bool:
        return self.has("lat", "y") and self.keys.keys() <= set(NAMES)

    def keep(self, rows: np.ndarray) -> None:
        self.origins = self.origins[rows]
        self.keys = {key: cells.take(rows) for key, cells in self.keys.items()}
        self.numbers = {found: values[rows] for found, values in self.numbers.items()}


def refuse(part: Part, key: str, wrong: Any, problem: str, context: Context) -> None:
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


def origin_of(part: Part) -> Origin:
    """How the part's global radiation was got."""
    stated = {found.origin for found in part.numbers if found.variable == "ghi"}
    return next((origin for origin in ORIGINS if origin in stated), part.format.origin)
