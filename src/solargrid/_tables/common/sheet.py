"""One table of a source, and the description of its format."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from solargrid._messages import Notice
from solargrid._tables.common.cells import Block, NumberedRow

Origin = Literal["measured", "satellite", "reanalysis", "computed"]
ORIGINS: tuple[Origin, ...] = ("measured", "satellite", "reanalysis", "computed")
Place = Mapping[str, str | float]  # by standard name: station, name, lat, lon, elevation_m, utc_offset
WHOLE_LINES = "\n"  # as a separator: each row is one cell


@dataclass(frozen=True, kw_only=True)
class Format:
    """What a publisher's format fixes. All that it leaves unsaid is found as in any other table."""

    name: str = ""
    origin: Origin = "measured"  # of the radiation

    # Where the data are
    separator: str | None = None
    header_row: int | None = None  # counted from 1; 0 if there is none
    headers: Sequence[str] = ()  # where that row does not spell them plainly
    skip: int = 0  # rows between it and the data
    ragged: bool = False  # whether rows may differ in length
    read: Callable[[Iterable[NumberedRow]], list[Block]] | None = None  # for what is no plain table
    mend: Callable[["Sheet"], None] | None = None  # for what can be told only from all the cells
    keep: Sequence[str] = ()  # headers that have no meaning, but that it needs

    # What the columns hold. Headers are the publisher's own, so that --column can overrule them.
    columns: Mapping[str, str] = field(default_factory=dict)  # header -> standard name, or "ignore"
    patterns: Mapping[str, str] = field(default_factory=dict)  # the same by regular expression, in order
    units: Mapping[str, str] = field(default_factory=dict)  # header -> its unit, where that stands apart
    doubts: Mapping[str, str] = field(default_factory=dict)  # header -> the units it may be in, in words
    missing: Sequence[str | float] = ()
    codes: Mapping[str, Mapping[float, float]] = field(default_factory=dict)  # header -> code -> value
    # header -> the header of its flags, and an expression for the flags that mark a value as unusable
    flags: Mapping[str, tuple[str, str]] = field(default_factory=dict)

    # Where and when
    place: Place = field(default_factory=dict)
    places: Mapping[str, Place] = field(default_factory=dict)  # by the id in the column of stations
    standard_time: float | None = None  # of the place, in hours ahead of UTC; the rows may keep another
    stamp: Literal["start", "middle", "end"] | None = None  # where a time lies in its interval
    late_dates: bool = False  # whether the row of a day bears the midnight that ends it

    def translate(self, header: str) -> str | None:
        """The standard name of a header, if the format fixes it."""
        if header in self.columns:
            return self.columns[header]
        for pattern, name in self.patterns.items():
            if found := re.fullmatch(pattern, header, re.IGNORECASE):
                return found.expand(name)
        return None


PLAIN = Format()


@dataclass
class Sheet:
    """One file, worksheet, layer or DataFrame."""

    label: str  # for messages
    name: str  # stands in for the station or the variable where the table names none
    blocks: list[Block]
    format: Format = PLAIN
    notices: list[Notice] = field(default_factory=list)
