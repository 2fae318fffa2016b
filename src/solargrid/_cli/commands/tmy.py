"""``solargrid tmy``: a typical meteorological year from a station's record."""

from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.model import PICTURES
from solargrid._cli.options.table import table_options


def _years(text: str) -> list[int]:
    """Years and ranges of years.

    >>> _years("2004,2006-2008")
    [2004, 2006, 2007, 2008]
    """
    years: list[int] = []
    for part in text.split(","):
        first, dash, last = part.partition("-")
        span = range(int(first), int(last if dash else first) + 1)
        if not 0 < len(span) < 1000:
            raise ValueError(part)
        years += span
    return years


def _exclusions(
    _ctx: click.Context, _param: click.Parameter, values: tuple[str, ...]
) -> dict[str, list[int]]:
    exclude: dict[str, list[int]] = {}
    for value in values:
        name, _, years = value.replace("=", ":").rpartition(":")
        try:
            exclude.setdefault(name.strip().lower() or "all", []).extend(_years(years))
        except ValueError:
            raise click.BadParameter(
                f"{value!r} should be VARIABLE:YEAR, such as dhi:2008 or dhi:2006-2008."
            ) from None
    return exclude


def _speeds(_ctx: click.Context, _param: click.Parameter, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} should be a speed in m/s, such as 3.5, or twelve.") from None


@click.command("tmy", short_help="Build a typical meteorological year from an hourly record.")
@click.argument("record", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--lat", type=float, help="Degrees north. [default: as the record states]")
@click.option("--lon", type=float, help="Degrees east. [default: as the record states]")
@click.option("--elevation", type=float, help="Metres above sea level. [default: as the record states]")
@click.option(
    "--utc-offset",
    metavar="HOURS",
    help="The station's standard time, which the result is in: 2, 3.5 or +03:30. "
    "[default: from the record's position and zone]",
)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE",
    help="Ends in .epw, .99 or .txt (TRNSYS Type 99), .csv or .nc.",
)
@click.option(
    "--method",
    type=click.Choice(["sandia", "tmy3", "design-year"], case_sensitive=False),
    default="sandia",
    show_default=True,
    help="sandia and tmy3 choose whole months; design-year chooses hour by hour, and flattens extremes.",
)
@click.option(
    "--time-zone",
    metavar="ZONE",
    help="Zone of the record's stamps: UTC, local, +03:30, or a name such as Asia/Tehran if the clock "
    "follows daylight saving. [default: as the file states, or else local standard time]",
)
@click.option(
    "--stamp",
    type=click.Choice(["end", "start", "middle"], case_sensitive=False),
    help="Where in its interval a stamp lies. [default: as the file states, or else end]",
)
@click.option(
    "--exclude",
    multiple=True,
    callback=_exclusions,
    metavar="VARIABLE:YEAR",
    help="Leave out one variable in one year or more: dhi:2008, dhi:2006-2008, all:2008. Repeatable.",
)
@click.option(
    "--wind",
    callback=_speeds,
    metavar="SPEED",
    help="Mean wind at 10 m in m/s, or twelve monthly means with commas between, for hours that have none. "
    "[default: the record's mean, or else 2.5]",
)
@click.option("--name", help="The station's name, for file headers. [default: from the record]")
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Also draw each year against the typical one: .png, .pdf or .svg.",
)
@click.option("--overwrite", is_flag=True, help="Replace existing output files.")
@table_options
def command(
    record: tuple[Path, ...],
    out: Path,
    plot: Path | None,
    overwrite: bool,
    reading: dict[str, Any],
    **options: Any,
) -> None:
    """Build a typical meteorological year, and print how typical it is.

    RECORD is one or more files with three or more years of hourly or finer data: time, ghi_w_m2 and
    temp_c at least. Give --lat, --lon, --elevation and --utc-offset unless it states its position, as
    publishers' downloads do.
    """
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import check_suffix
    from solargrid._tmy.build import tmy
    from solargrid._tmy.write import file_format, write_tmy

    file_format(out)
    check_target(out, overwrite=overwrite, inputs=record)
    if plot:
        check_suffix(plot, PICTURES)
        check_target(plot, overwrite=overwrite, inputs=record)
    year = tmy(list(record), **options, **reading)
    if plot:
        from solargrid._plot.style import save
        from solargrid._plot.tmy import plot_years

        # Nested, so that a failure of either leaves neither.
        with replacing_file(plot, overwrite=overwrite, inputs=record) as temporary:
            save(plot_years(year), temporary)
            write_tmy(year, out, overwrite=overwrite)
    else:
        write_tmy(year, out, overwrite=overwrite)
    click.echo(year.attrs["summary"])
    click.echo(f"\nWrote {out} and {plot}" if plot else f"\nWrote {out}. --plot FILE.png draws each year.")
