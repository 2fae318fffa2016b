"""The atlas as a Dataset or as a stream of tiles, and the record of how it was made."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from solargrid._stations.normals.dataset import place_coords
from solargrid._units import CF_FLUX, KWH, MONTHS
from solargrid._version import __version__

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from solargrid._fields.sampling.field import Field
    from solargrid._messages import Notice, Phrase
    from solargrid._regions.grid import Grid, Window
    from solargrid._regions.region import Region

FORMAT_VERSION = 1
LONG_NAMES = {
    "ghi": "Monthly mean global horizontal irradiation",
    "ghi_stderr": "Standard error of monthly mean global horizontal irradiation",
    "ghi_annual": "Annual mean global horizontal irradiation",
    "ghi_annual_stderr": "Standard error of annual mean global horizontal irradiation",
}


@dataclass(frozen=True)
class Context:
    """What plots, the report and ``run.json`` need beyond the maps themselves."""

    stations: xr.Dataset
    region: Region
    cloud: Field | None = None
    description: str = ""  # the fitted model in words
    parameters: Mapping[str, Any] = field(default_factory=dict)  # the fitted model in numbers, as JSON
    options: Mapping[str, Any] = field(default_factory=dict)  # as JSON
    inputs: tuple[Path, ...] = ()  # every file of the user's that was read
    notes: tuple[Notice, ...] = ()  # warnings that a reader of the maps must see, gravest first
    # Leave-one-out scores, or None with too few stations. One row per method, with the columns
    # method, bias_pct, mae_pct, rmse_pct, annual_rmse_pct, coverage_90; attrs["truth"] says
    # what they are scored against, attrs["sentences"] is that as phrases, and attrs["kind"] is
    # `Validation.truth`.
    cross_validation: Callable[[], pd.DataFrame | None] = lambda: None
    sentences: tuple[Phrase, ...] = ()  # the description, to be worded in any language
    dem: Field | None = None  # the user's elevation raster

    def __deepcopy__(self, memo: dict[int, Any]) -> Context:
        return self  # never changed, and copies of a Dataset should stay cheap


@dataclass(frozen=True)
class Tiles:
    """An atlas computed piece by piece, so that it never has to fit in memory.

    ``compute()`` yields each window of ``grid.windows(TILE)`` once, in any order, with its variables:
    (12, rows, cols) if monthly and (rows, cols) if annual, NaN outside the region. Windows wholly
    outside the region may be skipped.
    """

    grid: Grid
    monthly: bool
    context: Context | None
    compute: Callable[[], Iterator[tuple[Window, dict[str, np.ndarray]]]]


TILE = 512


def variable_attrs(name: str) -> dict[str, str]:
    standard_name = f"{CF_FLUX} standard_error" if name.endswith("stderr") else CF_FLUX
    return {"long_name": LONG_NAMES[name], "standard_name": standard_name, "units": KWH.cf}


def results_dataset(values: Mapping[str, Any], dims: Mapping[str, tuple[str, ...]], title: str) -> xr.Dataset:
    dataset = xr.Dataset(
        {name: (dims[name], array, variable_attrs(name)) for name, array in values.items()},
        attrs={
            "Conventions": "CF-1.8",
            "title": title,
            "source": f"solargrid {__version__}",
            "history": f"Interpolated from station records by solargrid {__version__}",
            "format_version": FORMAT_VERSION,
        },
    )
    if "month" in dataset.dims:
        dataset.coords["month"] = ("month", MONTHS.astype("int32"), {"long_name": "Month of the year"})
    return dataset


def points_dataset(
    values: Mapping[str, np.ndarray], lat: np.ndarray, lon: np.ndarray, elevation: np.ndarray
) -> xr.Dataset:
    """Wrap arrays of shape (points, 12) or (points,) as a CF Dataset with a CRS."""
    dims = {name: ("station", "month")[: array.ndim] for name, array in values.items()}
    points = results_dataset(values, dims, "Solar radiation at points")
    points = points.assign_coords(place_coords(lat, lon, elevation))
    for name in points.data_vars:
        points.variables[name].encoding["grid_mapping"] = "spatial_ref"
    for name in points.coords:
        points.variables[name].encoding["_FillValue"] = None
    return points


def atlas_dataset(values: Mapping[str, Any], grid: Grid, context: Context | None) -> xr.Dataset:
    """Wrap arrays of shape (12, y, x) or (y, x) as a CF Dataset with a CRS."""
    import rioxarray  # noqa: F401  (adds the .rio accessor)

    dims = {name: ("month", "y", "x")[-array.ndim :] for name, array in values.items()}
    atlas = results_dataset(values, dims, "Solar radiation atlas").assign_coords(y=grid.y, x=grid.x)
    atlas.rio.write_crs(grid.crs, inplace=True)
    atlas.rio.write_transform(grid.transform, inplace=True)
    atlas.rio.write_coordinate_system(inplace=True)
    declare_nodata(atlas)
    for axis in ("x", "y"):
        atlas[axis].encoding["_FillValue"] = None
    # Encoding follows a Dataset through selections and copies, and is not written to files.
    atlas.encoding["solargrid"] = context
    return atlas


def declare_nodata(maps: xr.Dataset) -> None:
    """So that ``.rio.to_raster`` marks the cells outside the region."""
    for name in maps.data_vars:
        maps.variables[name].encoding["_FillValue"] = float("nan")


def north_up(atlas: xr.Dataset) -> xr.Dataset:
    """With y and x last, rows from the north and columns from the west, however it was rearranged."""
    flips = {"y": atlas["y"][0] < atlas["y"][-1], "x": atlas["x"][0] > atlas["x"][-1]}
    backwards = {axis: slice(None, None, -1) for axis, flip in flips.items() if flip}
    return atlas.isel(backwards).transpose(..., "y", "x")


def context_of(atlas: xr.Dataset) -> Context | None:
    """How the atlas was made; None after arithmetic, or where it was opened with plain xarray."""
    return atlas.encoding.get("solargrid")
