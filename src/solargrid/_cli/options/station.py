"""The argument and options of every command that reads station tables."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.table import table_options


def station_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Hand the command ``stations`` and ``reading``, for ``read_stations(list(stations), **reading)``."""

    @wraps(command)
    def gather(*args: Any, reading: dict[str, Any], **kwargs: Any) -> Any:
        given = {name: value for name in ("coordinates", "drop_suspect") if (value := kwargs.pop(name))}
        return command(*args, reading=reading | given, **kwargs)

    decorated = table_options(gather)
    click.option("--drop-suspect", is_flag=True, help="Leave out suspect values too.")(decorated)
    click.option(
        "--coordinates",
        metavar="FILE|LAT,LON[,M]",
        help="A table of the stations' positions, joined on the station id; or one station's position.",
    )(decorated)
    return click.argument("stations", nargs=-1, required=True, type=click.Path(path_type=Path))(decorated)
