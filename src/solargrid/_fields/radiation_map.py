"""A user's own map of global horizontal radiation, such as a satellite's."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from solargrid._errors import InputError
from solargrid._fields.radiation_units import Specimen, parsed, unit_of
from solargrid._fields.sampling.field import Bounds, Field
from solargrid._fields.sampling.fringe import fringed
from solargrid._fields.sampling.lattice import Lattice
from solargrid._fields.sources import open_grid
from solargrid._io.rasters import Raster
from solargrid._io.rasters.quantities import quantity_of
from solargrid._io.rasters.raster import UNUSED, Label
from solargrid._types import RasterSource

_BRIGHTEST = 14.0  # kWh/m²/day, above any month at the top of the atmosphere
_SPECIMEN = 64  # cells taken from each block that is looked at


@dataclass(frozen=True, eq=False)
class RadiationMap(Field):
    """In kWh/m²/day, for the year or for 12 months. It has values wherever ``weight`` is above 0."""

    label: Label
    paths: tuple[Path, ...]
    bands: int
    values: Field
    weight: Field  # 1 on and just beyond the map's own data, fading smoothly to 0; defined everywhere
    cell_km: float
    unit: str  # that the file was read in

    def sample(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self.values.sample(lat, lon)

    def sample_grid(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self.values.sample_grid(lat, lon)

    def covers(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self.weight.sample(lat, lon)[0] > 0

    def has_data(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self.weight.sample(lat, lon)[0] == 1

    def crop(self, bounds: Bounds) -> "RadiationMap":
        return replace(self, values=self.values.crop(bounds), weight=self.weight.crop(bounds))


def radiation_map(source: "RasterSource | RadiationMap") -> RadiationMap:
    """Open an annual or monthly map in any usual unit. Only a few blocks are read until it is sampled."""
    if isinstance(source, RadiationMap):
        return source
    raster = open_grid(source, "radiation")
    holds = quantity_of(raster.names)
    if holds == "other" or (holds not in ("radiation", None) and not parsed(raster.unit)):
        raise InputError(
            f"By its name, {raster.name} holds something other than global horizontal radiation (GHI). "
            "Give the GHI layer, or pass this one as --covariate. If it is GHI after all, rename it ghi."
        )
    raster, hours = _whole_days(raster)
    unit = unit_of(raster, _specimen(raster), hours)
    in_kwh = partial(_in_kwh, raster, unit.factors(raster.bands).astype(np.float32))
    values, weight = fringed(replace(raster, layers=in_kwh, band_of=np.arange(raster.bands), clean=None))
    return RadiationMap(
        raster.label, raster.paths, raster.bands, values, weight, Lattice(raster).cell_km, str(unit)
    )


def _not_negative(least: float, values: np.ndarray) -> np.ndarray:
    """Packing leaves darkness a little below zero. Anything under ``least`` is a mark for no data."""
    values[values < least] = np.nan
    return np.maximum(values, 0, out=values)


def _in_kwh(raster: Raster, factors: np.ndarray, layers: slice, rows: slice, columns: slice) -> np.ndarray:
    values = raster.read(rows, columns) * factors[:, None, None]
    values[(values > _BRIGHTEST) | ~(values > 0).any(axis=0)] = np.nan  # the sea is often 0
    return values[layers]


def _specimen(raster: Raster) -> Specimen:
    """From blocks spread over the map, or from any that have data if those have none."""
    (height, width), (tall, wide) = raster.shape, raster.block
    spread = (
        {size * k // 10 // step * step for k in (1, 3, 5, 7, 9)}
        for size, step in ((height, tall), (width, wide))
    )
    found = [_cells(raster, top, left) for top, left in sorted(product(*spread))]
    if not any(len(cells[0]) for cells in found):
        anywhere = (_cells(raster, *at) for at in product(range(0, height, tall), range(0, width, wide)))
        found = [next((cells for cells in anywhere if len(cells[0])), found[0])]
    rows, columns, values = (np.concatenate(parts, -1) for parts in zip(*found, strict=True))
    lat, lon = Lattice(raster).places(rows, columns)
    if not (placed := np.abs(lat) <= 90).any():
        raise InputError(f"{raster.name} has no valid value in any cell. Check its values and nodata mark.")
    if (empty := np.isnan(values).all(axis=1)).any():
        raise InputError(
            f"{raster.name} has no valid value in month {empty.argmax() + 1}. Give all 12 months."
        )
    return Specimen.of(values[:, placed], lat[placed], lon[placed])


def _cells(raster: Raster, top: int, left: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    values = raster.read(*_block(raster, top, left))
    rows, columns = np.nonzero((values > 0).any(axis=0))
    some = np.random.default_rng(0).permutation(len(rows))[:_SPECIMEN]
    return top + rows[some], left + columns[some], values[:, rows[some], columns[some]]


def _block(raster: Raster, top: int, left: int) -> tuple[slice, slice]:
    (height, width), (tall, wide) = raster.shape, raster.block
    return slice(top, min(top + tall, height)), slice(left, min(left + wide, width))


def _whole_days(raster: Raster) -> tuple[Raster, list[float]]:
    """The raster with layers that make up whole days, and the hours over which one may have been summed."""
    raster = replace(raster, clean=partial(_not_negative, -0.5))
    if raster.timing is None or (dates := raster.timing.dates) is None:
        return raster, [1]
    days, seconds = dates.astype("M8[D]"), dates.astype(int) % 86400
    times, bounded = np.unique(seconds), raster.timing.days is not None and raster.timing.days.any()
    if len(np.unique(days)) == len(np.unique(dates)):
        # A mean of hourly sums will do, but not the sum of one hour of the day.
        return raster, [] if not bounded and len(times) == 1 and times[0] else [1]
    raster = replace(raster, clean=partial(_not_negative, -np.inf))  # a night left out would raise the mean
    if not bounded and times[0] == 0 and _is_running_total(raster, seconds):
        # The total of a day is stamped at the next midnight. Means by month and hour keep to their month.
        daily = (days - days.astype("M8[M]")).astype(int).max() > 1
        months = (dates - np.timedelta64(int(daily), "s")).astype("M8[M]").astype(int) % 12
        return replace(raster, band_of=np.where(seconds == 0, months, UNUSED)), []
    step = 86400 / len(times)
    if not np.allclose(np.diff(times), step, atol=60) or (len(times) < 8 and not bounded):
        raise InputError(
            f"{raster.name} has only {len(times)} times of the day, which do not give the day's radiation. "
            "Download all 24 hours, or the monthly means."
        )
    return raster, sorted({1, step / 3600})


def _is_running_total(raster: Raster, seconds: np.ndarray) -> bool:
    """ERA5-Land sums from midnight, so that its values only rise until the next."""
    times, order = np.unique((seconds - 1) % 86400, return_inverse=True)
    order[8 * len(times) :] = UNUSED
    by_time = replace(raster, band_of=order)
    (height, width), (tall, wide) = raster.shape, raster.block
    for top, left in product(range(0, height, tall), range(0, width, wide)):
        values = by_time.read(*_block(raster, top, left))
        values = values[:, np.isfinite(values).all(axis=0)]
        if values.size and (course := values.mean(axis=1)).max() > 0:
            # The first midnight belongs to the day before, which may have been duller.
            rises = (np.diff(course[:-1]) > -0.02 * course.max()).all()
            return bool(rises and course[-1] > 0.7 * course.max())
    return False
