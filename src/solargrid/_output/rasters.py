"""Streams the tiles of an atlas into ``atlas.nc``, the GeoTIFFs and the overview, in one pass."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solargrid._atlas.dataset import LONG_NAMES, Tiles, atlas_dataset
from solargrid._errors import InputError
from solargrid._io.gis.geotiff import CogWriter, small_cache
from solargrid._io.gis.qml import write_raster_style
from solargrid._io.stored.atlas_file import AtlasWriter
from solargrid._output.folder import ATLAS
from solargrid._output.overview import Overview
from solargrid._output.tiles import ANNUAL, variable_names
from solargrid._plot import scales
from solargrid._units import DAYS_IN_YEAR, KWH, MJ, MONTH_NAMES, Unit

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._planning.layers.layer import Layer
    from solargrid._planning.layers.mapping import LayerMapper
    from solargrid._regions.grid import Grid, Window

Ranges = dict[str, tuple[float, float]]
_STEMS = {"ghi": "ghi_monthly", "ghi_stderr": "ghi_monthly_stderr"}


class Piece(NamedTuple):
    """One tile of one GeoTIFF."""

    stem: str
    values: np.ndarray
    bands: Sequence[str]
    title: str
    unit: str


def write_rasters(
    tiles: Tiles, folder: Path, unit: Unit, layers: LayerMapper | None
) -> tuple[xr.Dataset, Ranges]:
    """Returns the overview, and the extremes of each variable and layer at full resolution."""
    overview, ranges = Overview(tiles), Ranges()
    with ExitStack() as stack:
        stack.enter_context(small_cache())
        netcdf = stack.enter_context(closing(AtlasWriter(folder / ATLAS, _template(tiles))))
        geotiffs = stack.enter_context(closing(_GeoTiffs(folder, tiles.grid)))
        stream = tiles.compute()
        if hasattr(stream, "close"):  # so that its workers stop when writing fails
            stack.callback(stream.close)
        for window, computed in stream:
            values = {name: np.asarray(computed[name], "float32") for name in variable_names(tiles.monthly)}
            if np.isnan(values["ghi_annual"]).all():
                continue
            overview.add(window, values)
            for name, array in values.items():
                netcdf.write(name, window, array)
                _widen(ranges, name, array)
            for piece in _pieces(values, unit):
                geotiffs.write(window, piece)
            for stem, layer in layers(window, values).items() if layers else ():
                overview.add_layer(window, stem, layer)
                _widen(ranges, stem, layer.values)
                geotiffs.write(window, _layer_piece(stem, layer, unit))
                del layer  # before the next tile's are made
        if overview.is_empty:
            raise InputError(
                "Every cell of the atlas is empty, so there is nothing to write. Check the region."
            )
        geotiffs.finish()
    return overview.finish(), ranges


def _template(tiles: Tiles) -> xr.Dataset:
    """The atlas's coordinates and attributes, around arrays that take no memory."""
    shapes = {name: (12,) * (name not in ANNUAL) + tiles.grid.shape for name in variable_names(tiles.monthly)}
    blanks = {name: np.broadcast_to(np.float32("nan"), shape) for name, shape in shapes.items()}
    return atlas_dataset(blanks, tiles.grid, None)


def _pieces(values: Mapping[str, np.ndarray], unit: Unit) -> Iterator[Piece]:
    for name, array in values.items():
        bands = [LONG_NAMES[name]] if name in ANNUAL else MONTH_NAMES
        yield Piece(_STEMS.get(name, name), _scaled(array, unit.per_kwh), bands, LONG_NAMES[name], unit.label)
    energy = MJ if unit == MJ else KWH  # a year's total of W/m² has no meaning
    title = "Annual total of global horizontal irradiation"
    total = _scaled(values["ghi_annual"], energy.per_kwh * DAYS_IN_YEAR)
    yield Piece("ghi_annual_total", total, [title], title, energy.label.replace("day", "year"))


def _layer_piece(stem: str, layer: Layer, unit: Unit) -> Piece:
    factor, label = (unit.per_kwh, unit.label) if layer.is_radiation else (1, layer.unit)
    return Piece(
        stem, _scaled(layer.values, factor), layer.bands or [layer.long_name], layer.long_name, label
    )


def _scaled(values: np.ndarray, factor: float) -> np.ndarray:
    return values if factor == 1 else values * np.float32(factor)


def _widen(ranges: Ranges, name: str, values: np.ndarray) -> None:
    low, high = ranges.get(name, (np.inf, -np.inf))
    ranges[name] = (
        float(np.fmin.reduce(values, None, initial=low)),
        float(np.fmax.reduce(values, None, initial=high)),
    )


class _GeoTiffs:
    """Opens each GeoTIFF when its first piece arrives, and styles it for the values it came to hold."""

    def __init__(self, folder: Path, grid: Grid) -> None:
        self._folder, self._grid = folder, grid
        self._writers: dict[str, CogWriter] = {}
        self._units: dict[str, str] = {}
        self._ranges = Ranges()

    def write(self, window: Window, piece: Piece) -> None:
        if piece.stem not in self._writers:
            self._units[piece.stem] = piece.unit
            self._writers[piece.stem] = CogWriter(
                self._folder / f"{piece.stem}.tif", shape=self._grid.shape, crs=self._grid.crs.to_wkt(),
                transform=self._grid.transform, bands=piece.bands, unit=piece.unit, title=piece.title,
            )  # fmt: skip
        self._writers[piece.stem].write(window, piece.values)
        _widen(self._ranges, piece.stem, piece.values)

    def finish(self) -> None:
        for stem, writer in self._writers.items():
            writer.finish()
            limits = scales.colour_limits(*self._ranges[stem])
            write_raster_style(
                writer.path.with_suffix(".qml"), limits, scales.colours_for(stem), self._units[stem]
            )

    def close(self) -> None:
        for writer in self._writers.values():
            writer.close()
