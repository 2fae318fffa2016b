"""Phrases that many messages share."""

from collections.abc import Iterable

from solargrid._messages.phrases import Phrase, phrase

_MONTHS = (
    phrase("January"), phrase("February"), phrase("March"), phrase("April"),
    phrase("May"), phrase("June"), phrase("July"), phrase("August"),
    phrase("September"), phrase("October"), phrase("November"), phrase("December"),
)  # fmt: skip


def month_name(month: int) -> Phrase:
    """January is 1."""
    return _MONTHS[month - 1]


def some(names: Iterable[str | int | Phrase], most: int = 6) -> Phrase:
    """A list, cut short if it is long."""
    items = [name if isinstance(name, Phrase) else str(name) for name in names]
    if len(items) <= most:
        return phrase("{names}", names=list(items))
    return phrase("{names} and {count:,} more", names=list(items[:most]), count=len(items) - most)
