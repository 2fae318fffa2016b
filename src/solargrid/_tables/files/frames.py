"""Read DataFrames, GeoDataFrames and files of points."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._io.vectors.shapefiles import gdal_path, recoded
from solargrid._tables.common import limits
from solargrid._tables.common.cells import Block, Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import PLAIN, Sheet
from solargrid._tables.files.sheets import choose, finished, naming
from solargrid._tables.publishers import recognise
from solargrid._tables.publishers.top import Top
from solargrid._tables.values.coordinates import to_degrees
from solargrid._tables.words.text import label, quoted

# A shapefile cuts field names to ten letters.
_CUT_NAMES = {"cloud_tent": "cloud_tenths", "cloud_frac": "cloud_fraction", "pressure_h": "pressure_hpa",
              "pressure_m": "pressure_msl_hpa"}  # fmt: skip


def frame_sheet(frame: pd.DataFrame, sheet_label: str, context: Context, *, first_row: int = 0) -> Sheet:
    limits.check_rows(sheet_label, len(frame))
    if not len(frame):
        raise InputError(f"{sheet_label} has no rows. Give a table with data in it.")
    if getattr(frame, "active_geometry_name", None) is not None:
        frame = _with_coordinates(frame, sheet_label, context, first_row)
    named = [(_header(name), column) for name, column in frame.items()]
    for level, name in enumerate(frame.index.names):
        if name not in frame.columns and (name is not None or isinstance(frame.index, pd.DatetimeIndex)):
            named.append((label(name) or "time", pd.Series(frame.index.get_level_values(level))))
    rows = np.arange(first_row, first_row + len(frame))
    block = Block([header for header, _ in named], [_cells(column) for _, column in named], rows)
    if context.format is PLAIN:  # a download may have passed through pandas
        first = [cells.at(0) for cells in block.columns]
        with naming(sheet_label):
            found = recognise(Top.of("", [(1, block.headers), (2, first)]))
        context.format = PLAIN if found.read else found
    return finished(sheet_label, "station", [block], context)


def _header(name: Any) -> str:
    return " ".join(map(label, name)).strip() if isinstance(name, tuple) else label(name)


def _cells(column: pd.Series) -> Cells:
    if column.dtype.kind in "iuf":
        return Cells(column.to_numpy(float, na_value=np.nan))
    if isinstance(column.dtype, pd.CategoricalDtype):
        return Cells.of(column.array.remove_unused_categories())
    try:  # Times keep their type and zone only in `array`, of which pandas 2 warns for plain objects.
        return Cells.of(column.array if column.dtype.kind in "mM" else column.values)
    except TypeError:  # lists or other values that cannot be hashed
        return Cells.of(column.astype(str).values)


def _with_coordinates(frame: Any, sheet_label: str, context: Context, first_row: int) -> pd.DataFrame:
    """Replace the geometry, and any columns of coordinates, by lat and lon."""
    points, table = frame.geometry, pd.DataFrame(frame.drop(columns=frame.active_geometry_name))
    own = {
        c: m.variable
        for c in table
        if (m := context.meaning(_header(c))) and m.variable in ("lat", "lon", "x", "y")
    }
    if points.crs is None and not context.options.table_crs:
        if {"lat", "lon"} <= set(own.values()):
            return table
        raise InputError(
            f"{sheet_label} does not say which CRS its points are in. Name it, as in --table-crs EPSG:4326."
        )
    single = (points.geom_type.isin(["Point", "MultiPoint"]) & (points.count_geometries() == 1)).to_numpy()
    if (other := ~single & ~(points.isna() | points.is_empty).to_numpy()).any():
        row = int(other.argmax())
        raise InputError(
            f"{sheet_label}, row {row + first_row} is a {points.geom_type.iloc[row]}, not a point. "
            "Give a layer of points, such as the centroids."
        )
    import shapely

    centres = shapely.centroid(np.where(single, points.to_numpy(), None))
    lon, lat = to_degrees(
        shapely.get_x(centres), shapely.get_y(centres), points.crs or context.options.table_crs
    )
    for column in own:
        context.saw(_header(column))
        context.note(f"{sheet_label}: coordinates come from the points, not from column {quoted(column)}.")
    return table.drop(columns=list(own)).assign(lat=lat, lon=lon)


def read_layers(path: Path, context: Context, layers: list[str]) -> list[Sheet]:
    import pyogrio

    limits.check_bytes(path.name, path.stat().st_size, slow=True)
    source = gdal_path(path)
    kinds = dict(pyogrio.list_layers(source).tolist())
    points = [name for name, kind in kinds.items() if "Point" in (kind or "")]
    sheets = []
    for name in choose(path.name, layers, list(kinds), points or list(kinds)):
        limits.check_rows(path.name, pyogrio.read_info(source, layer=name)["features"])
        frame = pyogrio.read_dataframe(source, layer=name, encoding=context.options.encoding)
        frame = frame if context.options.encoding else recoded(frame, path)
        frame = frame.rename(
            columns={cut: whole for cut, whole in _CUT_NAMES.items() if not context.given(cut)}
        )
        sheet_label = path.name if len(kinds) == 1 else f"{path.name} (layer {name})"
        context.format = PLAIN
        sheets.append(frame_sheet(frame, sheet_label, context, first_row=1))
    return sheets
