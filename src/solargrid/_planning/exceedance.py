"""The probability that each cell's long-term mean exceeds a threshold."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._fields.terrain import elevation_field
from solargrid._messages import phrase, serious, warn
from solargrid._planning.land.areas import cell_areas
from solargrid._planning.land.dem import DemOnMap
from solargrid._planning.land.overlay import Overlay
from solargrid._planning.land.usable import Limits, excluded_shapes, warn_of_idle_exclusions
from solargrid._planning.maps import Maps
from solargrid._planning.threshold import Threshold
from solargrid._regions.grid import Window
from solargrid._types import Polygons, RasterSource, Units
from solargrid._units import MONTH_NAMES, radiation_unit

AREAS = ("mapped_km2", "eligible_km2", "likely_km2", "very_likely_km2")


def exceedance(
    atlas: xr.Dataset,
    threshold: float,
    *,
    units: Units = "kwh",
    month: int | None = None,
    min_elevation: float | None = None,
    max_elevation: float | None = None,
    max_slope: float | None = None,
    dem: RasterSource | None = None,
    exclude: Polygons | Sequence[Polygons] | None = None,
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
    max_slope
        Degrees. Cells of which more than half is steeper are ruled out. It needs a DEM.
    dem
        An elevation raster for those limits. Heights are otherwise the bundled ones, and slopes those of
        the DEM that ``fit`` was given.
    exclude
        Polygons: a file, GeoDataFrame or geometry, or a list of them. Any cell they overlap is ruled out.

    Returns
    -------
    A (y, x) array with a CRS. Its attributes give areas: ``mapped_km2``, ``eligible_km2`` (not ruled out),
    ``likely_km2`` (probability 0.5 or more) and ``very_likely_km2`` (0.9 or more).
    """
    job = Exceedance(
        atlas, threshold, units=units, month=month, min_elevation=min_elevation,
        max_elevation=max_elevation, max_slope=max_slope, dem=dem, exclude=exclude,
    )  # fmt: skip
    values = np.empty(job.maps.grid.shape, "float32")
    for window, probability in job.tiles():
        values[window] = probability
    attrs = {"long_name": job.title, "units": "1", **job.areas}
    attrs |= {"threshold_kwh_m2_day": job.threshold.kwh} | ({} if month is None else {"month": int(month)})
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
        max_slope: float | None,
        dem: RasterSource | None,
        exclude: Polygons | Sequence[Polygons] | None,
    ) -> None:
        self.maps, self.threshold = Maps(atlas), Threshold(threshold, radiation_unit(units))
        if month is not None:
            if month not in range(1, 13):
                raise InputError(f"The month is {month!r}. Give 1 to 12, or leave it out for the whole year.")
            self.maps.require_months("A month's probability")
        self._month = month
        period = "annual" if month is None else MONTH_NAMES[int(month) - 1]
        self.title = f"Probability that the long-term {period} mean exceeds {self.threshold}"
        self._heights, self._slopes = (
            Limits(min_elevation, max_elevation, None),
            Limits(None, None, max_slope),
        )
        self._terrain, context = elevation_field(dem), self.maps.context
        if self._terrain is not elevation_field() and not (self._heights or self._slopes):
            raise InputError(
                "--dem serves only to limit heights and slopes. "
                "Add --min-elevation, --max-elevation or --max-slope."
            )
        self._dem = DemOnMap.of(self._terrain, self.maps.grid, context) if self._slopes else None
        self._slopes.require(self._dem)
        shapes = excluded_shapes(exclude)
        self._exclusions = Overlay(shapes, self.maps.grid) if shapes else None
        self._region = Overlay([context.region.geometry], self.maps.grid) if context else None
        self.areas = dict.fromkeys(AREAS, 0.0)
        self._excluded_any = False

    def tiles(self) -> Iterator[tuple[Window, np.ndarray]]:
        name = "ghi_annual" if self._month is None else "ghi"
        low, high = np.inf, -np.inf
        for window, values in self.maps.tiles(
            [name, f"{name}_stderr"], month=self._month, label="Probability"
        ):
            mean, error = values[name], values[f"{name}_stderr"]
            probability = _probability(mean, error, self.threshold.kwh)
            if (mapped := np.isfinite(probability)).any():
                low, high = min(low, mean[mapped].min()), max(high, mean[mapped].max())
                probability[self._ruled_out(window, mapped)] = np.nan
                self._measure(window, mapped, probability)
            yield window, probability
        if low > high:
            raise InputError("Every cell of the atlas is empty. Check its region.")
        self.threshold.check_against(low, high)
        if self._exclusions and not self._excluded_any:
            warn_of_idle_exclusions()
        if np.isclose(self.areas["eligible_km2"], 0):
            warn(serious("all-ruled-out", phrase("The limits rule out every cell, so the map is empty.")))

    def _ruled_out(self, window: Window, mapped: np.ndarray) -> np.ndarray:
        out = self._exclusions.shares(window) > 0 if self._exclusions else np.zeros_like(mapped)
        self._excluded_any |= bool((out & mapped).any())
        if self._heights:
            lon, lat = (values[mapped] for values in self.maps.grid.lonlat(window))
            if not self._terrain.covers(lat, lon).all():
                fact = phrase(
                    "{dem} does not cover the whole atlas. Heights beyond it are guesses.",
                    dem=self._terrain.label,
                )
                warn(serious("dem-too-small", fact))
            out[mapped] |= ~self._heights.allow(self._terrain.sample(lat, lon)[0])
        if self._slopes:
            out[mapped] |= self._slopes.shares(self.maps, self._dem, window, mapped) < 0.5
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
