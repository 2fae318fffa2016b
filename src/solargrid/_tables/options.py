"""What a user can say about a table that the table does not say itself."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solargrid._errors import InputError

_CHOICES = {
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "calendar": ("gregorian", "solar-hijri"),
}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Each field has a command-line twin, described in ``docs/your-data.md``."""

    columns: Mapping[str, str] | None = None  # header -> standard name with unit, or "ignore"
    sheet: str | None = None  # of a workbook, or layer of a GeoPackage
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    calendar: str | None = None
    missing: Sequence[str | float] = ()  # marks for "no value", besides the usual ones
    table_crs: str | None = None  # of x and y columns, or of a layer that states none

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(
                    f"--{name.replace('_', '-')} cannot be {getattr(self, name)!r}. "
                    f"Use {' or '.join(map(repr, choices))}."
                )
        if isinstance(self.missing, str | int | float):
            object.__setattr__(self, "missing", (self.missing,))
        if self.encoding is not None:
            try:
                "a".encode(codecs.lookup(self.encoding).name)
            except LookupError:
                raise InputError(
                    f"Unknown encoding {self.encoding!r}. Try --encoding utf-8, cp1256 (Arabic, Persian) "
                    "or cp1252 (Western European)."
                ) from None


NO_OPTIONS = TableOptions()
