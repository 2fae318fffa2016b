"""``solargrid validate``: cross-validation, methods side by side."""

import json
from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.fit import fit_options, named_files
from solargrid._cli.options.model import PICTURES
from solargrid._cli.options.station import station_options


@click.command("validate", short_help="Cross-validation, with the methods side by side.")
@click.option("--json", "as_json", is_flag=True, help="Print the scores as JSON.")
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Draw predicted against observed, a residual map and variograms, as .png, .pdf or .svg.",
)
@click.option(
    "--region", metavar="NAME|FILE|W,S,E,N", help="Use only the stations in and around this region."
)
@click.option("--overwrite", is_flag=True, help="Replace an earlier plot.")
@fit_options
@station_options
def command(
    stations: tuple[Path, ...],
    reading: dict[str, Any],
    fitting: dict[str, Any],
    as_json: bool,
    plot: Path | None,
    region: str | None,
    overwrite: bool,
) -> None:
    """Hide stations, predict them from the rest, and report the errors."""
    import solargrid as sg
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import check_suffix

    inputs = [*named_files(stations, reading, fitting), region]
    if plot:
        check_target(plot, overwrite=overwrite, inputs=inputs)
        check_suffix(plot, PICTURES)
    table = sg.read_stations(list(stations), dem=fitting.get("dem"), region=region, **reading)
    result = sg.validate(table, **fitting)
    click.echo(json.dumps(result.to_dict(), indent=1) if as_json else result)
    if plot:
        from solargrid._plot.style import save

        with replacing_file(plot, overwrite=overwrite, inputs=inputs) as picture:
            save(sg.plot_validation(result), picture)
        click.echo(f"Wrote {plot}", err=as_json)
