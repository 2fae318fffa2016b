"""A `Voice` for the reader of a report or a picture: their words, digits, place names and direction."""

from __future__ import annotations

import gettext
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from string import Formatter

from babel import Locale
from babel.core import get_global
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po

from solargrid._errors import InputError
from solargrid._messages.phrases import Option, Phrase, Value, Voice, phrase
from solargrid._regions.borders_file import index

CATALOGUES = Path(__file__).with_name("catalogues")
PART_OF = "Part of "  # how the region of a sliced atlas is named in its files

# Unicode's isolates: what lies between one of the first three and END does not reorder what is around it.
LTR, RTL, AUTO, END = "\u2066", "\u2067", "\u2068", "\u2069"
_ZEROS = {"arab": "٠", "arabext": "۰", "beng": "০", "deva": "०"}  # by CLDR's numbering system
_MARKS = "\u200e\u200f\u061c"


def language_named(code: str) -> Language:
    """By its code, such as ``ar``. A region, as in ``fa-IR``, is passed over unless it has a catalogue."""
    known = {name.lower(): name for name in ["en", *sorted(path.stem for path in CATALOGUES.glob("*.po"))]}
    wanted = str(code).lower().replace("-", "_")
    if found := known.get(wanted) or known.get(wanted.partition("_")[0]):
        return _language(found)
    choices = ", ".join(f"{name} ({Locale.parse(name).english_name})" for name in known.values())
    raise InputError(f"There is no translation into {code!r}. Choose from {choices}.")


@cache
def _language(code: str) -> Language:
    return Language(code=code)


@dataclass(frozen=True)
class Language(Voice):
    advises: bool = False
    code: str = "en"

    @cached_property
    def locale(self) -> Locale:
        return Locale.parse(self.code)

    @cached_property
    def is_rtl(self) -> bool:
        return self.locale.text_direction == "rtl"

    def say(self, what: Phrase) -> str:
        """A phrase without a translation is said wholly in English."""
        if self.code == "en" or self._translation(what) or not _has_words(what.template):
            return super().say(what)
        english = ENGLISH.say(what)
        return f"{LTR}{english}{END}" if english and self.is_rtl else english

    def line(self, *parts: Phrase) -> str:
        """Sentences that keep their direction where nothing else gives one, as in a picture."""
        return self.directed(" ".join(filter(None, map(self.say, parts))))

    def directed(self, text: str) -> str:
        if not text or not (self.is_rtl or _has_rtl(text)):
            return text
        return f"{RTL if self.is_rtl else LTR}{text}{END}"

    def heading(self, what: Phrase) -> str:
        """With a capital, which the name of a quantity lacks."""
        text = self.say(what)
        return text[:1].upper() + text[1:]

    def template(self, what: Phrase) -> str:
        return self._translation(what) or super().template(what)

    def value(self, value: Value, spec: str) -> str:
        if isinstance(value, Phrase | Option):
            return super().value(value, spec)
        if isinstance(value, list | tuple):
            comma = self.template(phrase("{first}, {second}", first="", second="")).format(
                first="", second=""
            )
            return comma.join(self.value(item, spec) for item in value)
        if isinstance(value, str):
            text = format(value, spec)
            return f"{AUTO}{text}{END}" if text and (self.is_rtl or _has_rtl(text)) else text
        return self.number(value, spec)

    def number(self, value: object, spec: str = "") -> str:
        """``spec`` is that of ``format``. A sign stays on the left of its digits."""
        text = self.digits(format(value, spec))
        return f"{LTR}{text}{END}" if self.is_rtl and text[0] in "+−" else text

    def digits(self, number: str) -> str:
        """A number that was written the English way, in this language's digits and separators."""
        return number.translate(self.numerals)

    @cached_property
    def numerals(self) -> dict[int, str]:
        system = self.locale.default_numbering_system
        symbols, zero = self.locale.number_symbols[system], ord(_ZEROS.get(system, "0"))
        signs = {".": symbols["decimal"], ",": symbols["group"], "%": symbols["percentSign"].strip(_MARKS)}
        if signs["."] == "٫":  # many fonts draw it and the mark for thousands alike
            signs[","] = ""
        return str.maketrans({str(n): chr(zero + n) for n in range(10)} | signs | {"-": "−"})

    @cached_property
    def month_initials(self) -> list[str]:
        """For an axis with room for a letter or two. In Arabic script a lone letter would say nothing."""
        narrow = self.locale.months["stand-alone"]["narrow"]
        return [self.number(month) if self.is_rtl else narrow[month] for month in range(1, 13)]

    def place(self, name: str, country: str = "") -> str:
        """A bundled country, or a province of ``country`` or of any. Other names stay as they are."""
        if name.startswith(PART_OF):
            return self.say(phrase("Part of {region}", region=self.place(name.removeprefix(PART_OF))))
        if name == "World":
            return self.say(phrase("World"))
        if self.code == "en":
            return name
        if not country and name in self._countries:
            return self._countries[name]
        found = (text for (home, known), text in self._provinces.items() if known == name and not country)
        return self._provinces.get((country, name)) or next(found, name)

    @cached_property
    def _countries(self) -> dict[str, str]:
        """CLDR's names, by the English ones of the bundled borders."""
        short, names = get_global("territory_aliases"), self.locale.territories
        codes = {country["name"]: short.get(code, [""])[0] for code, country in index("countries").items()}
        return {name: names[code] for name, code in codes.items() if code in names}

    @cached_property
    def _provinces(self) -> dict[tuple[str, str], str]:
        """A province's entry has its country as context."""
        return {(m.context, str(m.id)): str(m.string) for m in self._catalogue if m.context and m.string}

    @cached_property
    def _catalogue(self) -> Catalog:
        if self.code == "en":
            return Catalog()
        with (CATALOGUES / f"{self.code}.po").open("rb") as file:
            return read_po(file)

    @cached_property
    def _plural_form(self) -> Callable[[int], int]:
        return gettext.c2py(self._catalogue.plural_expr)

    def _translation(self, what: Phrase) -> str:
        """Empty if there is none, or it is in doubt, or it asks for a value that the phrase lacks."""
        message = self._catalogue.get(what.template)
        if message is None or message.fuzzy or not message.string:
            return ""
        text = message.string
        if not isinstance(text, str):
            count = what.values.get("count")
            text = text[self._plural_form(count)] if isinstance(count, int) else ""
        return text if placeholders(text).keys() <= what.values.keys() else ""


ENGLISH = _language("en")


def placeholders(template: str) -> dict[str, str]:
    """The format of each value, by name."""
    return {name: spec or "" for _, name, spec, _ in Formatter().parse(template) if name is not None}


def _has_words(template: str) -> bool:
    return any(map(str.isalpha, re.sub(r"\{.*?\}", "", template)))


def _has_rtl(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)
