"""Compute any window of a map, on one core or on all."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from solargrid._atlas.dataset import TILE
from solargrid._atlas.method.places import Grids
from solargrid._atlas.method.surface import Surface
from solargrid._progress import progress
from solargrid._regions.grid import Grid, Window
from solargrid._threads import thread_pool

# A task's cells bound its memory, and its cells × stations² how long Ctrl-C waits for it.
_STRIP_CELLS, _STRIP_WORK = 1 << 15, 1 << 35
_T = TypeVar("_T")


@dataclass(frozen=True)
class Mapper:
    """Values are stacked as the 12 means, their 12 errors, the annual mean and its error."""

    grid: Grid
    grids: Grids
    surface: Surface
    stations: int

    @property
    def layout(self) -> dict[str, slice | int]:
        monthly: dict[str, slice | int] = {"ghi": slice(0, 12), "ghi_stderr": slice(12, 24)}
        return (monthly if self.grids.monthly else {}) | {"ghi_annual": -2, "ghi_annual_stderr": -1}

    @property
    def depth(self) -> int:
        return 26 if self.grids.monthly else 2

    def variables(self, stack: np.ndarray) -> dict[str, np.ndarray]:
        return {name: stack[index] for name, index in self.layout.items()}

    def blank(self, window: Window) -> np.ndarray:
        return np.empty((self.depth, *(side.stop - side.start for side in window)), "float32")

    def window(self, window: Window) -> np.ndarray:
        stack = self.blank(window)
        for strip, out in self._strips(window, stack):
            self.fill(strip, out)
        return stack

    def fill(self, window: Window, out: np.ndarray) -> None:
        mask = self.grid.mask(window)
        if not (whole := mask.all()):
            out[:] = np.nan
            if not mask.any():
                return
        if self.grid.is_lonlat:
            places = self.grids.on(self.grid.y[window[0]], self.grid.x[window[1]], mask)
        else:
            lon, lat = self.grid.lonlat(window)
            places = self.grids.at(lat[mask], lon[mask])
        for name, values in self.surface(places).items():
            target = out[self.layout[name]]
            if whole:
                target[:] = values.reshape(target.shape)
            else:
                for band, row in zip(target.reshape(-1, *mask.shape), np.atleast_2d(values), strict=True):
                    band[mask] = row

    def whole(self) -> np.ndarray:
        height, width = self.grid.shape
        stack = self.blank((slice(0, height), slice(0, width)))
        strips = [pair for w in self.grid.windows(TILE) for pair in self._strips(w, stack[:, w[0], w[1]])]
        with thread_pool() as pool:
            for task in progress([pool.submit(self.fill, *pair) for pair in strips], len(strips), "Mapping"):
                task.result()
        return stack

    def tiles(self) -> Iterator[tuple[Window, dict[str, np.ndarray]]]:
        """The next tile is computed while the caller deals with this one."""
        windows = list(self.grid.windows(TILE))
        with thread_pool() as pool:

            def start(window: Window) -> tuple[Window, np.ndarray, list[Future[None]]]:
                stack = self.blank(window)
                return window, stack, [pool.submit(self.fill, *pair) for pair in self._strips(window, stack)]

            for window, stack, tasks in progress(ahead(start, windows, 1), len(windows), "Mapping"):
                for task in tasks:
                    task.result()
                yield window, self.variables(stack)

    def _strips(self, window: Window, stack: np.ndarray) -> Iterator[tuple[Window, np.ndarray]]:
        """The window as tasks, each with its part of the stack."""
        rows, columns = window
        cells = min(_STRIP_CELLS, _STRIP_WORK // self.stations**2)
        step = max(cells // max(columns.stop - columns.start, TILE), 2)
        for top in range(rows.start, rows.stop, step):
            yield (slice(top, min(top + step, rows.stop)), columns), stack[:, top - rows.start :][:, :step]


def ahead(start: Callable[[Window], _T], windows: Iterable[Window], count: int) -> Iterator[_T]:
    """Each window's work in turn, with that many more already started."""
    started: deque[_T] = deque()
    for window in windows:
        started.append(start(window))
        if len(started) > count:
            yield started.popleft()
    yield from started
