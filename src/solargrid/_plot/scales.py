"""Colours and isoline levels, shared by the plots, the isolines and the QGIS styles."""

import math

import numpy as np

# Evenly spaced samples of Matplotlib's perceptually uniform inferno, viridis and cividis (all CC0).
# Their darkest ends are left off, so that black lines stay visible.
RADIATION = (
    "#57106e", "#7c1d6d", "#a02a63", "#c33b4f", "#e05536", "#f37819", "#fca108", "#f8cd37", "#f3f68a",
)  # fmt: skip
ERROR = ("#fde725", "#b8de29", "#73d056", "#3bbb75", "#1fa287", "#23898e", "#2e6f8e", "#3a538b", "#463480")
CLOUD = ("#fee838", "#e1cc55", "#c2b369", "#a49b74", "#888578", "#6f7073", "#555c6d", "#39486c", "#083370")

# The most isolines on a typical map, drawn or in the GeoPackage. Errors and cloud get few.
ANNUAL_LINES, MONTHLY_LINES, FEW_LINES = 11, 8, 6


def colours_for(name: str) -> tuple[str, ...]:
    """By the name of a map's variable or file."""
    if name.startswith("cloud"):
        return CLOUD
    return ERROR if "stderr" in name or "variability" in name else RADIATION


def is_flat(low: float, high: float) -> bool:
    """Whether the range is no more than rounding noise, whose isolines would mean nothing."""
    return not high - low > 1e-4 * max(abs(low), abs(high))


def round_step(span: float, count: int) -> float:
    """The smallest of 1, 2, 2.5 and 5 times a power of ten that cuts ``span`` into ``count`` or fewer."""
    power = 10.0 ** math.floor(math.log10(span / count))
    return next(power * m for m in (1, 2, 2.5, 5, 10) if power * m * count >= span * (1 - 1e-9))


def isoline_levels(maps: np.ndarray, count: int, *, factor: float = 1.0) -> np.ndarray:
    """Round levels for (map, y, x) times ``factor``, such that a typical map shows up to ``count``."""
    cells = maps.reshape(len(maps), -1)
    cells = cells[:, np.isfinite(cells).all(axis=0)]
    cells *= factor
    if not cells.size or is_flat(low := float(cells.min()), high := float(cells.max())):
        return np.empty(0)
    # A few peaks should not leave the plains without lines, nor one even month crowd the others.
    typical = np.median(
        np.diff(np.percentile(cells[:, :: 1 + cells.shape[1] // 50_000], [0.5, 99.5], axis=1), axis=0)
    )
    step = round_step(max(float(typical), (high - low) / 8), count)
    levels = np.round(np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step, 10)
    return levels[(levels > low) & (levels < high)]


def colour_limits(low: float, high: float) -> tuple[float, float]:
    """Round ends for a colour scale that covers the range; a flat field sits in the middle of one."""
    if is_flat(low, high):
        low, high = (low - abs(low) / 20, high + abs(high) / 20) if high else (0, 1)
    step = round_step(high - low, 25)
    return round(math.floor(low / step) * step, 10), round(math.ceil(high / step) * step, 10)


def level_labels(levels: np.ndarray) -> list[str]:
    """The levels as text, all with the fewest decimals that show them exactly."""
    places = next((n for n in range(8) if np.allclose(levels, np.round(levels, n), rtol=0, atol=1e-9)), 8)
    return [f"{level:.{places}f}" for level in levels]
