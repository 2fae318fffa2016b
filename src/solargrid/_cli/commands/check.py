"""``solargrid check``."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.model import PICTURES
from solargrid._cli.options.station import dem_option, station_options

_LONG_LIST = 10


@click.command("check", short_help="Show how a table was understood, and what is wrong with it.")
@click.option("--out", type=click.Path(path_type=Path), help="Write every finding to a .csv or .xlsx file.")
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Draw which station has which years, as .png, .pdf or .svg.",
)
@click.option("--overwrite", is_flag=True, help="Replace earlier results.")
@click.option("--all", "everything", is_flag=True, help="Print long lists in full.")
@dem_option
@click.option("--region", help="Check only the stations in and around a country, province, file or box.")
@station_options
def command(
    stations: tuple[Path, ...],
    reading: dict[str, Any],
    out: Path | None,
    plot: Path | None,
    overwrite: bool,
    everything: bool,
    dem: tuple[str, ...],
    region: str | None,
) -> None:
    """Show how the STATIONS table was understood, and what is wrong with it.

    Every command makes the same checks. Impossible values are left out; suspect ones are kept unless
    you add --drop-suspect. The exit status is 0 whenever the table could be read.
    """
    from solargrid._fields.sources import input_files
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import check_suffix, write_table
    from solargrid._stations.normals.check import check
    from solargrid._stations.normals.check_text import describe
    from solargrid._stations.normals.read import load

    inputs = [*stations, reading.get("coordinates"), region, *input_files(dem)]
    for path, suffixes in ((out, (".csv", ".xlsx")), (plot, PICTURES)):
        if path:
            check_suffix(path, suffixes)
            check_target(path, overwrite=overwrite, inputs=inputs)
    dataset = load(list(stations), dem=dem or None, region=region, **reading)
    inputs += dataset.encoding.get("paths", ())  # the files of a folder
    found = check(dataset)
    click.echo(describe(dataset, found, everything=everything))
    with ExitStack() as files:  # neither file appears unless both can be written
        if plot:
            from solargrid._plot.coverage import plot_coverage
            from solargrid._plot.style import save

            save(
                plot_coverage(dataset),
                files.enter_context(replacing_file(plot, overwrite=overwrite, inputs=inputs)),
            )
        if out:
            write_table(found, files.enter_context(replacing_file(out, overwrite=overwrite, inputs=inputs)))
    if plot:
        click.echo(f"\nWrote {plot}")
    if out:
        click.echo(f"\nFindings written to {out}: {len(found):,}.")
    elif len(found) > _LONG_LIST:
        click.echo(f"\nTo get all {len(found):,} findings with their values, add --out findings.csv.")
