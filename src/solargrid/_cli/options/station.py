"""The argument and options of every command that reads station tables."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.table import table_options

dem_option = click.option(
    "--dem",
    multiple=True,
    metavar="FILE",
    help="An elevation raster, for missing elevations. Repeat it for tiles, or give their folder.",
)


def station_options(command: Callable[..., object], *, required: bool = True) -> Callable[..., object]:
    """Hand the command ``stations`` and ``reading``, for ``read_stations(list(stations), **reading)``."""

    @wraps(command)
    def gather(*args: object, reading: dict[str, Any], **kwargs: Any) -> object:
        given = {
            name: value for name in ("coordinates", "drop_suspect", "period") if (value := kwargs.pop(name))
        }
        if (reading or given) and not kwargs["stations"]:
            raise click.UsageError("An option for reading stations is given, but no STATIONS table.")
        return command(*args, reading=reading | given, **kwargs)

    decorated = table_options(gather)
    click.option(
        "--period",
        metavar="FIRST-LAST|YEAR",
        help="The years that the means stand for, such as 1991-2020. Missing ones are made up from "
        "other records.",
    )(decorated)
    click.option("--drop-suspect", is_flag=True, help="Leave out suspect values too.")(decorated)
    click.option(
        "--coordinates",
        metavar="FILE|LAT,LON[,M]",
        help="A table of the stations' positions, joined on the station id; or one station's position.",
    )(decorated)
    return click.argument("stations", nargs=-1, required=required, type=click.Path(path_type=Path))(decorated)


def optional_station_options(command: Callable[..., object]) -> Callable[..., object]:
    """The same for a command that also works with no table, when ``stations`` is empty."""
    return station_options(command, required=False)
