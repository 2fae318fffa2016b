"""The user's own radiation maps in place of the bundled background."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from solargrid._fields.radiation_map import RadiationMap
from solargrid._fields.sampling.field import Field
from solargrid._units import MONTH_WEIGHTS

_DIM = 2.0  # kWh/m²/day of H0, under which satellites see little, and a map fades into the bundled one
_BUNDLED_CELL = 25.0  # km


class Background(NamedTuple):
    clearness: np.ndarray  # (12, n)
    own: np.ndarray  # (n,) how far it is the user's, from 0 to 1
    coarseness: np.ndarray  # (n,) how far it misses the heights within one of the bundled cells, from 0 to 1


def in_order(maps: Iterable[RadiationMap]) -> tuple[RadiationMap, ...]:
    """Each overrides those before: monthly maps give the seasons, annual ones the level; fine ones win."""
    return tuple(sorted(maps, key=lambda each: (each.bands == 1, -each.cell_km)))


def combined(
    bundled: np.ndarray,
    top: np.ndarray,
    maps: tuple[RadiationMap, ...],
    sample: Callable[[Field], np.ndarray],
) -> Background:
    """``bundled`` is K and ``top`` H0, both (12, n)."""
    clearness, own, coarseness = bundled, np.zeros_like(bundled[0]), np.ones_like(bundled[0])
    for each in maps:
        weight, radiation = sample(each.weight)[0], np.nan_to_num(sample(each))
        if each.bands == 1:
            theirs = clearness * (radiation / (MONTH_WEIGHTS.astype(top.dtype) @ (clearness * top)))
        else:
            theirs = radiation / np.maximum(top, _DIM) + (1 - top / _DIM).clip(0) * clearness
        clearness = clearness + weight * (theirs.clip(0, 1) - clearness)
        own += weight * (1 - own)
        coarseness += weight * (min(each.cell_km / _BUNDLED_CELL, 1) - coarseness)
    return Background(clearness, own, coarseness)
