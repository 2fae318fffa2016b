"""The options of every command that reads a user's table."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click


def _pairs(_ctx: click.Context, _param: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for value in values:
        header, _, meaning = value.rpartition("=")
        if not header.strip() or not meaning.strip():
            raise click.BadParameter(f"{value!r} should be HEADER=MEANING, such as FG_STRAHL=ghi_j_cm2_day.")
        for earlier, meant in pairs.items():
            if earlier.casefold() == header.strip().casefold() and meant != meaning.strip():
                raise click.BadParameter(
                    f"{earlier!r} is given two meanings, {meant} and {meaning}. Keep one."
                )
        pairs[header.strip()] = meaning.strip()
    return pairs


def _sheets(_ctx: click.Context, _param: click.Parameter, values: tuple[str, ...]) -> str | list[str]:
    return values[0] if len(values) == 1 else list(values)


OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "columns": (
        "--column",
        {
            "multiple": True,
            "callback": _pairs,
            "metavar": "HEADER=MEANING",
            "help": "What a column holds, such as FG_STRAHL=ghi_j_cm2_day or Notes=ignore. Repeatable.",
        },
    ),
    "sheet": (
        "--sheet",
        {
            "multiple": True,
            "callback": _sheets,
            "metavar": "NAME",
            "help": "Sheet of a workbook, or layer of a GeoPackage; or all. Repeatable.",
        },
    ),
    "header_row": (
        "--header-row",
        {
            "type": click.IntRange(1),
            "metavar": "N",
            "help": "The row that names the columns, counted from 1.",
        },
    ),
    "encoding": ("--encoding", {"metavar": "NAME", "help": "Text encoding, such as cp1256."}),
    "decimal": ("--decimal", {"type": click.Choice([".", ","]), "help": "Decimal mark."}),
    "date_order": (
        "--date-order",
        {"type": click.Choice(["dmy", "mdy", "ymd"]), "help": "Order of day, month and year in dates."},
    ),
    "calendar": (
        "--calendar",
        {"type": click.Choice(["gregorian", "solar-hijri"]), "help": "Calendar of dates and month numbers."},
    ),
    "missing": (
        "--missing",
        {"multiple": True, "metavar": "MARK", "help": "Another mark for a missing value. Repeatable."},
    ),
    "table_crs": (
        "--table-crs",
        {"metavar": "CRS", "help": "CRS of a table's x and y columns, such as EPSG:32639."},
    ),
}


def table_options(command: Callable[..., object]) -> Callable[..., object]:
    """Add the reading options, and hand the command those that were given as one dict, ``reading``."""

    @wraps(command)
    def gather(*args: object, **kwargs: Any) -> object:
        given = {name: value for name in OPTIONS if (value := kwargs.pop(name))}
        reading = kwargs.pop("reading", {}) | given
        return command(*args, reading=reading, **kwargs)

    for name, (flag, settings) in reversed(OPTIONS.items()):
        click.option(flag, name, **settings)(gather)
    return gather
