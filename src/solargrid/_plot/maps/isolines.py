"""A coloured field with smooth, labelled isolines, clipped to the region."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import contourpy
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize
from matplotlib.path import Path
from scipy import ndimage

from solargrid._errors import InputError
from solargrid._plot.maps.basemap import draw
from solargrid._plot.scales import (
    ANNUAL_LINES,
    FEW_LINES,
    MONTHLY_LINES,
    colour_limits,
    is_flat,
    isoline_levels,
    level_labels,
)
from solargrid._plot.style import INK

if TYPE_CHECKING:
    from solargrid._messages import Phrase
    from solargrid._plot.maps.basemap import Basemap
    from solargrid._plot.maps.quantities import Quantity
    from solargrid._plot.maps.surface import Surface

_MOST_LINES = 200
# In heights of a label, so that small panels keep finer lines than a full page.
_SMOOTHING = 0.3  # finer wiggles only blur a printed line
_SHORTEST = 4  # shorter loops are specks, with no room for a label


@dataclass(frozen=True)
class Scale:
    """The colours and levels of one figure, the same in all its panels."""

    mappable: ScalarMappable
    limits: tuple[float, float]
    levels: np.ndarray
    unit: Phrase
    is_flat: bool
    beyond: Literal["neither", "min", "max", "both"]  # the ends of the colours that values pass

    def is_dark(self, level: float) -> bool:
        low, high = self.limits
        red, green, blue, _ = self.mappable.cmap((level - low) / (high - low))
        return bool(0.3 * red + 0.59 * green + 0.11 * blue < 0.42)


def scale_for(
    maps: np.ndarray,
    quantity: Quantity,
    *,
    extremes: tuple[float, float] | None = None,
    levels: int | Sequence[float] | np.ndarray | None = None,
    cmap: str | Colormap | None = None,
) -> Scale:
    """``maps`` are (map, ...) in the unit shown. ``levels`` and ``cmap`` are those of `plot_atlas`."""
    low, high = extremes or (float(np.nanmin(maps)), float(np.nanmax(maps)))
    limits = colour_limits(low, high)
    if levels is None:
        levels = FEW_LINES if quantity.is_error else ANNUAL_LINES if len(maps) == 1 else MONTHLY_LINES
    if isinstance(levels, int | np.integer) and 0 <= levels <= _MOST_LINES:
        lines = isoline_levels(maps, int(levels)) if levels else np.empty(0)
    else:
        lines = _given_levels(levels)
        limits = (lines[0], lines[-1]) if len(lines) > 1 else limits
    mappable = ScalarMappable(Normalize(*limits), _colour_map(cmap, quantity.colours))
    under, over = low < limits[0] - 1e-6, high > limits[1] + 1e-6
    beyond: Literal["neither", "min", "max", "both"]
    beyond = ("both" if over else "min") if under else ("max" if over else "neither")
    return Scale(mappable, limits, lines, quantity.unit, is_flat(low, high), beyond)


def _given_levels(levels: object) -> np.ndarray:
    with suppress(TypeError, ValueError):
        lines = np.asarray(levels, float)
        if lines.ndim == 1 and len(lines) <= _MOST_LINES and np.isfinite(lines).all():
            return np.unique(lines)
    raise InputError(f"levels is a number of isolines or a list of their values, {_MOST_LINES} at most.")


def _colour_map(given: str | Colormap | None, colours: tuple[str, ...]) -> Colormap:
    if given is None:
        return LinearSegmentedColormap.from_list("solargrid", colours)
    try:
        return colormaps.get_cmap(given)
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{given!r} is not a Matplotlib colour map. Try 'viridis' or 'YlOrRd'.") from None


def draw_field(
    axes: Axes,
    base: Basemap,
    surface: Surface,
    values: np.ndarray,
    scale: Scale,
    *,
    size: float,
    avoid: np.ndarray,
) -> None:
    """``values`` are on the surface's pixels. Labels of ``size`` points keep off the pixels ``avoid``."""
    low, high = scale.limits
    palette = np.asarray(scale.mappable.cmap(np.linspace(0, 1, 256), bytes=True))
    colours = palette.take(np.clip((values - low) * (256 / (high - low)), 0, 255).astype("uint8"), axis=0)
    colours[..., 3] = surface.shown * np.uint8(255)
    image = Axes.imshow(
        axes,
        colours,
        extent=base.extent,
        origin="lower",
        interpolation="nearest",
        aspect=axes.get_aspect(),
        zorder=2,
    )
    image.set_clip_path(base.outline, axes.transData)
    shown = values[surface.shown]
    if not shown.size or is_flat(shown.min(), shown.max()):
        return
    zoom = len(surface.x) / axes.bbox.width  # the surface's pixels in one of the screen's
    height, avoid = size * zoom * axes.figure.dpi / 72, avoid * zoom
    lines = _trace(
        surface, values, scale.levels[(scale.levels > shown.min()) & (scale.levels < shown.max())], height
    )
    texts = dict(zip(scale.levels, map(base.words.digits, level_labels(scale.levels)), strict=True))
    step = np.array([surface.x[1] - surface.x[0], surface.y[1] - surface.y[0]])
    origin = np.array([surface.x[0], surface.y[0]])
    for level, centre, angle in _cut_label_gaps(lines, texts, surface.depth, height, avoid):
        x, y = origin + centre * step
        axes.text(
            x, y, texts[level], size=size, rotation=angle, rotation_mode="anchor",
            ha="center", va="center_baseline", color="white" if scale.is_dark(level) else "black", zorder=5,
        )  # fmt: skip
    for level in {level for level, _ in lines}:
        path = Path.make_compound_path(*(Path(origin + line * step) for at, line in lines if at == level))
        colour = "#f2e6e6" if scale.is_dark(level) else INK
        patch = draw(axes, path, edgecolor=colour, linewidth=size / 16, zorder=3)
        patch.set_clip_path(base.outline, axes.transData)


