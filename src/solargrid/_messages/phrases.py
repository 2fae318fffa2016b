"""Sentences as a template and its values, so that each reader gets them in their own terms.

>>> text = phrase("{count:,} stations are left out.{hint}", count=1200, hint=advice(
...     " Add {option}.", option=Option("--keep-outliers", "keep_outliers=True")))
>>> COMMAND_LINE.say(text), PYTHON.say(text)
('1,200 stations are left out. Add --keep-outliers.', '1,200 stations are left out. Add keep_outliers=True.')
>>> Voice(advises=False).say(text)
'1,200 stations are left out.'

A template must be a literal, and a whole sentence or a whole name: it is the key of its translations.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from numbers import Integral, Real
from string import Formatter
from typing import SupportsFloat, TypeAlias


@dataclass(frozen=True)
class Option:
    """One thing to type, in its two spellings."""

    flag: str
    argument: str


@dataclass(frozen=True)
class Phrase:
    template: str
    values: Mapping[str, Value] = field(default_factory=dict)
    plural: str | None = None  # the template unless values["count"] is 1
    is_advice: bool = False


# Text is the user's own, or a symbol, and is never translated. A list is joined by commas.
Value: TypeAlias = "str | SupportsFloat | Option | Phrase | Sequence[Value]"
Json: TypeAlias = "str | float | bool | list[Json] | dict[str, Json] | None"


def phrase(template: str, /, **values: Value) -> Phrase:
    return Phrase(template, values)


def counted(one: str, several: str, count: int, /, **values: Value) -> Phrase:
    """A phrase whose grammar depends on ``{count}``."""
    return Phrase(one, {"count": int(count), **values}, several)


def advice(template: str, /, **values: Value) -> Phrase:
    """What to do or type. The reader of a report did not make the run, and is spared it."""
    return Phrase(template, values, is_advice=True)


@dataclass(frozen=True)
class Voice:
    """Words phrases in English. Another language overrides `template` and `value`."""

    flags: bool = True
    advises: bool = True

    def say(self, what: Phrase) -> str:
        if what.is_advice and not self.advises:
            return ""
        # Not str.format: templates also come from stored files, and must not reach into the values.
        return "".join(
            text + ("" if name is None else self.value(what.values[name], spec or ""))
            for text, name, spec, _ in Formatter().parse(self.template(what))
        )

    def template(self, what: Phrase) -> str:
        return what.template if what.plural is None or what.values["count"] == 1 else what.plural

    def value(self, value: Value, spec: str) -> str:
        if isinstance(value, Phrase):
            return self.say(value)
        if isinstance(value, Option):
            return value.flag if self.flags else value.argument
        if isinstance(value, list | tuple):
            return ", ".join(self.value(item, spec) for item in value)
        return format(value, spec)


COMMAND_LINE, PYTHON = Voice(), Voice(flags=False)


def to_json(value: Value) -> Json:
    if isinstance(value, Phrase):
        values = {name: to_json(item) for name, item in value.values.items()}
        extras: dict[str, Json] = {"plural": value.plural, "is_advice": value.is_advice}
        return {"template": value.template, "values": values, **{k: v for k, v in extras.items() if v}}
    if isinstance(value, Option):
        return asdict(value)
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real) else str(value)


def from_json(stored: Json) -> Value:
    if isinstance(stored, list):
        return [from_json(item) for item in stored]
    if not isinstance(stored, dict):
        return float("nan") if stored is None else stored
    if not isinstance(values := stored.get("values"), dict):
        return Option(str(stored["flag"]), str(stored["argument"]))
    plural = str(stored["plural"]) if "plural" in stored else None
    restored = {name: from_json(item) for name, item in values.items()}
    return Phrase(str(stored["template"]), restored, plural, bool(stored.get("is_advice")))
