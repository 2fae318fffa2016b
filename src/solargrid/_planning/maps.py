"""An atlas as the writers and the planning tools read it: checked, north up, and one tile at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise, product

import numpy as np
import xarray as xr

from solargrid._atlas.dataset import TILE, context_of, declare_nodata, north_up
from solargrid._errors import InputError
from solargrid._progress import progress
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

    def having(self, *names: str) -> list[str]:
        return [name for name in names if name in self.atlas]

    def require(self, names: Sequence[str]) -> None:
        for name in names:
            if name not in self.atlas:
                raise InputError(f"The atlas has no {name}. Keep all the variables that Model.grid returns.")
            if set(dims := self.atlas[name].dims) != {"y", "x"} | (set() if "annual" in name else {"month"}):
                raise InputError(f"{name} has the dimensions {dims}. Keep those that Model.grid returns.")

    def windows(self) -> list[Window]:
        """Those of `tiles`."""
        return [
            tile for rows, columns in self._blocks() for tile in product(_tiles_in(rows), _tiles_in(columns))
        ]

    def tiles(
        self,
        names: Sequence[str],
        *,
        month: int | None = None,
        only: Sequence[Window] | None = None,
        label: str | None = None,
        any_values: bool = False,
    ) -> Iterator[tuple[Window, dict[str, np.ndarray]]]:
        """The variables in each window, or in ``only`` some. With a ``label``, a progress bar is shown."""
        self.require(names)
        maps = self.atlas[list(names)] if month is None else self.atlas[list(names)].sel(month=month)
        windows = self.windows() if only is None else only
        tiles = self._loaded(maps, {(down.start, across.start) for down, across in windows})
        for window, values in progress(tiles, len(windows), label) if label else tiles:
            yield window, values if any_values else {name: _in_range(name, values[name]) for name in values}

    def _loaded(
        self, maps: xr.Dataset, corners: set[tuple[int, int]]
    ) -> Iterator[tuple[Window, dict[str, np.ndarray]]]:
        """Whole Dask chunks are loaded, all variables together, so that nothing is computed twice."""
        for rows, columns in self._blocks():
            windows = product(_tiles_in(rows), _tiles_in(columns))
            if wanted := [
                (down, across) for down, across in windows if (down.start, across.start) in corners
            ]:
                block = maps.isel(y=rows, x=columns).compute()
                for down, across in wanted:
                    part = block.isel(y=_shifted(down, rows.start), x=_shifted(across, columns.start))
                    yield (down, across), {str(name): part[name].to_numpy().copy() for name in part.data_vars}
                del block, part  # before the next is loaded

    def _blocks(self) -> list[Window]:
        return list(product(_spans(self.atlas, "y"), _spans(self.atlas, "x")))

    def dataset(
        self, variables: Mapping[str, tuple[tuple[str, ...], np.ndarray, Mapping[str, object]]]
    ) -> xr.Dataset:
        """New maps on the atlas's cells, with its CRS."""
        import rioxarray  # noqa: F401  (adds the .rio accessor)

        attrs = {key: value for key, value in self.atlas.attrs.items() if key != "format_version"}
        result = xr.Dataset(variables, {axis: self.atlas[axis].variable for axis in "yx"}, attrs)
        result.rio.write_crs(self.grid.crs, inplace=True)
        declare_nodata(result)
        result.encoding["solargrid"] = self.context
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


def _spans(maps: xr.Dataset, axis: str) -> list[slice]:
    """Runs of chunks: long enough to keep a few workers busy, short enough to fit in memory."""
    size = maps.sizes[axis]
    arrays = [array for array in maps.data_vars.values() if array.chunks and axis in array.dims]
    chunked = [set(accumulate(array.chunksizes[axis])) for array in arrays]
    ends = sorted(set.intersection(*chunked)) if chunked else [*range(TILE, size, TILE), size]
    edges = [0]
    for end in ends:
        if end - edges[-1] >= (2 * TILE if chunked else TILE) or end == size:
            edges.append(end)
    return [slice(*pair) for pair in pairwise(edges)]


def _tiles_in(span: slice) -> list[slice]:
    edges = [span.start, *range(span.start // TILE * TILE + TILE, span.stop, TILE), span.stop]
    return [slice(*pair) for pair in pairwise(edges)]


def _shifted(span: slice, by: int) -> slice:
    return slice(span.start - by, span.stop - by)
