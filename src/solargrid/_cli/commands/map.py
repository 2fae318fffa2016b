"""``solargrid map``: the main job."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

import click

from solargrid._cli.options.fit import fit_options, given_stations, named_files
from solargrid._cli.options.planning import Layering, check_layers, layer_options
from solargrid._cli.options.station import optional_station_options
from solargrid._types import Units


@click.command("map", short_help="Monthly and annual radiation maps from a station table.")
@click.option(
    "--out", type=click.Path(path_type=Path), required=True, metavar="DIR", help="Folder for the results."
)
@click.option(
    "--region",
    metavar="NAME|FILE|W,S,E,N",
    help="A country or province, a vector file, a box, or world.  [default: around the stations]",
)
@click.option(
    "--resolution", metavar="SIZE", help="Degrees (0.05), arc-seconds (30s) or a length (1km, 500m)."
)
@click.option("--crs", metavar="CRS", help="CRS of the maps, such as EPSG:32638.  [default: EPSG:4326]")
@click.option(
    "--units",
    default="kwh",
    metavar="kwh|mj|w",
    help="kWh/m²/day, MJ/m²/day or W/m², for rasters, isolines, plots and report.  [default: kwh]",
)
@layer_options("Further rasters:")
@click.option("--no-plots", is_flag=True, help="Skip the pictures and report.html.")
@click.option(
    "--plot-format",
    type=click.Choice(["png", "pdf", "svg"], case_sensitive=False),
    default="png",
    help="Of the pictures.  [default: png]",
)
@click.option(
    "--language",
    default="en",
    metavar="en|ar|fa",
    help="Of the report, the pictures and the QGIS project.  [default: en]",
)
@click.option("--overwrite", is_flag=True, help="Replace an earlier run in that folder.")
@fit_options
@click.option(
    "--engine",
    default="solargrid",
    metavar="solargrid|pykrige",
    help="What solves the kriging equations. PyKrige is slower and takes one kind of station only.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Compute the tiles on this Dask cluster.")
@optional_station_options
def command(
    stations: tuple[Path, ...],
    reading: dict[str, Any],
    fitting: dict[str, Any],
    out: Path,
    no_plots: bool,
    overwrite: bool,
    scheduler: str | None,
    units: Units,
    plot_format: Literal["png", "pdf", "svg"],
    language: str,
    layering: Layering,
    region: str | None,
    resolution: str | None,
    crs: str | None,
    engine: str,
) -> None:
    """Map monthly and annual solar radiation, with standard errors, from the table STATIONS.

    Without STATIONS it maps the background alone, for --region.

    Writes GeoTIFFs, NetCDF, isolines, pictures and a report. The files appear together or not at all.
    """
    import solargrid as sg
    from solargrid._atlas.method.settings import ENGINES, choice
    from solargrid._atlas.model import map_grid
    from solargrid._fields.sources import input_files
    from solargrid._languages import language_named
    from solargrid._output.folder import check_folder
    from solargrid._units import radiation_unit

    # Everything that can be refused is, before the long work.
    radiation_unit(units)
    language_named(language)
    choice(engine, ENGINES, "engine")
    check_folder(
        out,
        overwrite=overwrite,
        inputs=[*named_files(stations, reading, fitting), *input_files(region)],
        plots=not no_plots,
        plot_format=plot_format,
        rasters=check_layers(layering, has_dem=bool(fitting.get("dem"))),
    )
    table = given_stations(stations, reading, fitting, region)
    grid = map_grid(
        table, table.encoding.get("region", region) if table is not None else region, resolution, crs
    )
    with ExitStack() as stack:
        client = None
        if scheduler:
            from solargrid._atlas.gridding.cluster import connected

            client = stack.enter_context(connected(scheduler))
        model = sg.fit(table, **fitting)
        if region is None:  # around the stations that turned out to have values
            grid = map_grid(model._used, None, resolution, crs)
        given = {"stations": stations, **reading, "region": region, "resolution": resolution, "crs": crs}
        tiles = model._tiles(grid, engine, given, client)
        written = sg.write_atlas(
            tiles,
            out,
            units=units,
            plots=not no_plots,
            plot_format=plot_format,
            language=language,
            overwrite=overwrite,
            **layering,
        )
    rows, columns = tiles.grid.shape
    click.echo(f"{model}\n\nWrote {len(written)} files to {out}, with maps of {columns:,} × {rows:,} cells.")
    click.echo(f"Start with {out / ('ghi_annual.tif' if no_plots else 'report.html')}")
