"""The values of a raster's cells: held in memory, or read in blocks as they are needed."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator

import numpy as np

CACHE_BYTES = 64 * 2**20


class Held:
    """Cells in memory. If only some rows and columns are held, the others have no data."""

    def __init__(
        self, values: np.ndarray, rows: np.ndarray | None = None, columns: np.ndarray | None = None
    ) -> None:
        self.bands = len(values)
        self._values = values.astype(np.float32, copy=False)
        self._rows, self._columns = rows, columns

    def crossing(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Where rising rows cross rising columns: (bands, rows, columns)."""
        (rows, has_row), (columns, has_column) = _find(self._rows, rows), _find(self._columns, columns)
        values = _crossing(self._values, rows, columns)
        values[:, ~has_row] = values[:, :, ~has_column] = np.nan
        return values

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Single cells: (bands, n)."""
        (rows, has_row), (columns, has_column) = _find(self._rows, rows), _find(self._columns, columns)
        return np.where(has_row & has_column, self._values[:, rows, columns], np.nan)


class Blocks:
    """Cells in a file, of which the blocks last used are kept."""

    def __init__(
        self, read: Callable[[slice, slice], np.ndarray], shape: tuple[int, ...], block: tuple[int, int]
    ) -> None:
        self.bands, self._shape = shape[0], shape
        self._read, self._block = read, block
        self._kept: OrderedDict[tuple[int, int], np.ndarray] = OrderedDict()
        self._room = max(4, CACHE_BYTES // (4 * self.bands * block[0] * block[1]))
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[object, ...]:
        return Blocks, (self._read, self._shape, self._block)

    def crossing(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        height, width = self._block
        values = np.empty((self.bands, len(rows), len(columns)), np.float32)
        across = list(_runs(columns // width))
        for i, down in _runs(rows // height):
            for j, along in across:
                values[:, down, along] = _crossing(
                    self._get(i, j), rows[down] % height, columns[along] % width
                )
        return values

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        height, width = self._block
        per_row = self._shape[2] // width + 1
        keys = rows // height * per_row + columns // width
        order = np.argsort(keys, kind="stable")
        values = np.empty((self.bands, len(rows)), np.float32)
        for key, run in _runs(keys[order]):
            chosen = order[run]
            values[:, chosen] = self._get(*divmod(key, per_row))[
                :, rows[chosen] % height, columns[chosen] % width
            ]
        return values

    def _get(self, i: int, j: int) -> np.ndarray:
        (height, width), (_, rows, columns) = self._block, self._shape
        with self._lock:
            if (i, j) not in self._kept:
                self._kept[i, j] = self._read(
                    slice(i * height, min((i + 1) * height, rows)),
                    slice(j * width, min((j + 1) * width, columns)),
                )
                if len(self._kept) > self._room:
                    self._kept.popitem(last=False)
            self._kept.move_to_end((i, j))
            return self._kept[i, j]


def _runs(keys: np.ndarray) -> Iterator[tuple[int, slice]]:
    """Each stretch of equal keys."""
    starts = np.flatnonzero(np.diff(keys, prepend=-1)).tolist()
    for start, stop in zip(starts, [*starts[1:], len(keys)], strict=False):
        yield int(keys[start]), slice(start, stop)


def _find(held: np.ndarray | None, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if held is None:
        return wanted, np.ones(len(wanted), bool)
    place = np.searchsorted(held, wanted).clip(max=len(held) - 1)
    return place, held[place] == wanted


def _crossing(values: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return values[:, rows, columns[0] : columns[-1] + 1].take(columns - columns[0], axis=2)
