"""Phrases that many messages share."""

from solargrid._messages.phrases import Phrase, phrase

_MONTHS = (
    phrase("January"), phrase("February"), phrase("March"), phrase("April"),
    phrase("May"), phrase("June"), phrase("July"), phrase("August"),
    phrase("September"), phrase("October"), phrase("November"), phrase("December"),
)  # fmt: skip


def month_name(month: int) -> Phrase:
    """January is 1."""
    return _MONTHS[month - 1]
