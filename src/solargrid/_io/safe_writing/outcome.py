"""What a command that was cut short has already put in place.

Ctrl-C can land between a rename and any note of it. So each file is noted beforehand, and found afterwards
by its size and time, which a rename keeps.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_Mark = tuple[int, int] | None
_EXPECTED: ContextVar[dict[Path, dict[Path, _Mark]]] = ContextVar("expected")


@contextmanager
def watching_outputs() -> Iterator[None]:
    token = _EXPECTED.set({})
    try:
        yield
    finally:
        _EXPECTED.reset(token)


def expect(output: Path, moves: Mapping[Path, Path]) -> None:
    """Call before renaming each key to its value. ``output`` is the file or folder as the user named it."""
    _EXPECTED.get({})[output] = {target: _mark(staged) for staged, target in moves.items()}


def outcome() -> str:
    whole = []
    for output, marks in _EXPECTED.get({}).items():
        placed = [_mark(target) == mark for target, mark in marks.items()]
        if any(placed) and not all(placed):
            return f"{output} is only partly replaced. Run the command again."
        whole += [str(output)] * any(placed)
    if whole:
        return f"Already written in full, in place of any earlier results: {', '.join(whole)}."
    return "Earlier results are untouched."


def _mark(file: Path) -> _Mark:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
