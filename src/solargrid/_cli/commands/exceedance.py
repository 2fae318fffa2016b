"""``solargrid exceedance``: the probability that each cell exceeds a threshold."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from solargrid._cli.options.planning import FILE, atlas_files, limit_options, overwrite_option, units_option


@click.command("exceedance", short_help="Map the probability of exceeding a threshold.")
@click.argument("atlas_dir", type=FILE)
@click.option("--threshold", type=float, required=True, metavar="X", help="A daily mean, in --units.")
@click.option("--out", type=FILE, required=True, metavar="FILE.tif", help="Probabilities from 0 to 1.")
@click.option("--month", type=click.IntRange(1, 12), help="Judge this month's mean. [default: the year's]")
@limit_options
@units_option
@overwrite_option
def command(atlas_dir: Path, out: Path, overwrite: bool, **options: Any) -> None:
    """Map the probability that each cell's long-term mean exceeds a threshold.

    ATLAS_DIR is a folder written by `solargrid map`. A cell is left empty if its centre is too low or high,
    if over half of it is too steep, or if an excluded polygon overlaps it. A QGIS style is written beside it.
    """
    import solargrid as sg
    from solargrid._fields.sources import input_files
    from solargrid._io.gis.geotiff import CogWriter
    from solargrid._io.gis.qml import write_raster_style
    from solargrid._io.safe_writing.atomic import check_target, replacing_file
    from solargrid._io.sheets import check_suffix
    from solargrid._planning.exceedance import Exceedance
    from solargrid._planning.wording import describe_exceedance
    from solargrid._plot.scales import RADIATION

    check_suffix(out, (".tif", ".tiff"))
    inputs, style = (
        [*atlas_files(atlas_dir), *input_files([options["dem"], options["exclude"]])],
        out.with_suffix(".qml"),
    )
    check_target(out, overwrite=overwrite, inputs=inputs)
    with sg.read_atlas(atlas_dir) as atlas:
        job = Exceedance(atlas, **options)
        grid = job.maps.grid
        with replacing_file(out, overwrite=overwrite, inputs=inputs) as temporary:
            writer = CogWriter(
                temporary, shape=grid.shape, crs=grid.crs.to_wkt(), transform=grid.transform,
                bands=[job.title], unit="1", title=job.title,
            )  # fmt: skip
            with closing(writer):
                for window, probability in job.tiles():
                    writer.write(window, probability)
                writer.finish()
            if not style.exists():  # it never depends on the data, and may have been edited
                with replacing_file(style, overwrite=False) as temporary_style:
                    write_raster_style(temporary_style, (0, 1), RADIATION, "")
    click.echo(f"{describe_exceedance(job.title, job.areas)}\nWrote {out}")
