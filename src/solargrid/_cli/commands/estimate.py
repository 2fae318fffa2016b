"""``solargrid estimate``"""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from solargrid._cli.options.model import PICTURES, model_options
from solargrid._cli.options.station import station_options

if TYPE_CHECKING:
    import xarray as xr

_FILE = click.Path(path_type=Path)


@click.command("estimate", short_help="Radiation at each station, measured or modelled.")
@station_options
@click.option("--out", type=_FILE, metavar="FILE", help="Monthly results, as .csv, .xlsx, .gpkg or .nc.")
@model_options
@click.option(
    "--cloud",
    multiple=True,
    metavar="FILE|none",
    help="A cloud grid, for months in which a station has no data. Repeat it for tiles or months.  "
    "[default: in Yemen, the bundled one]",
)
@click.option(
    "--cloud-unit", metavar="UNIT", help="fraction, percent, okta or tenths, if the raster does not say."
)
@click.option(
    "--compare", is_flag=True, help="Print the deviations between measurement, model and cloud grid."
)
@click.option("--plot", type=_FILE, metavar="FILE", help="Draw that comparison, as .png, .pdf or .svg.")
@click.option("--overwrite", is_flag=True, help="Replace earlier results.")
def command(
    stations: tuple[Path, ...],
    reading: dict[str, Any],
    out: Path | None,
    compare: bool,
    plot: Path | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Estimate monthly radiation at each station, and say where each value comes from."""
    import solargrid as sg
    from solargrid._fields.sources import input_files
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import SUFFIXES, check_suffix
    from solargrid._stations.models.estimate_tables import describe_comparison, describe_estimates

    options["cloud"] = options["cloud"] or None
    inputs = [*stations, reading.get("coordinates"), options["coefficients"], *input_files(options["cloud"])]
    for path, suffixes in ((out, (*SUFFIXES, ".nc")), (plot, PICTURES)):
        if path:
            check_target(path, overwrite=overwrite, inputs=inputs)
            check_suffix(path, suffixes)
    table = sg.read_stations(list(stations), **reading)
    inputs += table.encoding.get("paths", ())  # the files of a folder
    estimates = sg.estimate(table, **options)
    comparison = sg.compare(table, **options) if compare or plot else None

    with ExitStack() as files:  # neither file appears unless both can be written
        if out:
            _write(estimates, files.enter_context(replacing_file(out, overwrite=overwrite, inputs=inputs)))
        if plot and comparison is not None:
            from solargrid._plot.comparison import plot_comparison
            from solargrid._plot.style import save

            picture = files.enter_context(replacing_file(plot, overwrite=overwrite, inputs=inputs))
            save(plot_comparison(comparison), picture)
    click.echo(describe_estimates(estimates))
    if comparison is not None:
        click.echo("\n" + describe_comparison(comparison))
    for path in filter(None, (out, plot)):
        click.echo(f"Wrote {path}")
    if not out:
        click.echo("Add --out FILE to save the monthly values.", err=True)


def _write(estimates: "xr.Dataset", path: Path) -> None:
    from solargrid._io.sheets import write_table
    from solargrid._io.stored.stations_file import write_stations
    from solargrid._stations.models.estimate_tables import estimate_table

    if path.suffix.lower() == ".nc":
        write_stations(estimates, path)
    else:
        write_table(estimate_table(estimates), path)
