"""Write an atlas to a folder: rasters, isolines, plots, the report and the record of the run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from solargrid._atlas.dataset import FORMAT_VERSION, Context, Tiles
from solargrid._errors import InputError
from solargrid._io.gis.geopackage import write_layer
from solargrid._io.safe_writing.atomic import replacing_folder
from solargrid._io.stored.run_file import write_run_file
from solargrid._io.stored.stations_file import write_stations
from solargrid._output.folder import ISOLINES, REGION, REPORT, RUN, STATIONS, check_folder, earlier_files
from solargrid._output.isolines import write_isolines
from solargrid._output.rasters import LayerFunction, Ranges, write_rasters
from solargrid._output.record import run_record
from solargrid._output.region import mapped_region
from solargrid._output.tiles import as_tiles
from solargrid._types import FilePath
from solargrid._units import UNITS, Unit, radiation_unit

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._regions.region import Region


def write_atlas(
    atlas: xr.Dataset | Tiles,
    folder: FilePath,
    *,
    units: str = "kwh",
    plots: bool = True,
    layers: Sequence[str] = (),
    overwrite: bool = False,
) -> list[Path]:
    """Write everything that ``solargrid map`` writes, and return the files' paths.

    The files appear together or not at all. A lazy atlas is computed once, a few chunks at a time.

    Parameters
    ----------
    atlas
        What ``Model.grid`` or ``read_atlas`` returns, or a rectangular part of it.
    folder
        Created if need be. Other files in it are left alone.
    units
        ``kwh`` (kWh/m²/day), ``mj`` (MJ/m²/day) or ``w`` (W/m²), for the GeoTIFFs, isolines, plots and
        report. The NetCDF files are always in kWh/m²/day.
    plots
        Whether to draw the maps and write ``report.html``.
    layers
        Further GeoTIFFs, by the names that ``solargrid.layers`` takes.
    overwrite
        Whether to replace an earlier run. An input is never replaced.
    """
    folder, unit, tiles = Path(folder), radiation_unit(units), as_tiles(atlas)
    context, layers = tiles.context, [layers] if isinstance(layers, str) else list(layers)
    inputs = context.inputs if context else ()
    check_folder(folder, overwrite=overwrite, inputs=inputs, plots=plots)
    derive = _layer_function(tiles, layers)
    options = {"units": next(key for key in UNITS if UNITS[key] == unit), "plots": plots, "layers": layers}
    stale = earlier_files(folder, FORMAT_VERSION)
    with replacing_folder(folder, overwrite=overwrite, inputs=inputs, stale=stale) as staging:
        overview, ranges = write_rasters(tiles, staging, unit, derive)
        region = mapped_region(tiles, overview)
        write_isolines(overview, region.geometry, staging / ISOLINES, unit)
        columns = {"name": np.array([region.name], object)}
        write_layer(
            staging / REGION, "region", [region.geometry], columns, kind="MultiPolygon", crs="EPSG:4326"
        )
        if context:
            write_stations(context.stations, staging / STATIONS)
        scores = context.cross_validation() if context and plots else None
        record = run_record(tiles, region, options, scores)
        if plots:
            _write_pages(staging, overview, ranges, region, context, unit, record)
        names = sorted([RUN, *(file.name for file in staging.iterdir())])
        write_run_file({**record, "files": names}, staging / RUN)
    return [folder / name for name in names]


def _layer_function(tiles: Tiles, names: list[str]) -> LayerFunction | None:
    if not names:
        return None
    if not tiles.monthly:
        raise InputError(
            "--layers needs monthly maps, but the stations have annual means only. Leave it out."
        )
    from solargrid._planning.layers import layer_function

    return layer_function(names, tiles.context.stations if tiles.context else None)


def _write_pages(
    folder: Path,
    overview: xr.Dataset,
    ranges: Ranges,
    region: Region,
    context: Context | None,
    unit: Unit,
    record: Mapping[str, Any],
) -> None:
    """The pictures, and the report that embeds them."""
    from solargrid._plot.atlas import atlas_figures
    from solargrid._plot.style import picture, save_picture
    from solargrid._report.page import report_page

    pictures, saving = {}, []
    with ThreadPoolExecutor(1) as pool:  # one is compressed while the next is drawn
        for stem, figure in atlas_figures(overview, ranges, region, context, unit):
            pictures[stem] = folder / f"{stem}.png"
            saving.append(pool.submit(save_picture, picture(figure), pictures[stem]))
    for job in saving:
        job.result()
    page = report_page(
        overview, extremes=ranges["ghi_annual"], region=region, context=context, record=record,
        pictures=pictures, unit=unit,
    )  # fmt: skip
    (folder / REPORT).write_text(page, encoding="utf-8")
