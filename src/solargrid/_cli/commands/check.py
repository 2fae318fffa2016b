"""``solargrid check``."""

from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.station import station_options

_LONG_LIST = 10


@click.command("check", short_help="Show how a table was understood, and what is wrong with it.")
@click.option("--out", type=click.Path(path_type=Path), help="Write every finding to a .csv or .xlsx file.")
@click.option("--overwrite", is_flag=True, help="Replace that file if it exists.")
@click.option("--all", "everything", is_flag=True, help="Print long lists in full.")
@click.option("--dem", type=click.Path(path_type=Path), help="Elevation raster, for missing elevations.")
@click.option("--region", help="Check only the stations in and around a country, province, file or box.")
@station_options
def command(
    stations: tuple[Path, ...],
    reading: dict[str, Any],
    out: Path | None,
    overwrite: bool,
    everything: bool,
    dem: Path | None,
    region: str | None,
) -> None:
    """Show how the STATIONS table was understood, and what is wrong with it.

    Every command makes the same checks. Impossible values are left out; suspect ones are kept unless
    you add --drop-suspect. The exit status is 0 whenever the table could be read.
    """
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import check_suffix, write_table
    from solargrid._stations.normals.check import check
    from solargrid._stations.normals.check_text import describe
    from solargrid._stations.normals.read import load

    inputs = [*stations, reading.get("coordinates"), dem]
    if out:
        check_suffix(out, (".csv", ".xlsx"))
        check_target(out, overwrite=overwrite, inputs=inputs)
    dataset = load(list(stations), dem=dem, region=region, **reading)
    found = check(dataset)
    click.echo(describe(dataset, found, everything=everything))
    if out:
        with replacing_file(out, overwrite=overwrite, inputs=inputs) as temporary:
            write_table(found, temporary)
        click.echo(f"\nFindings written to {out}: {len(found):,}.")
    elif len(found) > _LONG_LIST:
        click.echo(f"\nTo get all {len(found):,} findings with their values, add --out findings.csv.")
