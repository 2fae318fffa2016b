"""The run's warnings, for a reader who did not run it."""

import re
from collections.abc import Iterable

# Housekeeping that belongs beside the stations. Any other warning goes on the first page.
_MINOR = re.compile(r"Elevation taken from|Gaps:|Using [\d,]+ of|The stations have annual means only")
_OPTIONAL = re.compile(r" unless you add --[\w-]+")
_ADVICE = re.compile(r"(?<=\.) [^.]*(?: --[a-z]|`solargrid )[^.]*\.$")


def sorted_notes(notes: Iterable[str]) -> tuple[list[str], list[str]]:
    """Serious problems and minor remarks, without their closing advice on what to type."""
    texts = [_ADVICE.sub("", _OPTIONAL.sub("", note)) for note in notes]
    return [text for text in texts if not _MINOR.match(text)], list(filter(_MINOR.match, texts))
