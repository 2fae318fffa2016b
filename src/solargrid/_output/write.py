"""Write an atlas to a folder: rasters, isolines, plots, the report and the record of the run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from solargrid._atlas.dataset import Tiles
from solargrid._errors import InputError
from solargrid._fields.sources import input_files
from solargrid._io.gis.geopackage import write_layer
from solargrid._io.stored.run_file import write_run_file
from solargrid._io.stored.stations_file import write_stations
from solargrid._languages import language_named
from solargrid._messages import kept_notices
from solargrid._output.folder import (
    ISOLINES,
    REGION,
    RUN,
    STATION_POINTS,
    STATIONS,
    check_folder,
    replacing_atlas,
)
from solargrid._output.isolines import write_isolines
from solargrid._output.project import write_atlas_project, write_station_points
from solargrid._output.rasters import write_rasters
from solargrid._output.record import run_record
from solargrid._output.tiles import as_tiles
from solargrid._planning.layers.mapping import SplitName, tile_mapper
from solargrid._plot.maps.outline import mapped_region
from solargrid._regions.grid import Grid
from solargrid._report.facts import Subject
from solargrid._report.sentences import title
from solargrid._types import FilePath, RasterSource, Units
from solargrid._units import UNITS, radiation_unit

if TYPE_CHECKING:
    import xarray as xr

_FORMATS = ("png", "pdf", "svg")


def write_atlas(
    atlas: xr.Dataset | Tiles,
    folder: FilePath,
    *,
    units: Units = "kwh",
    plots: bool = True,
    layers: Sequence[str] = (),
    overwrite: bool = False,
    plot_format: Literal["png", "pdf", "svg"] = "png",
    language: str = "en",
    dem: RasterSource | None = None,
    pv_losses: float | None = None,
    split: SplitName = "auto",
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
    plot_format
        Of the pictures. ``pdf`` and ``svg`` have vector lines and text, with their font embedded.
    language
        Of the report, the pictures and the QGIS project: ``en``, ``ar`` (Arabic) or ``fa`` (Persian).
    dem, pv_losses, split
        For the layers, as in ``solargrid.layers``.
    """
    folder, unit, tiles = Path(folder), radiation_unit(units), as_tiles(atlas)
    inputs = (*(tiles.context.inputs if tiles.context else ()), *input_files(dem))
    if tiles.context and dem is not None:  # so that run.json names it
        tiles = replace(tiles, context=replace(tiles.context, inputs=inputs))
    context, layers = tiles.context, [layers] if isinstance(layers, str) else list(layers)
    words = language_named(language)
    if plot_format not in _FORMATS:
        raise InputError(f"Unknown plot format {plot_format!r}. Use png, pdf or svg.")
    check_folder(folder, overwrite=overwrite, inputs=inputs, plots=plots, plot_format=plot_format)
    with kept_notices() as notes:
        derive = tile_mapper(tiles, layers, dem, pv_losses, split)
    options = {"units": next(key for key in UNITS if UNITS[key] == unit), "plots": plots, "layers": layers}
    chosen = {"plot_format": plot_format, "language": words.code, "pv_losses": pv_losses, "split": split}
    options |= {name: value for name, value in chosen.items() if value not in ("png", "en", None, "auto")}
    with replacing_atlas(folder, overwrite=overwrite, inputs=inputs) as staging:
        overview, ranges = write_rasters(tiles, staging, unit, derive)
        known = np.isfinite(overview["ghi_annual"].to_numpy())
        region = mapped_region(tiles.grid, Grid.from_dataset(overview), known, context)
        write_isolines(overview, region.geometry, staging / ISOLINES, unit)
        columns = {"name": np.array([region.name], object)}
        write_layer(
            staging / REGION, "region", [region.geometry], columns, kind="MultiPolygon", crs="EPSG:4326"
        )
        stations = context.stations if context else None
        if stations is not None:
            write_stations(stations, staging / STATIONS)
            if stations.sizes["station"]:
                write_station_points(stations, region, staging / STATION_POINTS, unit)
        write_atlas_project(staging, tiles.grid, title(region, words), stations, words)
        scores = context.cross_validation() if context and plots else None
        record = run_record(tiles, region, options, scores)
        if plots:
            from solargrid._output.pages import write_pages  # Matplotlib and Cartopy are slow to load

            notes[:0] = context.notes if context else ()
            subject = Subject(overview, ranges, region, record, scores, notes, unit, words)
            write_pages(staging, subject, plot_format)
        names = sorted([RUN, *(file.name for file in staging.iterdir())])
        write_run_file({**record, "files": names}, staging / RUN)
    return [folder / name for name in names]
