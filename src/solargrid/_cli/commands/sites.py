"""``solargrid sites``: values and intervals at given points."""

from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.at import advising_at_options, at_options
from solargrid._cli.options.fit import fit_options, named_files
from solargrid._cli.options.planning import FILE, overwrite_option, units_option
from solargrid._cli.options.station import station_options


@click.command("sites", short_help="Values, intervals and P90 at given points.")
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
@units_option
@overwrite_option
@fit_options
@station_options
@at_options
def command(
    stations: tuple[Path, ...],
    reading: dict[str, Any],
    fitting: dict[str, Any],
    at: Path,
    at_reading: dict[str, Any],
    out: Path | None,
    interval: float,
    units: str,
    overwrite: bool,
) -> None:
    """Estimate monthly and annual radiation at points, with intervals and P90.

    P90 is the value that the long-term mean exceeds with 90 % probability. It leaves out year-to-year
    variation.
    """
    import solargrid as sg
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import check_suffix, write_table
    from solargrid._planning.sites import CAVEAT, check_interval, read_places, site_table
    from solargrid._planning.wording import describe_sites, rounded
    from solargrid._units import radiation_unit

    for stored in (path / "stations.nc" for path in stations):
        if stored.is_file():
            raise sg.InputError(
                f"sites works from stations, not from maps. Give {stored} in place of the folder, with any "
                "--cloud, --dem or --covariate that the map had."
            )
    inputs = [*named_files(stations, reading, fitting), at]
    if out:
        check_suffix(out)
        check_target(out, overwrite=overwrite, inputs=inputs)
    check_interval(interval)
    unit = radiation_unit(units)
    with advising_at_options():
        places = read_places(at, **at_reading)
    model = sg.fit(sg.read_stations(list(stations), dem=fitting.get("dem"), **reading), **fitting)
    table = site_table(model, places, interval, unit)
    if out:
        with replacing_file(out, overwrite=overwrite, inputs=inputs) as temporary:
            write_table(rounded(table, unit), temporary)
    click.echo(f"{describe_sites(table, unit)}\n{CAVEAT}")
    click.echo(f"Wrote {out}" if out else "Add --out FILE to save the monthly values.", err=not out)
