"""What the lines above a table say: its station, place and year, and what its numbers are."""

import re
from itertools import pairwise
from zoneinfo import ZoneInfo

from solargrid._messages import advice, phrase, serious
from solargrid._tables.common.cells import Block
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import Sheet
from solargrid._tables.layout.header_rows import COMMENT, REMARK, is_numeric
from solargrid._tables.words.meanings import meaning, stated_offset, stated_zone
from solargrid._tables.words.text import fold, label, plain, quoted
from solargrid._tables.words.units import MEASURES
from solargrid._tables.words.vocabulary import ideas

VALUES = "values"  # what --column calls the numbers under Jan to Dec when nothing names them
Facts = dict[str, tuple[str, str]]  # variable -> its header and its value

_FACTS = frozenset({"station", "name", "lat", "lon", "elevation", "year"})
_TOKEN = re.compile(r"(?:[^\s:=]|(?<=\d):(?=\d))+|[:=\t]")
_BREAKS = (":", "=", "\t")
_CLAUSES = re.compile(r"[,:;] | - | at | for | in (?=[A-Z][a-z]{3})")


def facts_in(row: list[str]) -> Facts:
    """
    >>> facts_in(["Station: Aden  Lat: 12 50 N", "Elev.", "3 m"])
    {'station': ('Station', 'Aden'), 'lat': ('Lat', '12 50 N'), 'elevation': ('Elev.', '3 m')}
    """
    tokens = _TOKEN.findall("\t".join(filter(None, row)).lstrip("#/ ")[:500])
    keys: list[tuple[int, int, str]] = []
    for i in range(len(tokens)):
        if (not keys or i >= keys[-1][1]) and (key := _key_at(tokens, i, follows_one=bool(keys))):
            keys.append((i, *key))
    facts: Facts = {}
    stops = [start for start, _, _ in keys[1:]] + [len(tokens)]
    for (start, end, variable), stop in zip(keys, stops, strict=False):
        if value := _value(tokens[end:stop], variable):
            facts.setdefault(variable, (" ".join(tokens[start:end]).strip("("), value))
    return facts


def _key_at(tokens: list[str], i: int, *, follows_one: bool) -> tuple[int, str] | None:
    """The end and the variable of a key, such as "Station name", that starts at a token."""
    if not ideas(tokens[i]) <= _FACTS | {"id"}:
        return None
    for end in range(min(i + 5, len(tokens) - 1), i, -1):
        words = tokens[i:end]
        found = None if any(w in _BREAKS or w[0].isdigit() for w in words) else meaning(" ".join(words))
        if found and found.variable in _FACTS:
            leads = follows_one or i == 0 or tokens[i - 1] == "\t" or found.variable in ("lat", "lon")
            # "Station Aden" could begin any sentence; national services print it in capitals.
            marked = (
                tokens[end] in _BREAKS or words == ["STATION"] or found.variable not in ("station", "name")
            )
            return (end, found.variable) if leads and marked else None
    return None


def _value(tokens: list[str], variable: str) -> str:
    text = " ".join(tokens)
    first, *others = (cell.strip(" ,;،") for cell in text.strip(" :=\t").split("\t"))
    if variable in ("station", "name"):
        return first
    if others and others[0].isdecimal():
        # A decimal comma has split the number; but in cells of their own, 32 and 37 could be either.
        first = "" if "\t" in text[: text.index(first)] else f"{first},{others[0]}"
    if others and others[-1] in ("N", "S", "E", "W", "m", "ft"):
        first = f"{first} {others[-1]}"
    first = first.rstrip(")") if "(" not in first else first
    return first if re.match(r"\d{4}$" if variable == "year" else r"[NSEW]? ?[-+]?\d", plain(first)) else ""


def _facts_above(titles: list[list[str]]) -> Facts:
    facts = {variable: fact for row in reversed(titles) for variable, fact in facts_in(row).items()}
    for keys, values in pairwise([*titles, []]):
        named = {found.variable: i for i, key in enumerate(keys) if (found := meaning(key))}
        if {"lat", "lon"} <= named.keys() and not any(map(is_numeric, keys)):  # names over their values
            kept = {v: i for v, i in named.items() if v in _FACTS | {"utc_offset"} and i < len(values)}
            facts = {v: fact for v, fact in facts.items() if v not in named}
            facts |= {v: (keys[i], values[i]) for v, i in kept.items() if values[i]}
            titles = [*titles, *([key, value] for key, value in zip(keys, values, strict=False))]
    zones = {zone for row in titles if (zone := _zone_in(" ".join(filter(None, row)))) is not None}
    return ({"utc_offset": ("utc_offset", str(zones.pop()))} if len(zones) == 1 else {}) | facts


def zone_named_above(sheet: Sheet) -> ZoneInfo | None:
    """From a line such as "Time zone: Asia/Tehran"."""
    lines = [" ".join(filter(None, row)) for block in sheet.blocks[:1] for row in block.titles]
    zones = {stated_zone(line) for line in lines if _is_about_the_stamps(line)} - {None}
    return zones.pop() if len(zones) == 1 else None


