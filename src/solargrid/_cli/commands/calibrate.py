"""``solargrid calibrate``"""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.model import PICTURES
from solargrid._cli.options.station import station_options

_FILE = click.Path(path_type=Path)


@click.command("calibrate", short_help="Fit a model's coefficients to measured radiation.")
@station_options
@click.option("--out", type=_FILE, metavar="FILE", help="The file for --coefficients: .json, .csv or .xlsx.")
@click.option(
    "--model",
    type=click.Choice(["angstrom", "berlyand", "hargreaves"], case_sensitive=False),
    default="angstrom",
    show_default=True,
    help="The model to fit.",
)
@click.option(
    "--by",
    type=click.Choice(["pooled", "station", "zone", "koppen"], case_sensitive=False),
    default="pooled",
    show_default=True,
    help="One fit for all, or one per station, per value of the zone column, or per Köppen class.",
)
@click.option("--seasonal", is_flag=True, help="Fit April-September and October-March apart.")
@click.option("--least-squares", is_flag=True, help="Do not shrink small samples toward the default.")
@click.option("--plot", type=_FILE, metavar="FILE", help="The scatter plot.  [default: a .png beside --out]")
@click.option("--no-plots", is_flag=True, help="Draw nothing.")
@click.option("--overwrite", is_flag=True, help="Replace earlier results.")
def command(
    stations: tuple[Path, ...],
    reading: dict[str, Any],
    out: Path | None,
    least_squares: bool,
    plot: Path | None,
    no_plots: bool,
    overwrite: bool,
    **options: Any,
) -> None:
    """Fit a model's coefficients to the daily or monthly records of stations with a pyranometer."""
    import solargrid as sg
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import check_suffix
    from solargrid._stations.models.coefficient_file import SUFFIXES

    def check(path: Path | None, suffixes: tuple[str, ...]) -> None:
        if path:
            check_target(path, overwrite=overwrite, inputs=(*stations, reading.get("coordinates")))
            check_suffix(path, suffixes)

    check(out, SUFFIXES)
    plot = None if no_plots else plot or (out and out.with_suffix(".png"))
    check(plot, PICTURES)
    calibration = sg.calibrate(list(stations), shrink=not least_squares, **options, **reading)

    with ExitStack() as files:  # neither file appears unless both can be written
        if plot:
            from solargrid._plot.calibration import plot_calibration
            from solargrid._plot.style import save

            save(
                plot_calibration(calibration), files.enter_context(replacing_file(plot, overwrite=overwrite))
            )
        if out:
            calibration.save(out, overwrite=overwrite)
    click.echo(calibration)
    if plot:
        click.echo(f"Wrote {plot}")
    if out:
        click.echo(f"Wrote {out}. Give it to `estimate` or `map` as --coefficients.")
    else:
        click.echo("Add --out FILE.json to save the coefficients and the plot.", err=True)
