"""The exceptions that solargrid raises."""

from solargrid._messages import warn as _warn
from solargrid._messages.stored import restored


class SolargridError(Exception):
    """Base of every error that solargrid raises on purpose."""


class InputError(SolargridError, ValueError):
    """A file, value or option cannot be used. The message names the cause and the remedy."""


class OutputError(SolargridError, OSError):
    """A result cannot be written. Earlier results are left as they were."""


def warn(message: str) -> None:
    """For warnings that are not yet a `Notice`."""
    _warn(restored([message], None)[0])
