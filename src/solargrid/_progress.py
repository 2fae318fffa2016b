"""A progress bar for work that turns out to be long, on a terminal only."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

_T = TypeVar("_T")
_PATIENCE = 0.5  # seconds before the bar appears
_WIDTH = 30


def progress(items: Iterable[_T], total: int, label: str) -> Iterator[_T]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield from items
        return
    start, line = time.monotonic(), ""
    try:
        for done, item in enumerate(items, 1):
            yield item
            if (spent := time.monotonic() - start) > _PATIENCE:
                bar, left = "#" * (_WIDTH * done // total), spent * (total - done) / done
                line = f"{label} [{bar:-<{_WIDTH}}] {done / total:4.0%}  {left:,.0f} s left".ljust(len(line))
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
