"""Lists in words, and the notices that a station Dataset carries."""

import json
from collections.abc import Iterable, Sequence

import xarray as xr

from solargrid._messages import Notice, Phrase, phrase
from solargrid._messages.stored import restored, stored


def some(names: Sequence[str | Phrase], most: int = 3) -> Phrase:
    """A list, cut short if it is long: A, B, C and 4 more."""
    if len(names) > most + 1:
        return phrase("{some} and {count:,} more", some=list(names[:most]), count=len(names) - most)
    if len(names) > 1:
        return phrase("{some} and {last}", some=list(names[:-1]), last=names[-1])
    return phrase("{text}", text=list(names))


def notes_of(stations: xr.Dataset) -> list[Notice]:
    attrs = stations.attrs
    return restored(json.loads(attrs.get("notes", "[]")), json.loads(attrs.get("notices", "null")))


def notes_attrs(notices: Iterable[Notice]) -> dict[str, str]:
    return {name: json.dumps(value, ensure_ascii=False) for name, value in stored(notices).items()}
