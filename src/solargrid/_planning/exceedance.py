"""The probability that each cell's long-term mean exceeds a threshold."""

from __future__ import annotations

import math
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr

from solargrid._errors import InputError, warn
from solargrid._planning.areas import cell_areas
from solargrid._planning.maps import Maps
from solargrid._planning.overlay import Overlay
from solargrid._planning.threshold import Threshold
from solargrid._regions.grid import Window
from solargrid._units import MONTH_NAMES, radiation_unit

AREAS = ("mapped_km2", "eligible_km2", "likely_km2", "very_likely_km2")


def exceedance(
    atlas: xr.Dataset,
    threshold: float,
    *,
    units: str = "kwh",
    month: int | None = None,
    min_elevation: float | None = None,
    max_elevation: float | None = None,
    dem: Any = None,
    exclude: Any = None,
) -> xr.DataArray:
    """The probability, from 0 to 1, that each cell's long-term mean exceeds a threshold.

    Year-to-year variation is left out. Cells outside the atlas, or ruled out, are NaN.

    Parameters
    ----------
    atlas
        What ``Model.grid`` or ``read_atlas`` returns.
    threshold, units
        A daily mean, in ``kwh`` (kWh/m²/day), ``mj`` (MJ/m²/day) or ``w`` (W/m²).
    month
        1 to 12, to judge that month's mean instead of the annual mean.
    min_elevation, max_elevation
        Metres. Cells whose centre lies lower or higher are ruled out.
    dem
        An elevation raster for those limits, in place of the bundled one.
    exclude
        Polygons: a file, GeoDataFrame or geometry, or a list of them. Any cell they overlap is ruled out.

    Returns
    -------
    A (y, x) array with a CRS. Its attributes give areas: ``mapped_km2``, ``eligible_km2`` (not ruled out),
    ``likely_km2`` (probability 0.5 or more) and ``very_likely_km2`` (0.9 or more).
    """
    job = Exceedance(
        atlas, threshold, units=units, month=month, min_elevation=min_elevation,
        max_elevation=max_elevation, dem=dem, exclude=exclude,
    )  # fmt: skip
    values = np.empty(job.maps.grid.shape, "float32")
    for window, probability in job.tiles():
        values[window] = probability
    attrs = {"long_name": job.title, "units": "1", **job.areas}
    return job.maps.dataset({"probability": (("y", "x"), values, attrs)})["probability"]


class Exceedance:
    """The same as a stream of tiles, for maps of any size. ``areas`` is complete once the stream ends."""

    def __init__(
        self,
        atlas: xr.Dataset,
        threshold: float,
        *,
        units: str,
        month: int | None,
        min_elevation: float | None,
        max_elevation: float | None,
        dem: Any,
        exclude: Any,
    ) -> None:
        self.maps, self._threshold = Maps(atlas), Threshold(threshold, radiation_unit(units))
        if month is not None:
            if month not in range(1, 13):
                raise InputError(f"The month is {month!r}. Give 1 to 12, or leave it out for the whole year.")
            self.maps.require_months("A month's probability")
        self._month = month
        period = "annual" if month is None else MONTH_NAMES[int(month) - 1]
        self.title = f"Probability that the long-term {period} mean exceeds {self._threshold}"
        self._heights = _heights(min_elevation, max_elevation, dem)
        self._terrain = _terrain(dem) if self._heights else None
        self._exclusions = _exclusions(exclude, self.maps)
        context = self.maps.context
        self._region = Overlay([context.region.geometry], self.maps.grid) if context else None
        self.areas = dict.fromkeys(AREAS, 0.0)
        self._excluded_any = False

    def tiles(self) -> Iterator[tuple[Window, np.ndarray]]:
        name = "ghi_annual" if self._month is None else "ghi"
        low, high = np.inf, -np.inf
        for window, (mean, error) in self.maps.tiles([name, f"{name}_stderr"], self._month):
            probability = _probability(mean, error, self._threshold.kwh)
            if (mapped := np.isfinite(probability)).any():
                low, high = min(low, mean[mapped].min()), max(high, mean[mapped].max())
                probability[self._ruled_out(window, mapped)] = np.nan
                self._measure(window, mapped, probability)
            yield window, probability
        if low > high:
            raise InputError("Every cell of the atlas is empty. Check its region.")
        self._threshold.check_against(low, high)
        if self._exclusions and not self._excluded_any:
            warn("No exclusion polygon overlaps the atlas, so they rule nothing out. Check their CRS.")
        if np.isclose(self.areas["eligible_km2"], 0):
            warn("The limits rule out every cell, so the map is empty.")

    def _ruled_out(self, window: Window, mapped: np.ndarray) -> np.ndarray:
        out = self._exclusions.shares(window) > 0 if self._exclusions else np.zeros_like(mapped)
        self._excluded_any |= bool((out & mapped).any())
        if self._heights and self._terrain is not None:
            lon, lat = (values[mapped] for values in self.maps.grid.lonlat(window))
            if not self._terrain.covers(lat, lon).all():
                warn(f"{self._terrain.name} does not cover the whole atlas. Heights beyond it are guesses.")
            height = self._terrain.sample(lat, lon)[0]
            out[mapped] |= (height < self._heights[0]) | (height > self._heights[1])
        return out

    def _measure(self, window: Window, mapped: np.ndarray, probability: np.ndarray) -> None:
        areas = cell_areas(self.maps.grid, window)
        if self._region:  # cells on a coast or border count only in part
            areas = areas * self._region.shares(window)
        chosen = mapped, np.isfinite(probability), probability >= 0.5, probability >= 0.9
        for name, cells in zip(AREAS, chosen, strict=True):
            self.areas[name] += float(areas[cells].sum())


def _probability(mean: np.ndarray, error: np.ndarray, threshold: float) -> np.ndarray:
    from scipy.special import ndtr

    with np.errstate(divide="ignore", invalid="ignore"):
        probability = ndtr((mean.astype(float) - threshold) / error)
    return np.where((error == 0) & (mean == threshold), 0, probability).astype("float32")  # as in polar night


def _heights(lowest: float | None, highest: float | None, dem: Any) -> tuple[float, float] | None:
    if lowest is None and highest is None:
        if dem is not None:
            raise InputError("--dem serves only to limit heights. Add --min-elevation or --max-elevation.")
        return None
    limits = -math.inf if lowest is None else lowest, math.inf if highest is None else highest
    if not all(isinstance(limit, Real) for limit in limits) or not limits[0] <= limits[1]:
        raise InputError(f"No height lies from {limits[0]} to {limits[1]} m. Give the lower as the minimum.")
    return limits


def _terrain(dem: Any) -> Any:
    from solargrid._fields.terrain import elevation_field

    return elevation_field(dem)


def _exclusions(exclude: Any, maps: Maps) -> Overlay | None:
    sources = [] if exclude is None else exclude if isinstance(exclude, list | tuple) else [exclude]
    if not sources:
        return None
    from solargrid._io.vectors.polygons import read_polygons

    return Overlay([shape for source in sources for shape in read_polygons(source).geometry], maps.grid)
