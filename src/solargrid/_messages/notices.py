"""Warnings, each with a kind, a severity and its values."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from solargrid._messages.phrases import COMMAND_LINE, PYTHON, Phrase, Value, Voice, phrase

Severity = Literal["serious", "minor"]


@dataclass(frozen=True)
class Notice:
    kind: str  # such as "few-stations"
    severity: Severity
    sentences: tuple[Phrase, ...]

    def worded(self, voice: Voice = COMMAND_LINE) -> str:
        return " ".join(filter(None, map(voice.say, self.sentences)))


def serious(kind: str, *sentences: Phrase) -> Notice:
    """Something that bears on the result, and goes on a report's first page."""
    return Notice(kind, "serious", sentences)


def minor(kind: str, *sentences: Phrase) -> Notice:
    """Housekeeping, which a report puts beside the stations."""
    return Notice(kind, "minor", sentences)


class SolargridWarning(UserWarning):
    """Something about the data or the result that the user should know.

    ``kind`` is a short name for what happened, ``severity`` is ``"serious"`` or ``"minor"``, and
    ``values`` holds the numbers and names in the message.
    """

    def __init__(self, *args: object) -> None:
        given = args[0] if args else ""
        if isinstance(given, Notice):
            self._notice, args = given, (given.worded(PYTHON),)
        else:
            self._notice = serious("other", phrase("{text}", text=str(given)))
        super().__init__(*args)

    @property
    def kind(self) -> str:
        return self._notice.kind

    @property
    def severity(self) -> Severity:
        return self._notice.severity

    @property
    def values(self) -> Mapping[str, Value]:
        facts = (part for part in self._notice.sentences if not part.is_advice)
        return {name: value for part in facts for name, value in part.values.items()}


def warn(notice: Notice) -> None:
    warnings.warn(SolargridWarning(notice), stacklevel=_callers_level())


@contextmanager
def kept_notices() -> Iterator[list[Notice]]:
    """Warnings are given as usual, and ours are also kept, once each, for the report."""
    notices: list[Notice] = []
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SolargridWarning)
            yield notices
    finally:
        ours = [each.message for each in caught if isinstance(each.message, SolargridWarning)]
        notices += {str(each): each._notice for each in ours}.values()
        for each in caught:
            warnings.warn(each.message, stacklevel=_callers_level())


def _callers_level() -> int:
    """The ``stacklevel`` at which a warning points at the user's line, and not at one of ours."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith(("solargrid.", "contextlib")):
        frame, level = frame.f_back, level + 1
    return level
