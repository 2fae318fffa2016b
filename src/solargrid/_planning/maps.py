"""An atlas as the planning tools read it: checked, north up, and one tile at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise, product
from typing import Any

import numpy as np
import xarray as xr

from solargrid._atlas.dataset import TILE, context_of, declare_nodata, north_up
from solargrid._errors import InputError
from solargrid._regions.grid import Grid, Window
from solargrid._units import KWH, MONTHS

# The most that a day brings to the top of the atmosphere, over the South Pole in December, is 13.5.
HIGHEST = 14.0


class Maps:
    def __init__(self, atlas: xr.Dataset) -> None:
        _check(atlas)
        self.context = context_of(atlas)
        self.monthly = "ghi" in atlas and np.array_equal(atlas["ghi"].coords.get("month", ()), MONTHS)
        self.atlas = north_up(atlas)
        self.grid = Grid.from_dataset(self.atlas)

    def require_months(self, purpose: str) -> None:
        if not self.monthly:
            raise InputError(
                f"{purpose} needs the maps of all 12 months, which this atlas lacks. "
                "Make it from monthly station values, and keep every month."
            )

    def blocks(self) -> list[Window]:
        """Windows to read one at a time. They follow Dask's chunks, so that none is computed twice."""
        chunks = self.atlas["ghi_annual"].chunksizes
        spans = []
        for axis, size in zip("yx", self.grid.shape, strict=True):
            ends = accumulate(chunks[axis]) if chunks else [*range(TILE, size, TILE), size]
            spans.append([slice(*pair) for pair in pairwise([0, *ends])])
        return list(product(spans[0], spans[1]))

    def read(self, names: Sequence[str], window: Window, month: int | None = None) -> list[np.ndarray]:
        if missing := [name for name in names if name not in self.atlas]:
            raise InputError(
                f"The atlas has no {missing[0]}. Keep all the variables that Model.grid returns."
            )
        block = self.atlas[list(names)].isel(y=window[0], x=window[1])
        block = (block if month is None else block.sel(month=month)).compute()
        return [_in_range(name, block[name].to_numpy()) for name in names]

    def tiles(
        self, names: Sequence[str], month: int | None = None
    ) -> Iterator[tuple[Window, list[np.ndarray]]]:
        return ((window, self.read(names, window, month)) for window in self.blocks())

    def dataset(self, variables: Mapping[str, tuple[Any, ...]]) -> xr.Dataset:
        """New maps on the atlas's cells, with its CRS."""
        import rioxarray  # noqa: F401  (adds the .rio accessor)

        attrs = {key: value for key, value in self.atlas.attrs.items() if key != "format_version"}
        result = xr.Dataset(variables, {axis: self.atlas[axis].variable for axis in "yx"}, attrs)
        result.rio.write_crs(self.grid.crs, inplace=True)
        declare_nodata(result)
        return result.rio.write_transform(self.grid.transform, inplace=True)


def _check(atlas: xr.Dataset) -> None:
    if (
        not isinstance(atlas, xr.Dataset)
        or "ghi_annual" not in atlas
        or set(atlas["ghi_annual"].dims) != {*"yx"}
    ):
        raise InputError(
            "This is not an atlas: a Dataset with a ghi_annual map on y and x is needed. "
            "Pass what Model.grid or read_atlas returns."
        )
    if not atlas["ghi_annual"].size:
        raise InputError("The atlas has no cells. Note that y runs from north to south when you slice it.")


def _in_range(name: str, values: np.ndarray) -> np.ndarray:
    low, high = np.fmin.reduce(values, None, initial=0), np.fmax.reduce(values, None, initial=0)
    if high > HIGHEST or low < -HIGHEST:
        raise InputError(
            f"The atlas's {name} reaches {high if high > HIGHEST else low:.4g}, which cannot be {KWH.label}. "
            "Pass the atlas unconverted, with NaN for empty cells; `units` converts the results."
        )
    return values
