"""``solargrid zones``: statistics per province or polygon."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.model import PICTURES
from solargrid._cli.options.planning import (
    FILE,
    Layering,
    atlas_files,
    layer_options,
    limit_options,
    overwrite_option,
    units_option,
)


@click.command(
    "zones", short_help="Rank provinces, or your own polygons, by radiation, with their PV potential."
)
@click.argument("atlas_dir", type=FILE)
@click.option(
    "--zones",
    "polygons",
    type=FILE,
    metavar="FILE",
    help="Polygons in any CRS: GeoPackage, shapefile, GeoJSON or KML. [default: the bundled provinces]",
)
@click.option("--name-column", metavar="NAME", help="The attribute that names them. [default: guessed]")
@click.option("--out", type=FILE, metavar="FILE", help="The ranked table, as .csv, .xlsx or .gpkg.")
@click.option("--plot", type=FILE, metavar="FILE", help="A map of the ranking, as .png, .pdf or .svg.")
@click.option("--threshold", type=float, metavar="X", help="Add the area above this daily mean, in --units.")
@click.option("--monthly", is_flag=True, help="One row per zone and month, with that month's statistics.")
@limit_options
@click.option(
    "--density", type=float, default=50, show_default=True, metavar="MW/KM2", help="MWp on each usable km²."
)
@layer_options("Means to add, over the usable land:")
@units_option
@click.option("--language", default="en", metavar="en|ar|fa", help="Of the plot.  [default: en]")
@overwrite_option
def command(
    atlas_dir: Path,
    polygons: Path | None,
    out: Path | None,
    plot: Path | None,
    overwrite: bool,
    layering: Layering,
    language: str,
    **options: Any,
) -> None:
    """Rank zones by area-weighted mean radiation, with range, percentiles and monthly means.

    Each also gets its usable km², and the GW and TWh a year of PV that they could hold.

    ATLAS_DIR is a folder written by `solargrid map`.
    """
    import solargrid as sg
    from solargrid._fields.sources import input_files
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import SUFFIXES, check_suffix, write_table
    from solargrid._languages import language_named
    from solargrid._planning.wording import describe_zones, rounded
    from solargrid._units import radiation_unit

    inputs = [*atlas_files(atlas_dir), *input_files([polygons, options["dem"], options["exclude"]])]
    unit = radiation_unit(options["units"])
    language_named(language)
    for path, suffixes in ((out, SUFFIXES), (plot, PICTURES)):
        if path:
            check_suffix(path, suffixes)
            check_target(path, overwrite=overwrite, inputs=inputs)
    with sg.read_atlas(atlas_dir) as atlas, ExitStack() as files:  # both files appear, or neither
        table = sg.zones(atlas, polygons, **options, **layering)
        if out:
            temporary = files.enter_context(replacing_file(out, overwrite=overwrite, inputs=inputs))
            write_table(rounded(table, unit), temporary)
        if plot:
            from solargrid._plot.style import save
            from solargrid._plot.zones import plot_zones

            annual = table
            if options["monthly"]:
                annual = sg.zones(
                    atlas, polygons, units=options["units"], name_column=options["name_column"], layers=()
                )
            temporary = files.enter_context(replacing_file(plot, overwrite=overwrite, inputs=inputs))
            save(plot_zones(annual, language=language), temporary)
    click.echo(describe_zones(table, unit, options["threshold"]))
    for path in filter(None, (out, plot)):
        click.echo(f"Wrote {path}")
    if not out:
        click.echo("Add --out FILE to save the whole table.", err=True)
