"""The exceptions that solargrid raises."""


class SolargridError(Exception):
    """Base of every error that solargrid raises on purpose."""


class InputError(SolargridError, ValueError):
    """A file, value or option cannot be used. The message names the cause and the remedy."""


class OutputError(SolargridError, OSError):
    """A result cannot be written. Earlier results are left as they were."""
