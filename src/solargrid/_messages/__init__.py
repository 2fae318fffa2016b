"""What solargrid tells people, kept as data and worded where it is shown."""

from solargrid._messages.notices import Notice, SolargridWarning, kept_notices, minor, serious, warn
from solargrid._messages.phrases import COMMAND_LINE, PYTHON, Option, Phrase, Voice, advice, counted, phrase

__all__ = [
    "COMMAND_LINE",
    "PYTHON",
    "Notice",
    "Option",
    "Phrase",
    "SolargridWarning",
    "Voice",
    "advice",
    "counted",
    "kept_notices",
    "minor",
    "phrase",
    "serious",
    "warn",
]
