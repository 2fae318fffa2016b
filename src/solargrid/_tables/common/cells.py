"""A table as it was found, before its cells are understood."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

NumberedRow = tuple[int, Sequence[Any]]  # a row of a file, with its number as the user sees it


@dataclass(frozen=True)
class Cells:
    """One column. Text is kept as distinct values and codes, so each spelling is parsed only once."""

    values: np.ndarray
    codes: np.ndarray | None = None  # None where values are numbers or times, one for each row

    @classmethod
    def of(cls, items: Any) -> "Cells":
        """From any sequence, array or Categorical. A blank becomes ""."""
        if isinstance(items, pd.Categorical):
            codes, distinct = items.codes, items.categories
        else:
            codes, distinct = pd.factorize(_objects(items) if isinstance(items, list | tuple) else items)
        values = _objects(distinct.tolist() if distinct.dtype.kind != "M" else _stamps(distinct))
        if (codes < 0).any():
            codes, values = np.where(codes < 0, len(values), codes.astype(np.int64)), np.append(values, "")
        return cls(values, codes.astype(np.min_scalar_type(-len(values) - 1)))

    @classmethod
    def filled(cls, value: Any, size: int) -> "Cells":
        return cls(_objects([value]), np.zeros(size, np.int8))

    @classmethod
    def joined(cls, pieces: Sequence["Cells"]) -> "Cells":
        if len(pieces) == 1:
            return pieces[0]
        pieces = [piece.coded() for piece in pieces]
        merged = cls.of(np.concatenate([piece.values for piece in pieces]))
        maps = np.split(merged.index, np.cumsum([len(piece.values) for piece in pieces])[:-1])
        return cls(merged.values, np.concatenate([m[p.index] for m, p in zip(maps, pieces, strict=True)]))

    def __len__(self) -> int:
        return len(self.values if self.codes is None else self.codes)

    @property
    def index(self) -> np.ndarray:
        """For each row, the position of its value."""
        return np.arange(len(self)) if self.codes is None else self.codes

    def coded(self) -> "Cells":
        return Cells.of(self.values) if self.codes is None else self

    def at(self, row: int | np.integer) -> Any:
        return self.values[row if self.codes is None else self.codes[row]]

    def spread(self, per_value: Any) -> np.ndarray:
        """Turn one result for each value into one for each row."""
        return np.asarray(per_value) if self.codes is None else np.asarray(per_value)[self.codes]

    def first(self, value_index: int) -> int:
        """The first row that holds a value."""
        return int(np.argmax(self.index == value_index))

    def mapped(self, function: Callable[[Any], Any]) -> "Cells":
        coded = self.coded()
        results = Cells.of([function(value) for value in coded.values])
        return Cells(results.values, coded.spread(results.index))

    def floats(self) -> np.ndarray:
        """The plain numbers, with NaN for any other cell. For a quick look: `numbers` parses in earnest."""
        if self.codes is None:
            return self.values.astype(float)
        texts = [value.replace(",", ".") if isinstance(value, str) else value for value in self.values]
        return self.spread(pd.to_numeric(_objects(texts), errors="coerce").astype(float))

    def blanked(self, rows: np.ndarray) -> "Cells":
        if self.codes is None:
            return Cells(np.where(rows, np.nan, self.values))
        both = Cells.joined([self, Cells.filled("", 1)])
        return both.take(np.where(rows, len(rows), np.arange(len(rows))))

    def take(self, rows: np.ndarray) -> "Cells":
        if self.codes is None:
            return Cells(self.values[rows])
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        return Cells(self.values[used], (np.cumsum(used) - 1).astype(codes.dtype)[codes])


def _objects(items: Sequence[Any]) -> np.ndarray:
    return np.fromiter(items, object, len(items))


def _stamps(times: Any) -> list[str]:
    """Times as ISO text, as their own clock shows them, with any offset from UTC."""
    times = pd.DatetimeIndex(times)
    clock = times.tz_localize(None)
    texts = clock.to_numpy().astype("datetime64[s]").astype("U19").tolist()
    if times.tz is None:
        return texts
    codes, minutes = pd.factorize((clock - times.tz_convert(None)) // pd.Timedelta(minutes=1))
    zones = np.array([f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in minutes], object)
    return list(map(str.__add__, texts, zones[codes]))


@dataclass
class Block:
    """Rows that share one header."""

    headers: list[str]
    columns: list[Cells]
    rows: np.ndarray  # row numbers as the user sees them
    titles: list[list[str]] = field(default_factory=list)  # the rows of text just above

    @classmethod
    def of(cls, headers: Sequence[str], rows: Sequence[NumberedRow]) -> "Block":
        """From rows, which are padded or cut to the headers."""
        numbers, cells = zip(*rows, strict=True)
        columns = list(zip_longest(*cells, fillvalue=""))[: len(headers)]
        columns += [("",) * len(rows)] * (len(headers) - len(columns))
        return cls(list(headers), [Cells.of(column) for column in columns], np.array(numbers))

    def __getitem__(self, header: str) -> Cells:
        return self.columns[self.headers.index(header)]

    def __setitem__(self, header: str, cells: Cells) -> None:
        if header in self.headers:
            self.columns = [
                cells if h == header else c for h, c in zip(self.headers, self.columns, strict=True)
            ]
        else:
            self.headers, self.columns = [*self.headers, header], [*self.columns, cells]

    def take(self, keep: np.ndarray) -> "Block":
        return replace(self, columns=[cells.take(keep) for cells in self.columns], rows=self.rows[keep])
