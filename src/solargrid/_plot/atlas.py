"""Any map of an atlas as a figure with isolines, and the figures that an atlas's folder holds."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from solargrid._atlas.dataset import context_of, north_up
from solargrid._errors import InputError
from solargrid._languages import Language, language_named
from solargrid._planning.layers import layers
from solargrid._plot import scales
from solargrid._plot.maps.isolines import Scale, scale_for
from solargrid._plot.maps.outline import mapped_region
from solargrid._plot.maps.pages import Pages
from solargrid._plot.maps.quantities import band_names, quantity_of
from solargrid._plot.style import DPI, heading
from solargrid._regions.grid import Grid
from solargrid._types import Units
from solargrid._units import DAYS_IN_YEAR, KWH, MJ, MONTH_WEIGHTS, MONTHS, Unit, radiation_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from matplotlib.figure import Figure

    from solargrid._atlas.dataset import Context
    from solargrid._fields.sampling.field import Field
    from solargrid._regions.region import Region

_MOST_CELLS = 2_000_000  # more than the figure has pixels
# The layer that makes a variable, where their names differ, by the variable's less _monthly or _annual.
_LAYERS = {
    "pvout": "pv",
    "ghi_shaded": "shaded",
    "ghi_slope": "slope",
    "ghi_seasonal": "seasons",
    "ghi_variability": "variability",
}


def plot_atlas(
    atlas: xr.Dataset | xr.DataArray,
    variable: str | None = None,
    month: int | None = None,
    *,
    ax: Axes | None = None,
    title: str | None = None,
    levels: int | Sequence[float] | np.ndarray | None = None,
    cmap: str | Colormap | None = None,
    units: Units = "kwh",
    language: str = "en",
) -> Figure:
    """Draw a map with labelled isolines, borders and the stations.

    Parameters
    ----------
    atlas
        What ``Model.grid``, ``read_atlas``, ``layers`` or ``exceedance`` returns, or a part of it.
    variable
        One of its variables, such as ``ghi_annual_stderr``, or a layer to work out from it, such as ``pv``
        or ``diffuse_monthly``; or ``cloud``, for the cloud grid that it was made with. By default, the annual
        radiation. The twelve months of a monthly variable, such as ``ghi``, are drawn side by side.
    month
        1 to 12: draw this month alone.
    ax
        Matplotlib or Cartopy axes to draw in, in their own projection. By default, a new page 7.2 inches
        wide.
    title
        In place of the variable's name.
    levels
        About how many isolines to draw, or their values in ``units``, which then also bound the colours.
    cmap
        A Matplotlib colour map, or its name.
    units
        ``kwh``, ``mj`` or ``w``, for radiation. Other layers keep their own unit.
    language
        ``en``, ``ar`` or ``fa``.

    Returns
    -------
    The figure. It shows itself in Jupyter; save it with ``.savefig(path)``.
    """
    words, unit = language_named(language), radiation_unit(units)
    if not isinstance(atlas, xr.Dataset | xr.DataArray) or not {"y", "x"} <= set(atlas.dims):
        raise InputError("This is not an atlas: maps on y and x are needed. Pass what Model.grid returns.")
    if not atlas.sizes["y"] * atlas.sizes["x"]:
        raise InputError("The atlas has no cells. Note that y runs from north to south when you slice it.")
    context: Context | None = atlas.encoding.get("solargrid")
    if variable == "ghi_annual_total":
        atlas = _yearly(_chosen(atlas, "ghi_annual", None), unit)
    maps, month = _one_month(_chosen(atlas, variable, month), month)
    whole = north_up(maps.to_dataset(name="map"))
    every = math.ceil(math.sqrt(maps.sizes["y"] * maps.sizes["x"] / _MOST_CELLS))
    thinned = whole.isel(y=slice(None, None, every), x=slice(None, None, every))
    grid, quantity = Grid.from_dataset(thinned), quantity_of(maps, unit)
    values = thinned["map"].to_numpy().astype("float32").reshape(-1, *grid.shape) * quantity.factor
    known = np.isfinite(values).all(axis=0)
    if not known.any():
        raise InputError("Every cell of this map is empty, so there is nothing to draw.")
    if len(values) > 1 and ax is not None:
        raise InputError(f"{maps.name} is {len(values)} maps, and ax holds one. Give month, or select one.")
    region = mapped_region(Grid.from_dataset(whole), grid, known, context)
    pages = Pages(grid, known, region, context.stations if context else None, words)
    scale = scale_for(values, quantity, levels=levels, cmap=cmap)
    title = heading(words, quantity.title(len(values), month)) if title is None else title
    return _drawn(pages, title, values, scale) if ax is None else pages.into(ax, title, values[0], scale)


def _chosen(atlas: xr.Dataset | xr.DataArray, variable: str | None, month: int | None) -> xr.DataArray:
    if isinstance(atlas, xr.DataArray):
        if variable not in (None, atlas.name):
            raise InputError(f"This is the single map {atlas.name}, not {variable!r}. Pass the whole atlas.")
        return atlas
    names = [str(name) for name, maps in atlas.data_vars.items() if {"y", "x"} <= set(maps.dims)]
    if variable is None:
        # The annual map, unless a month is asked for or has been selected.
        wanted = month is not None or ("month" in atlas.coords and not atlas["month"].ndim)
        names.sort(key=lambda name: ("annual" in name) == wanted)
        return atlas[next((name for name in names if not name.endswith("stderr")), names[0])]
    monthly = variable.replace("_annual", "_monthly")
    for name in [monthly] * (month is not None) + [variable]:
        if (name := name.replace("ghi_monthly", "ghi")) in names:
            return atlas[name]
    if variable in ("cloud", "cloud_monthly", "cloud_annual") and "ghi_annual" in names:
        if (context := context_of(atlas)) is None or context.cloud is None:
            raise InputError("This atlas has no cloud grid: none was used, or it was read from a folder.")
        return _chosen(_cloud(atlas, context.cloud), None if variable == "cloud" else variable, month)
    stem = next((stem for stem, layer in _LAYERS.items() if layer == variable), variable)
    if present := [name for name in names if name in (stem, f"{stem}_annual", f"{stem}_monthly")]:
        return _chosen(atlas[present], None, month)
    key = re.sub("(_monthly|_annual)?(_stderr)?$", "", variable, count=1)
    key = re.sub("^tilt_([^_]+)_?(.*)", lambda tilt: f"tilt={tilt[1]}.{tilt[2]}".rstrip("."), key)
    try:
        derived = layers(atlas, _LAYERS.get(key, key))
    except InputError as error:
        raise InputError(f"The atlas has no {variable!r}, only {', '.join(names)}. {error}") from None
    made = {variable, variable.replace("-", "_")} & set(derived.data_vars)
    return _chosen(derived, made.pop() if made else None, month)


def _yearly(annual: xr.DataArray, unit: Unit) -> xr.DataArray:
    energy = MJ if unit == MJ else KWH
    total = annual * energy.per_kwh * DAYS_IN_YEAR
    return total.rename("ghi_annual_total").assign_attrs(units=energy.label.replace("day", "year"))


def _one_month(maps: xr.DataArray, month: int | None) -> tuple[xr.DataArray, int | None]:
    if month is not None:
        if month not in range(1, 13):
            raise InputError(f"month is a number from 1 to 12, not {month!r}.")
        if "month" not in maps.coords or month not in maps["month"].to_numpy():
            raise InputError(f"{maps.name} has no map of month {month}. Leave month out.")
        maps = maps.sel(month=month) if "month" in maps.dims else maps
    others = {dim: size for dim, size in maps.sizes.items() if dim not in ("y", "x")}
    if math.prod(others.values()) == 1:
        maps = maps.squeeze(list(others))
        return maps, int(maps["month"]) if "month" in maps.coords else None
    if others not in ({"month": 12}, {"season": 4}):
        raise InputError(f"{maps.name} is several maps, {others}. Select one, or keep all twelve months.")
    return maps.sortby("month") if "month" in others else maps, None


def _drawn(pages: Pages, title: str, values: np.ndarray, scale: Scale) -> Figure:
    pixels = [pages.surface(len(values)).resample(band) for band in values]
    if len(pixels) == 1:
        return pages.single(title, pixels[0], scale)
    return pages.panels(title, band_names(len(pixels)), pixels, scale)


def atlas_figures(
    overview: xr.Dataset,
    ranges: Mapping[str, tuple[float, float]],
    region: Region,
    unit: Unit,
    words: Language,
    dpi: int = DPI,
) -> Iterator[tuple[str, Figure]]:
    """Each figure with the stem of its file. ``ranges`` are those of the full maps, as they are stored."""
    context, grid = context_of(overview), Grid.from_dataset(overview)
    known = np.isfinite(overview["ghi_annual"].to_numpy())
    pages = Pages(grid, known, region, context.stations if context else None, words, dpi)
    for name in ("ghi_annual", "ghi_annual_stderr", "ghi", "pvout_annual"):
        if name in overview:
            quantity = quantity_of(overview[name], unit)
            values = overview[name].to_numpy().reshape(-1, *grid.shape) * quantity.factor
            low, high = (end * quantity.factor for end in ranges[name])
            scale = scale_for(values, quantity, extremes=(low, high))
            title = heading(words, quantity.title(len(values)))
            yield "ghi_monthly" if name == "ghi" else name, _drawn(pages, title, values, scale)
    if context is not None and context.cloud is not None:
        name = "cloud_monthly" if "ghi" in overview else "cloud_annual"
        cloud = _cloud(overview, context.cloud)[name]
        quantity, values = quantity_of(cloud, unit), cloud.to_numpy().reshape(-1, *grid.shape)
        scale = scale_for(values, quantity, levels=scales.FEW_LINES)
        yield name, _drawn(pages, heading(words, quantity.title(len(values))), values, scale)


def _cloud(atlas: xr.Dataset, field: Field) -> xr.Dataset:
    """The cloud grid on the atlas's cells."""
    atlas = north_up(atlas[["ghi_annual"]])
    grid, known = Grid.from_dataset(atlas), np.isfinite(atlas["ghi_annual"].to_numpy())
    cloud = np.full((12, *grid.shape), np.nan, "float32")
    if grid.is_lonlat:
        np.copyto(cloud, 100 * field.sample_grid(grid.y, grid.x), where=known)
    else:
        lon, lat = grid.lonlat((slice(None), slice(None)))
        cloud[:, known] = 100 * field.sample(lat[known], lon[known])
    attrs = {"units": "% of the sky"}
    maps = {
        "cloud_monthly": (("month", "y", "x"), cloud, attrs),
        "cloud_annual": (("y", "x"), np.tensordot(MONTH_WEIGHTS.astype("float32"), cloud, 1), attrs),
    }
    return xr.Dataset(maps, atlas.coords).assign_coords(month=MONTHS)
