"""The exceptions and the warning that solargrid raises."""

import inspect
import warnings


class SolargridError(Exception):
    """Base of every error that solargrid raises on purpose."""


class InputError(SolargridError, ValueError):
    """A file, value or option cannot be used. The message names the cause and the remedy."""


class OutputError(SolargridError, OSError):
    """A result cannot be written. Earlier results are left as they were."""


class SolargridWarning(UserWarning):
    """Something about the data or the result that the user should know."""


def warn(message: str) -> None:
    warnings.warn(message, SolargridWarning, stacklevel=callers_level())


def callers_level() -> int:
    """The ``stacklevel`` at which a warning points at the user's line, and not at one of ours."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith(("solargrid.", "contextlib")):
        frame, level = frame.f_back, level + 1
    return level
