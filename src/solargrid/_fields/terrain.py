"""The height of the ground."""

import re
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from solargrid._errors import InputError, SolargridError
from solargrid._fields.sampling.field import Bounds, Field, points
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import linear
from solargrid._fields.sea import sea_field
from solargrid._io.rasters import Raster, open_raster
from solargrid._io.rasters.raster import Label
from solargrid._io.rasters.reference import open_reference
from solargrid._messages import advice, phrase, serious, warn
from solargrid._types import RasterSource

# No land is outside these, so such values mark missing data or the sea floor.
_LOWEST, _HIGHEST = -480, 8900
# The Caspian's shore is the lowest of any sea. Anything deeper with this much sea around is under water.
_LOWEST_SHORE, _BY_THE_SEA = -30.5, 0.15
_UNITS = {
    r"(m|met(er|re)s?|gpm|masl|mamsl)": 1.0,
    r"(us.?survey.?f(oo|ee)t|foot.?us|ftus|us.?ft)": 1200 / 3937,
    r"(international )?(ft|foot|feet)": 0.3048,
    r"(km|kilomet(er|re)s?)": 1000.0,
    r"(dm|decimet(er|re)s?)": 0.1,
    r"(cm|centimet(er|re)s?)": 0.01,
    r"m(\*\*|\^)?2[ /]s(\*\*|\^)?-?2": 1 / 9.80665,  # geopotential, as reanalyses give it
}


def elevation_field(dem: "RasterSource | Field | None" = None) -> Field:
    """Metres above sea level, with the sea at 0: from a user's raster or tiles, or from pvlib's 5′ grid."""
    if isinstance(dem, Field):
        return dem
    if dem is None or (isinstance(dem, list | tuple) and not dem):
        return _bundled()
    raster = open_raster(dem, "elevation")
    raster = replace(raster, clean=partial(_in_metres, _metres_per_unit(raster)))
    return Terrain(raster.label, raster.paths, GriddedField.of(raster, linear), _bundled(), sea_field())


@cache
def _bundled() -> Field:
    # Importing pvlib takes about a second, and only its file is needed.
    if (spec := find_spec("pvlib")) is None or spec.origin is None:
        raise SolargridError("The elevation grid comes with pvlib, which is missing. Install pvlib.")
    metres = np.append(np.arange(255) * 28 - 450, 0)
    path = Path(spec.origin).parent / "data" / "Altitude.h5"
    return GriddedField.of(
        open_reference(phrase("the bundled elevation grid"), path, "Altitude", metres), linear
    )


def _metres_per_unit(raster: Raster) -> float:
    unit = raster.unit.strip().lower()
    if unit in ("", "unknown", "unspecified", "none"):
        if raster.crs is not None and "foot" in raster.crs.axis_info[0].unit_name.lower():
            doubt = phrase(
                "{dem} has coordinates in feet but states no unit for its heights, which are read as metres.",
                dem=raster.label,
            )
            remedy = advice("If they are feet: rio edit-info --bidx 1 --units ft {dem}", dem=raster.label)
            warn(serious("dem-unit", doubt, remedy))
        return 1.0
    for pattern, metres in _UNITS.items():
        if re.match(rf"{pattern}($|[ _]\(?(above|a\.?s\.?l|a?msl))", unit):
            return metres
    raise InputError(
        f"{raster.name} states its unit as {raster.unit!r}, which is not a height. "
        "Give an elevation raster in metres (m) or feet (ft)."
    )


def _in_metres(factor: float, values: np.ndarray) -> np.ndarray:
    values *= factor
    values[(values < _LOWEST) | (values > _HIGHEST)] = np.nan
    return values


@dataclass(frozen=True, eq=False)
class Terrain(Field):
    """A user's raster, blended into the bundled grid in its holes and continued by it beyond its edges."""

    label: Label
    paths: tuple[Path, ...]
    dem: GriddedField
    fallback: Field
    sea: Field
    bands = 1

    @property
    def cell_km(self) -> float:
        return self.dem.lattice.cell_km

    @property
    def bounds(self) -> Bounds:
        return self.dem.lattice.bounds

    def sample(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        lat, lon = points(lat, lon)
        height, weight = self.dem.sums(lat, lon)
        if weight is not None:
            holes = weight[0] != 1
            height[:, holes] += (1 - weight[:, holes]) * self.fallback.sample(lat[holes], lon[holes])
        if len(deep := np.flatnonzero(height < _LOWEST_SHORE)):
            height[0, deep[self.sea.sample(lat[deep], lon[deep])[0] > _BY_THE_SEA]] = 0
        return height

    def sample_grid(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        height, weight = self.dem.grid_sums(lat, lon)
        if weight is not None:
            height += (1 - weight) * self.fallback.sample_grid(lat, lon)
        if (deep := height < _LOWEST_SHORE).any():
            height[deep & (self.sea.sample_grid(lat, lon) > _BY_THE_SEA)] = 0
        return height

    def covers(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        lattice = self.dem.lattice
        rows, columns = lattice.positions(*points(lat, lon))
        return lattice.rows.holds(rows) & lattice.columns.holds(columns)

    def has_data(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        return self.dem.covers(lat, lon)

    def crop(self, bounds: Bounds) -> Field:
        return replace(
            self, dem=self.dem.crop(bounds), fallback=self.fallback.crop(bounds), sea=self.sea.crop(bounds)
        )
