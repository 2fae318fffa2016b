"""Maps packed small enough to travel inside a page. ``web/maps.js`` unpacks them.

A map is a deflated run of bytes: a flag for each cell, 1 where it has values; then, band by band, the low
bytes and the high bytes of the steps from each such cell to the next, in whole multiples of ``step``.
"""

from __future__ import annotations

import base64
import math
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solargrid._plot.scales import colour_limits

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._plot.maps.quantities import Quantity

BUDGET = 2_000_000  # bytes for all maps, before Base64
_SHADES = 40  # the fewest distinct values from which a map's colours look smooth


@dataclass(frozen=True)
class _Packed:
    block: int  # cells a side that are averaged
    step: float
    offset: int
    content: bytes


def packed_maps(overview: xr.Dataset, quantities: Mapping[str, Quantity]) -> dict[str, dict[str, object]]:
    """While they exceed the budget, the largest is averaged in wider blocks; radiation itself, last."""

    def values(name: str) -> np.ndarray:
        maps, factor = (
            overview[name].to_numpy().reshape(-1, *overview[name].shape[-2:]),
            quantities[name].factor,
        )
        return maps if factor == 1 else maps * factor

    def burden(name: str) -> float:
        wanted = {"ghi_annual": 20, "ghi": 8, "pvout_monthly": 2}.get(name, 1)
        return len(packed[name].content) / wanted

    packed = {name: _pack(values(name), quantity.places, 1) for name, quantity in quantities.items()}
    while sum(len(each.content) for each in packed.values()) > BUDGET:
        name = max(packed, key=burden)
        packed[name] = _pack(values(name), quantities[name].places, packed[name].block + 1)
    return {
        name: {"block": each.block, "step": each.step, "offset": each.offset, "limits": _limits(values(name))}
        | {"data": base64.b64encode(each.content).decode()}
        for name, each in packed.items()
    }


def _limits(maps: np.ndarray) -> list[tuple[float, float]]:
    """Of each band's colours."""
    known = (band[np.isfinite(band)] for band in maps)
    return [colour_limits(float(band.min()), float(band.max())) if band.size else (0, 1) for band in known]


def _pack(maps: np.ndarray, places: int, block: int) -> _Packed:
    """Band by band, since this is when a run holds the most memory."""
    bands = [_block_means(band, block) for band in maps]
    known = np.all([np.isfinite(band) for band in bands], axis=0)
    if not known.any():
        return _Packed(block, 1.0, 0, zlib.compress(known.tobytes()))
    extremes = np.array([(band[known].min(), band[known].max()) for band in bands], float)
    step = _step(extremes, places)
    offset, parts = min(int(np.rint(extremes.min() / step)), 0), [known.tobytes()]
    for band in bands:
        steps = np.diff(np.rint(band[known].astype(float) / step).astype("int64") - offset, prepend=0)
        unsigned = np.where(steps < 0, -2 * steps - 1, 2 * steps).astype("<u2")  # small either way: 0, -1, 1
        parts.append(unsigned[:, None].view("u1").T.tobytes())
    return _Packed(block, step, offset, zlib.compress(b"".join(parts), 6))


def _step(cells: np.ndarray, places: int) -> float:
    """The last digit shown, or an odd fraction of it, so that rounding twice gives what once would."""
    digit, span = 10.0**-places, float(np.median(np.ptp(cells, axis=1)))
    wanted = min(math.ceil(_SHADES * digit / max(span, digit)), 25) | 1
    return max(digit / wanted, (max(cells.max(), 0) - min(cells.min(), 0)) / 32_000)


def _block_means(maps: np.ndarray, block: int) -> np.ndarray:
    if block == 1:
        return maps
    height, width = maps.shape
    padded = np.pad(maps, ((0, -height % block), (0, -width % block)), constant_values=np.nan)
    parts = [padded[row::block, column::block] for row in range(block) for column in range(block)]
    with np.errstate(invalid="ignore"):
        return np.asarray(sum(np.nan_to_num(part) for part in parts)) / sum(
            np.isfinite(part) for part in parts
        )
