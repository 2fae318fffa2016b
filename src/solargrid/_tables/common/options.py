"""What a user can say about a table that the table does not say itself."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, TypedDict

from solargrid._errors import InputError

Decimal = Literal[".", ","]
DateOrder = Literal["dmy", "mdy", "ymd"]
Calendar = Literal["gregorian", "solar-hijri"]

_CHOICES = {
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "calendar": ("gregorian", "solar-hijri"),
}


class Reading(TypedDict, total=False):
    """The keyword arguments of every public function that reads a table; see `TableOptions`."""

    columns: Mapping[str, str] | None
    sheet: str | Sequence[str] | None
    header_row: int | None
    encoding: str | None
    decimal: Decimal | None
    date_order: DateOrder | None
    calendar: Calendar | None
    missing: str | float | Sequence[str | float]
    table_crs: str | None


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Each field has a command-line twin, described in ``docs/your-data.md``."""

    columns: Mapping[str, str] | None = None  # header -> standard name with unit, or "ignore"
    sheet: str | Sequence[str] | None = None  # of a workbook, or layer of a GeoPackage
    header_row: int | None = None  # the line or row that names the columns, counted from 1
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    calendar: str | None = None
    missing: str | float | Sequence[str | float] = ()  # marks for "no value", besides the usual ones
    table_crs: str | None = None  # of x and y columns, or of a layer that states none

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(
                    f"--{name.replace('_', '-')} cannot be {getattr(self, name)!r}. "
                    f"Use {' or '.join(map(repr, choices))}."
                )
        if self.header_row is not None and not (
            isinstance(self.header_row, Integral) and self.header_row > 0
        ):
            raise InputError(f"--header-row cannot be {self.header_row!r}. Count the rows from 1.")
        if self.encoding is not None:
            try:
                "a".encode(codecs.lookup(self.encoding).name)
            except LookupError:
                raise InputError(
                    f"Unknown encoding {self.encoding!r}. Try --encoding utf-8, cp1256 (Arabic, Persian) "
                    "or cp1252 (Western European)."
                ) from None

    @property
    def sheets(self) -> list[str]:
        asked = self.sheet if isinstance(self.sheet, list | tuple) else [self.sheet]
        return [str(name) for name in asked if name is not None]

    @property
    def marks(self) -> Sequence[str | float]:
        return (self.missing,) if isinstance(self.missing, str | int | float) else self.missing


NO_OPTIONS = TableOptions()
