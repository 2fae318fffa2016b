"""The result of reading a table: its values, and an account of how they were understood."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from solargrid._messages import Notice

# A row's label in a frame is its file's number times this, plus its row number in that file.
ROWS_PER_FILE = 10**9


def place(labels: Sequence[str], index: int) -> str:
    file, row = divmod(int(index), ROWS_PER_FILE)
    return f"{labels[file]}, row {row}"


@dataclass
class Table:
    frame: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # header -> standard name with unit
    ignored: list[str] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)  # what messages call each source
    origins: np.ndarray | None = None  # the source row behind each row of the frame
    notices: list[Notice] = field(default_factory=list)  # the warnings that reading it gave
    formats: list[str] = field(default_factory=list)  # the known formats that were recognised

    def where(self, index: int) -> str:
        """Where the frame's row with this index came from, as in "file.csv, row 12"."""
        return place(self.labels, index if self.origins is None else self.origins[index])
