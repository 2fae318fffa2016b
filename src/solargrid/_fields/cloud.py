"""Monthly cloud cover, from the bundled Yemen grid or from the user's own."""

import re
from dataclasses import replace
from functools import cache, partial
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from solargrid._bundled import bundled
from solargrid._errors import InputError
from solargrid._fields.sampling.field import Field, points
from solargrid._fields.sampling.gaps import LARGEST_HELD, filled_field
from solargrid._fields.sampling.gridded import GriddedField
from solargrid._fields.sampling.kernels import cubic
from solargrid._fields.sources import from_nodes, is_table, lists_nodes, open_grid
from solargrid._io.rasters import Raster
from solargrid._messages import phrase
from solargrid._tables import Table, TableOptions, cloud_header, read_cloud_nodes
from solargrid._types import CloudSource, TableSource

# The value of an overcast sky on each scale, and the ways in which files spell the scale.
OVERCAST = {"fraction": 1, "percent": 100, "okta": 8, "tenths": 10}
_SPELLINGS = {
    "fraction": r"1|1\.0|fraction(al)?|0(-|to|\.\.)1",
    "percent": r"%|pct|percent(age)?|0(-|to)100%?",
    "okta": r"o[kc]tas?|eighths?|1/8|0(-|to)8",
    "tenths": r"tenths?|1/10|0\.1|0(-|to)10",
}
CHOICES = "--cloud-unit fraction, percent, okta or tenths"
# The sentence in which a message first recommends an option, and all that follows.
_ADVICE = re.compile(r"(?<=[.?] )[^.?]*--[a-z].*", re.DOTALL)
_YEMEN = (41.5, 11.8, 54.9, 19.3)  # with its islands


def cloud_field(
    source: "CloudSource | Field | None", lat: ArrayLike, lon: ArrayLike, unit: str | None = None
) -> Field | None:
    """The cloud grid for stations at these places, as 12 bands of fractions from 0 to 1.

    ``source`` is a raster or a table of nodes, "yemen", "none" or False, or "auto" or None for the Yemen
    grid if the stations are there. ``unit`` is the scale of a source that does not state it rightly.
    """
    if isinstance(source, list | tuple) and len(source) < 2:
        source = source[0] if source else None
    if isinstance(source, Field):
        return source
    if unit is not None and _scale(unit) is None:
        raise InputError(f"Unknown cloud unit {unit!r}. Use {CHOICES}.")
    word = source.lower() if isinstance(source, str) else None
    if source is False or word == "none":
        return None
    if source is None or source is True or word in ("auto", "yemen"):
        if unit is not None:
            raise InputError(
                "--cloud-unit gives the scale of your own cloud grid. Add --cloud FILE, or drop it."
            )
        return _yemen() if word == "yemen" or _in_yemen(*points(lat, lon)) else None
    if is_table(source) and not lists_nodes(source):
        return _from_nodes(cast(TableSource, source), _scale(unit))
    return _from_raster(open_grid(source, "cloud"), unit)


def _scale(unit: str | None) -> str | None:
    text = re.sub(r"[\s()\[\]]", "", str(unit).lower())
    return next((scale for scale, pattern in _SPELLINGS.items() if re.fullmatch(pattern, text)), None)


def _in_yemen(lat: np.ndarray, lon: np.ndarray) -> bool:
    """Whether most of the stations are in Yemen, and the grid reaches the rest."""
    west, south, east, north = _YEMEN
    lon = lon % 360
    if not len(lat) or np.mean((lon > west) & (lon < east) & (lat > south) & (lat < north)) <= 0.5:
        return False
    import shapely

    from solargrid._regions.region import resolve_region

    inside = shapely.dwithin(resolve_region("Yemen", lat, lon).geometry, shapely.points(lon, lat), 0.15)
    return bool(inside.mean() > 0.5 and _yemen().covers(lat, lon).all())


@cache
def _yemen() -> Field:
    return replace(
        _from_nodes(bundled("tables/yemen_cloud_grid.csv")), label=phrase("the Yemen cloud grid"), paths=()
    )


def _from_nodes(source: TableSource, scale: str | None = None) -> GriddedField:
    raster, margin = from_nodes(_read_table(source, scale), "cloud")
    return replace(filled_field(raster, cubic, margin=margin), limits=(0, 1))


def _read_table(source: TableSource, scale: str | None) -> Table:
    """Rows of lat, lon, month and cloud as a fraction."""
    try:
        if scale is None:
            return read_cloud_nodes(source)
        return read_cloud_nodes(source, TableOptions(columns={cloud_header(source): f"cloud_{scale}"}))
    except InputError as error:
        # Options such as --column describe the station table, and would not help here.
        remedy = (
            "A cloud table needs the columns lat, lon, month and cloud_tenths (or cloud_okta, cloud_pct, "
            f"cloud_fraction). Correct the file, or give its scale with {CHOICES}."
        )
        raise InputError(_ADVICE.sub(remedy, str(error))) from None


def _from_raster(raster: Raster, unit: str | None) -> Field:
    if raster.bands != 12:
        raise InputError(
            f"{raster.name} has one band, and a cloud grid needs the 12 months. "
            "Give a monthly grid, or pass this one as --covariate."
        )
    if (scale := _scale(unit or raster.unit)) is None:
        stated = f"states its unit as {raster.unit!r}" if raster.unit else "does not state its unit"
        raise InputError(
            f"{raster.name} {stated}, and solargrid does not guess a cloud scale. Add {CHOICES}."
        )
    raster = replace(raster, clean=partial(_as_fraction, raster.name, scale))
    field = replace(filled_field(raster, cubic), limits=(0, 1))
    if scale != "fraction" and 0 < _cloudiest(raster, field) * OVERCAST[scale] <= 1:
        raise InputError(
            f"{raster.name} is said to be in {scale}, but its values are all between 0 and 1. "
            "If they are fractions of the sky, add --cloud-unit fraction."
        )
    return field


def _cloudiest(raster: Raster, field: GriddedField) -> float:
    """The greatest value of a small raster, or of a few cells spread over a large one."""
    sizes = field.lattice.rows.size, field.lattice.columns.size
    if 12 * np.prod(raster.shape) <= LARGEST_HELD:
        rows, columns = map(np.arange, sizes)
    else:
        rows, columns = (np.arange(1, 4) * size // 4 for size in sizes)
    return float(np.fmax.reduce(field.cells.crossing(rows, columns), None))


def _as_fraction(name: str, scale: str, values: np.ndarray) -> np.ndarray:
    """One or two impossible values are undeclared marks for no data; more mean a wrong scale."""
    overcast = OVERCAST[scale]
    wrong = (values < -0.02 * overcast) | (values > 1.02 * overcast)
    if len(found := np.unique(values[wrong])) > 2 or (scale == "okta" and 10 in found):
        raise InputError(
            f"{name} is said to be in {scale}, from 0 to {overcast}, but holds values from "
            f"{np.nanmin(values):g} to {np.nanmax(values):g}. Give the true scale with {CHOICES}."
        )
    values[wrong] = np.nan
    return (values / np.float32(overcast)).clip(0, 1)
