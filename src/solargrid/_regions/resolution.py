"""The size of a grid's cells: as users write it, by default, and within the limit on their number."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING

from solargrid._errors import InputError
from solargrid._regions.globe import KM_PER_DEGREE, Bounds

if TYPE_CHECKING:
    import pyproj

MOST_CELLS = 500_000_000  # Africa at 1 km has 70 million
LONGEST_SIDE = 500_000
_DEFAULT_CELLS = 150_000
_FINEST_DEFAULT_KM, _FEWEST_ACROSS = 1, 50
_METRES_PER_DEGREE = 1000 * KM_PER_DEGREE
_LARGEST_ANGLE = 10  # a larger bare number was hardly meant as degrees
_PER_DEGREE = (
    dict.fromkeys(("", "°", "d", "deg", "degree", "degrees"), 1)
    | dict.fromkeys(("'", "′", "min", "arcmin", "arcminute", "arcminutes"), 60)
    | dict.fromkeys(('"', "''", "″", "s", "sec", "arcsec", "arcsecond", "arcseconds"), 3600)
)
_METRES = dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1) | {"km": 1000}


def cell_size(resolution: float | str, crs: pyproj.CRS) -> float:
    """In the units of the CRS. A kilometre is 0.009°; an angle becomes a length of two digits."""
    number, unit = _parsed(resolution)
    if not unit and number > _LARGEST_ANGLE:
        if crs.is_projected:
            return number
        raise InputError(
            f"The resolution {resolution} would be degrees. Add its unit, as in {number:g}m or {number:g}s."
        )
    if unit in _METRES:
        size = number * _METRES[unit] / _unit_metres(crs)
        size = float(f"{size:.12g}")
    else:
        size = number / _PER_DEGREE[unit]
        size = size if crs.is_geographic else float(f"{size * _METRES_PER_DEGREE / _unit_metres(crs):.2g}")
    if size * _unit_metres(crs) > 90 * _METRES_PER_DEGREE:
        raise InputError(f"The resolution {resolution} is over a quarter of the globe. Give a finer one.")
    return size


def default_size(bounds: Bounds, crs: pyproj.CRS) -> float:
    """A round size that draws well and computes in moments; under a kilometre only for a small region."""
    width, height = bounds[2] - bounds[0], bounds[3] - bounds[1]
    finest = min(_FINEST_DEFAULT_KM * 1000 / _unit_metres(crs), max(width, height) / _FEWEST_ACROSS)
    size = _round_up(max(math.sqrt(width * height / _DEFAULT_CELLS), finest, max(width, height) / 2000))
    return min(size, 0.5) if crs.is_geographic else size


def require_fit(bounds: Bounds, size: float, crs: pyproj.CRS, most: int) -> None:
    """Refuse a grid of too many cells, by arithmetic alone."""
    width, height = bounds[2] - bounds[0], bounds[3] - bounds[1]

    def fits(step: float) -> bool:
        columns, rows = width / step + 2, height / step + 2
        return columns * rows <= most and max(columns, rows) <= LONGEST_SIDE

    if fits(size):
        return
    fitting = _round_up(max(width, height) / LONGEST_SIDE)
    while not fits(fitting):
        fitting = _round_up(fitting * 1.01)
    advice = f"{fitting:.10f}".rstrip("0").rstrip(".")
    advice = advice if crs.is_geographic else f"{fitting * _unit_metres(crs):.10g}m"
    raise InputError(
        f"This resolution gives {width / size:,.0f} by {height / size:,.0f} cells; "
        f"the limit is {most:,} cells, and {LONGEST_SIDE:,} on a side. "
        f"Use --resolution {advice} or coarser, or a smaller region."
    )


def _parsed(resolution: float | str) -> tuple[float, str]:
    text = str(resolution).strip().lower().replace("٫", ".")
    text = re.sub(r"^0,", "0.", text)  # any other comma could mark thousands
    parts = re.fullmatch(r"((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\D*)", text)
    unit = re.sub(r"(?<=arc)[- ]", "", parts[2]) if parts else ""
    if not parts or unit not in _PER_DEGREE | _METRES or not 1e-30 < float(parts[1]) < math.inf:
        raise InputError(
            f"The resolution {resolution!r} is not a cell size. Give a positive number of degrees (0.05), "
            "arc-seconds (30s), arc-minutes (5min) or a length (1km, 500m)."
        )
    return float(parts[1]), unit


def _unit_metres(crs: pyproj.CRS) -> float:
    return _METRES_PER_DEGREE if crs.is_geographic else crs.axis_info[0].unit_conversion_factor


def _round_up(size: float) -> float:
    power = math.floor(math.log10(size))
    return next(step for digits in (1, 2, 2.5, 5, 10) if (step := float(f"{digits}e{power}")) >= size)
