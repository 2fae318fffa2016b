"""Notices in ``stations.nc`` and ``run.json``: ``notes`` has them as text, and ``notices`` as data."""

import re
from collections.abc import Iterable, Sequence

from solargrid._messages.notices import Notice, minor, serious
from solargrid._messages.phrases import Json, Phrase, advice, from_json, phrase, to_json

# Release 0.1.0 stored the text alone. These tell its housekeeping, and its closing advice, by their words.
_MINOR = re.compile(r"Elevation taken from|Gaps:|Using [\d,]+ of|The stations have annual means only")
_ADVICE = re.compile(r"(?<=\.) (?=[^.]*(?: --[a-z]|`solargrid )[^.]*\.$)")


def stored(notices: Iterable[Notice]) -> dict[str, list[Json]]:
    notices = list(notices)
    return {
        "notes": [notice.worded() for notice in notices],
        "notices": [
            {"kind": each.kind, "severity": each.severity, "sentences": to_json(each.sentences)}
            for each in notices
        ],
    }


def restored(notes: Sequence[str], notices: Sequence[dict[str, Json]] | None) -> list[Notice]:
    if notices is None:
        return [_from_text(note) for note in notes]
    return [
        (minor if each["severity"] == "minor" else serious)(str(each["kind"]), *phrases(each["sentences"]))
        for each in notices
    ]


def phrases(sentences: Json) -> list[Phrase]:
    """Back from `to_json`; none if nothing was stored."""
    found = from_json(sentences)
    return [part for part in found if isinstance(part, Phrase)] if isinstance(found, list) else []


def _from_text(note: str) -> Notice:
    fact, *rest = _ADVICE.split(note, maxsplit=1)
    sentences = phrase("{text}", text=fact), *(advice("{text}", text=text) for text in rest)
    return (minor if _MINOR.match(note) else serious)("other", *sentences)