def _is_about_the_stamps(line: str) -> bool:
    text = fold(line).replace("_", " ")
    about = r"time ?zone|utc offset|\b(tz|times?|timestamps?|heures?|horas?|fuseau|fuso|horari[oa])\b"
    # The time at which the file was made says nothing of its rows, nor does the zone of the place alone.
    other = r"\d:\d\d(:\d\d)? ?(utc|gmt)|generat|export|creat|download|local time zone"
    return bool(re.search(about, text)) and not re.search(other, text)


def _zone_in(line: str) -> float | None:
    """Hours ahead of UTC, from a line such as "Time zone: UTC+3" or "All times are GMT"."""
    if not _is_about_the_stamps(line):
        return None
    text = fold(line).replace("_", " ")
    if bare := re.fullmatch(r"\W*(?:time ?zone|utc offset)[ :=]*([-+]?\d\d?(?:[.:]\d+)?)", text):
        text = "utc" + ("" if bare[1][0] in "+-" else "+") + bare[1]
    zone = stated_offset(text)
    return None if zone == 0 and "local" in ideas(text) else zone


def facts_of_blocks(sheet: Sheet, context: Context) -> list[Facts]:
    """For each block, the facts above it. They hold until another station or place is named."""
    if sheet.format.name or sheet.format.place:
        place = {name: text for name, value in sheet.format.place.items() if (text := label(value))}
        known = {found.variable: (name, text) for name, text in place.items() if (found := meaning(name))}
        return [_facts_above(block.titles) | known for block in sheet.blocks]
    groups = {id(block.titles): block for block in sheet.blocks}
    stated = {key: _facts_above(block.titles) for key, block in groups.items()}
    captions = {
        key: _caption(block, context)
        for key, block in groups.items()
        if not stated[key].keys() - {"utc_offset"}
    }
    if len(set(captions.values())) == len(groups) > 1 and all(captions.values()) and not context.hourly:
        stated = {key: stated[key] | {"station": ("Station", caption)} for key, caption in captions.items()}
    facts: Facts = {}
    for number, (key, block) in enumerate(groups.items()):
        if number and captions.get(key) and "station" not in stated[key] and not _has_place(block, context):
            context.warn(
                serious(
                    "skipped-caption",
                    phrase(
                        "{table}: {caption}, above row {row}, is skipped, and the rows below it are "
                        "read like those above.",
                        table=sheet.label,
                        caption=quoted(captions[key]),
                        row=int(block.rows[0]),
                    ),
                    advice('If it names a station, write "Station: {name}".', name=captions[key]),
                )
            )
        moved = any(
            facts.get(v, fact) != fact for v, fact in stated[key].items() if v not in ("year", "utc_offset")
        )
        facts = stated[key] = ({} if moved else facts) | stated[key]
    return [stated[id(block.titles)] for block in sheet.blocks]


def _has_place(block: Block, context: Context) -> bool:
    found = map(context.meaning, block.headers)
    return any(m and m.variable in ("station", "name", "id", "lat", "y") for m in found)


def _caption(block: Block, context: Context) -> str:
    """The line just above a block, if it is a bare name."""
    cells = [text for text in block.titles[-1] if text] if block.titles else []
    if len(cells) != 1 or REMARK.match(cells[0]) or COMMENT.match(cells[0]):
        return ""
    return "" if _subject([cells], "", context) else cells[0]


def subject(sheet: Sheet, block: Block, unit: str, context: Context) -> str | None:
    """The header for numbers that have none: from ``--column values=``, a title or the sheet's name."""
    titled = _subject([[sheet.name], *block.titles], unit, context)
    given = context.meaning(VALUES) if context.given(VALUES) else None
    if not given or not titled:
        return VALUES if given else titled
    # Among several tables, the option speaks only for those that are not plainly something else.
    several = len(context.labels) > 1 or any(other.titles != block.titles for other in sheet.blocks)
    own = context.meaning(titled)
    differs = not own or own.variable != given.variable or own.unit not in ("", given.unit)
    return titled if differs and (several or not own) else VALUES


def _subject(titles: list[list[str]], unit: str, context: Context) -> str | None:
    """The nearest line, cell or clause that names something measured, whether or not it is of use here."""
    for row in reversed(titles):
        line = " ".join(filter(None, row))
        clauses = (
            [] if "derived" in ideas(line) else [c for text in row for c in (text, *_CLAUSES.split(text))]
        )
        for text in filter(None, (line, *clauses)):
            header = text if context.given(text) else f"{text} {unit}".strip()
            found = context.meaning(header)
            if context.given(header) or (found and found.variable in MEASURES):
                return header
        if "other" in ideas(line) and not ideas(line) & {"sunshine", "sun", "radiation", "cloud", "temp"}:
            return line
    return None
