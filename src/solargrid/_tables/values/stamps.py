"""Split dates and times into their numbers.

A million stamps have only a few shapes, such as 00/00/0000 00:00. Each shape is analysed once, and the
digits of all stamps of that shape are then taken by position.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solargrid._tables.words.months import find_name
from solargrid._tables.words.text import fold, label

_ZEROS = str.maketrans("123456789", "0" * 9)
_FILLER = re.compile(r"\bdel?\b|\b(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b")
_CLOCK = re.compile(
    r"(?:^|[ t_,]+|(?<=0{8}))(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)(?:[.,]0+)?)?"
    r" ?(?P<half>[ap]\.?m\.?|ص|م)?"
    r" ?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<zone_hour>00?):?(?P<zone_minute>00)?)?$"
)
_PACKED_CLOCK = re.compile(
    r"(?:(?<=^0{8})[ t_:]?|(?<=^0000-00-00)[ t])(?P<hour>00)(?P<minute>00)?(?P<second>00)?(?P<utc>z)?$"
)


@dataclass
class Stamps:
    """For each distinct stamp. Day and month are ``first`` and ``second`` in an order still to be found."""

    form: np.ndarray  # see _date_fields; "" if blank, "?" if not understood
    first: np.ndarray
    second: np.ndarray
    year: np.ndarray
    seconds: np.ndarray  # since midnight, NaN without a time of day
    offset: np.ndarray  # hours ahead of UTC, NaN if not stated
    calendars: set[str]


def split_stamps(values: np.ndarray) -> Stamps:
    text = "\n".join(values.tolist()) if pd.api.types.infer_dtype(values, skipna=False) == "string" else None
    if text is None or text.count("\n") != len(values) - 1:
        text = "\n".join(map(label, values))
    text = fold(f"|{text}|")[1:-1]
    codes, shapes = pd.factorize(np.array(text.translate(_ZEROS).split("\n"), object))
    characters = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    lengths = np.array([len(shape) + 1 for shape in shapes])[codes]
    starts = np.cumsum(lengths) - lengths
    stamps = Stamps(np.full(len(values), "?", "U6"), *np.full((5, len(values)), np.nan), set())  # type: ignore[call-arg]
    order = np.argsort(codes, kind="stable")
    for shape, members in zip(shapes, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=True):
        _fill(stamps, members, shape, _Digits(characters, starts[members]))
    return stamps


@dataclass
class _Digits:
    characters: np.ndarray
    starts: np.ndarray

    def __call__(self, span: tuple[int, int]) -> np.ndarray:
        value = np.zeros(len(self.starts))
        for position in range(*span):
            value = value * 10 + (self.characters[self.starts + position] - ord("0"))
        return value


def _fill(stamps: Stamps, members: np.ndarray, shape: str, digits: _Digits) -> None:
    if not shape.strip(" -") or shape.strip() in ("na", "nan", "nat", "n/a", "null"):
        stamps.form[members] = ""
        return
    if len(shape) > 60:
        return
    # Blanking, unlike deleting, leaves the digits where they are.
    shape = _FILLER.sub(lambda word: " " * len(word[0]), shape).rstrip()
    if clock := _CLOCK.search(shape) or _PACKED_CLOCK.search(shape):
        stamps.seconds[members], stamps.offset[members] = _clock(clock, digits)
        shape = shape[: clock.start()]
    month = None
    if name := find_name(shape):
        month, where = name[0].number, name[1]
        stamps.calendars.add(name[0].calendar)
        shape = shape[: where.start()] + " " * len(where[0]) + shape[where.end() :]
    if not re.fullmatch(r"(?:[0 ,./\\_-]|(?<=0)(?:st|nd|rd|th))*[ مه]*", shape):
        return
    form, fields = _date_fields(shape, month is not None)
    stamps.form[members] = form
    for field, span in fields.items():
        getattr(stamps, field)[members] = digits(span)
    if month is not None:
        stamps.first[members] = month
    if form == "serial" and "." in shape:
        start = shape.index(".") + 1
        end = min(len(shape), start + 12)
        stamps.seconds[members] = np.round(digits((start, end)) / 10 ** (end - start) * 1440) * 60


def _clock(clock: re.Match[str], digits: _Digits) -> tuple[np.ndarray, np.ndarray | float]:
    found = clock.groupdict()
    hour, minute, second = (digits(clock.span(name)) for name in ("hour", "minute", "second"))
    if found.get("half"):
        hour = np.where(hour <= 12, hour % 12 + 12 * (found["half"][0] in "pم"), hour)
    seconds = np.where((minute < 60) & (second <= 60), hour * 3600 + minute * 60 + second, np.inf)
    if found.get("sign"):
        offset = digits(clock.span("zone_hour")) + digits(clock.span("zone_minute")) / 60
        return seconds, offset * (-1 if found["sign"] == "-" else 1)
    return seconds, 0.0 if found["utc"] else np.nan


def _date_fields(shape: str, named_month: bool) -> tuple[str, dict[str, tuple[int, int]]]:
    """The form of a date, and where its numbers are.

    "md": first is the month and second the day. "either": they may be the other way round. "short": three
    two-digit numbers. "month": no day. "serial": a spreadsheet's count of days. "clock": no date at all.
    """
    spans = [run.span() for run in re.finditer("0+", shape)]
    sizes = tuple(2 if end - start == 1 else end - start for start, end in spans)
    if named_month:
        forms = {(2, 4): ("md", "second year"), (4, 2): ("md", "year second"), (2, 2): ("md", "second year"),
                 (4,): ("month", "year"), (2,): ("month?", "year")}  # fmt: skip
    elif sizes in ((8,), (6,)):
        start = spans[0][0]
        fields = {"year": (start, start + 4), "first": (start + 4, start + 6)}
        return ("md", fields | {"second": (start + 6, start + 8)}) if sizes == (8,) else ("month", fields)
    elif re.fullmatch(r" *0{5}(\.0+)?", shape):
        return "serial", {"first": spans[0]}
    else:
        forms = {(4, 2, 2): ("md", "year first second"), (2, 2, 4): ("either", "first second year"),
                 (2, 2, 2): ("short", "first second year"), (4, 2): ("month", "year first"),
                 (2, 4): ("month", "first year"), (): ("clock", "")}  # fmt: skip
    form, names = forms.get(sizes, ("?", ""))
    return form, dict(zip(names.split(), spans, strict=False))
