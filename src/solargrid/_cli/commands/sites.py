"""``solargrid sites``: values and intervals at given points."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.at import advising_at_options, at_options
from solargrid._cli.options.fit import fit_options, given_stations, named_files
from solargrid._cli.options.model import PICTURES
from solargrid._cli.options.planning import FILE, Layering, layer_options, overwrite_option, units_option
from solargrid._cli.options.station import optional_station_options


@click.command("sites", short_help="Radiation, PV yield, intervals and P90 at given points.")
@click.option(
    "--at",
    type=FILE,
    required=True,
    metavar="SITES",
    help="A table or point file with lat and lon, and optionally name and elevation_m.",
)
@click.option("--out", type=FILE, metavar="FILE", help="Monthly and annual values, as .csv, .xlsx or .gpkg.")
@click.option(
    "--interval", type=float, default=90, show_default=True, metavar="PERCENT", help="Width of the intervals."
)
@click.option("--years", type=int, metavar="N", help="Add the P90 of a mean over N years.")
@layer_options("In place of pv and dni:")
@click.option(
    "--plot", type=FILE, metavar="FILE", help="Each site's horizon under the sun's paths. Needs --dem."
)
@click.option("--language", default="en", metavar="en|ar|fa", help="Of the plot.  [default: en]")
@units_option
@overwrite_option
@fit_options
@optional_station_options
@at_options
def command(
    stations: tuple[Path, ...],
    reading: dict[str, Any],
    fitting: dict[str, Any],
    at: Path,
    at_reading: dict[str, Any],
    out: Path | None,
    interval: float,
    years: int | None,
    layering: Layering,
    plot: Path | None,
    language: str,
    units: str,
    overwrite: bool,
) -> None:
    """Estimate monthly and annual radiation and PV yield at points, with intervals and P90.

    P90 is the value that the long-term mean exceeds with 90 % probability; the one-year P90 is that which a
    single year does. With --dem, the yield allows for the terrain's shade. Without STATIONS, the values are
    those of the background.
    """
    import solargrid as sg
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import SUFFIXES, check_suffix, write_table
    from solargrid._languages import language_named
    from solargrid._planning.land.dem import WHICH_DEM
    from solargrid._planning.sites import Request, dem_of, read_places, site_table
    from solargrid._planning.wording import describe_sites, rounded
    from solargrid._units import radiation_unit

    for stored in (path / "stations.nc" for path in stations):
        if stored.is_file():
            raise sg.InputError(
                f"sites works from stations, not from maps. Give {stored} in place of the folder, with any "
                "--background, --cloud, --dem or --covariate that the map had."
            )
    inputs = [*named_files(stations, reading, fitting), at]
    for path, suffixes in ((out, SUFFIXES), (plot, PICTURES)):
        if path:
            check_suffix(path, suffixes)
            check_target(path, overwrite=overwrite, inputs=inputs)
    request = Request(interval, radiation_unit(units), years, **layering)
    request.plan(monthly=True, has_dem=bool(fitting.get("dem")))  # to refuse before the fit
    language_named(language)
    if plot and not fitting.get("dem"):
        raise sg.InputError(f"--plot draws the horizon, which needs a DEM. {WHICH_DEM}")
    with advising_at_options():
        places = read_places(at, **at_reading)
    model = sg.fit(given_stations(stations, reading, fitting), **fitting)
    table = site_table(model, places, request)
    with ExitStack() as files:  # both files appear, or neither
        if out:
            temporary = files.enter_context(replacing_file(out, overwrite=overwrite, inputs=inputs))
            write_table(rounded(table, request.unit), temporary)
        if plot and (dem := dem_of(model)):
            from solargrid._plot.horizon import horizon_figure
            from solargrid._plot.style import save

            temporary = files.enter_context(replacing_file(plot, overwrite=overwrite, inputs=inputs))
            save(horizon_figure(places, dem, language), temporary)
    click.echo(f"{describe_sites(table, request.unit)}\n{table.attrs['note']}")
    if plot:
        click.echo(f"Wrote {plot}")
    click.echo(f"Wrote {out}" if out else "Add --out FILE to save the monthly values.", err=not out)