def _trace(
    surface: Surface, values: np.ndarray, levels: np.ndarray, height: float
) -> list[tuple[float, np.ndarray]]:
    """Each line with its level, in pixels, longest first."""
    sigma = max(_SMOOTHING * height, 0.45 * surface.pixels_per_cell) / 2  # also rounds coarse cells' corners
    smooth = ndimage.gaussian_filter(values[::2, ::2], sigma, mode="nearest", truncate=3)
    tracer = contourpy.contour_generator(z=np.ma.array(smooth, mask=~surface.shown[::2, ::2]))
    found = [(level, 2 * np.asarray(line)) for level in levels for line in tracer.lines(level)]
    kept = [
        (level, line)
        for level, line in found
        if _along(line)[-1] > _SHORTEST * height or (line[0] != line[-1]).any()
    ]
    return sorted(kept, key=lambda item: -len(item[1]))


def _along(line: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])


def _cut_label_gaps(
    lines: list[tuple[float, np.ndarray]],
    texts: dict[float, str],
    depth: np.ndarray,
    height: float,
    avoid: np.ndarray,
) -> list[tuple[float, np.ndarray, float]]:
    """Choose straight, uncrowded stretches, and blank the lines there. Returns level, centre and angle."""
    labels: list[tuple[float, np.ndarray, float]] = []
    for level, line in lines:
        half = (0.29 * len(texts[level]) + 0.15) * height
        along = _along(line)
        if along[-1] < 3.5 * half:
            continue
        at = np.arange(half, along[-1] - half, half / 2)
        start, centre, end = (
            np.column_stack([np.interp(at + shift, along, axis) for axis in line.T])
            for shift in (-half, 0, half)
        )
        straight = np.hypot(*(end - start).T) / (2 * half)
        room = np.min(
            [depth[(p[:, 1] // 4).astype(int), (p[:, 0] // 4).astype(int)] for p in (start, centre, end)], 0
        )
        free = (straight > 0.85) & (room > 0.55 * height) & (_distance(centre, avoid) > half + 0.6 * height)
        score = 8 * straight + np.minimum(room / height, 3) / 3
        for _ in range(1 + int(along[-1] / (40 * height))):
            for other, place, _angle in labels:
                free &= np.hypot(*(centre - place).T) > (9 * height if other == level else 2.3 * half)
            if not free.any():
                break
            best = np.argmax(np.where(free, score, -1))
            dx, dy = end[best] - start[best]
            middle = (start[best] + 2 * centre[best] + end[best]) / 4
            labels.append((level, middle, (np.degrees(np.arctan2(dy, dx)) + 90) % 180 - 90))
    _blank(lines, labels, texts, height)
    return labels


def _blank(
    lines: list[tuple[float, np.ndarray]],
    labels: list[tuple[float, np.ndarray, float]],
    texts: dict[float, str],
    height: float,
) -> None:
    """Break every line, a label's neighbours too, where it would run through the label."""
    if not labels:
        return
    centres = np.array([complex(*centre) for _, centre, _ in labels])
    turns = np.exp(-1j * np.radians([angle for *_, angle in labels]))
    halves = np.array([(0.29 * len(texts[level]) + 0.15) * height for level, *_ in labels])
    for _, line in lines:
        local = ((line[:, 0] + 1j * line[:, 1])[:, None] - centres) * turns
        line[((np.abs(local.real) < halves) & (np.abs(local.imag) < 0.48 * height)).any(axis=1)] = np.nan


def _distance(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points[:, None] - others, axis=-1).min(axis=1, initial=np.inf)
