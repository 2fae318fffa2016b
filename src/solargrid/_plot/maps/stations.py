"""Stations on a map, marked by where their radiation values come from."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from solargrid._messages import phrase
from solargrid._plot.maps.sources import SOURCES, main_sources
from solargrid._plot.style import INK, font_families, label, plain

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from solargrid._plot.maps.basemap import Basemap

_MOST_NAMES = 30
_CROWD = 300  # so many stations that labels cannot avoid them, and they would hide a small panel


class Markers:
    """The stations that lie in the frame and gave a value."""

    def __init__(self, base: Basemap, stations: xr.Dataset | None) -> None:
        self._points, self._sources, self._names = np.empty((0, 2)), np.empty(0, str), []
        self._words = base.words
        if stations is not None and stations.sizes["station"]:
            x, y = base.xy(stations["lon"], stations["lat"])
            left, right, bottom, top = base.extent
            sources = main_sources(stations)
            seen = (x > left) & (x < right) & (y > bottom) & (y < top) & (sources != "")
            self._points, self._sources = np.column_stack([x, y])[seen], sources[seen]
            ids, names = stations["station"].to_numpy()[seen], stations["name"].to_numpy()[seen]
            self._names = [plain(name, station) for name, station in zip(names, ids, strict=True)]
        self.kinds = [key for key in SOURCES if key in self._sources]
        self.is_crowd = len(self._points) >= _CROWD
        self.legend_height = 0.2 + 0.17 * -(-len(self.kinds) // 3) if self.kinds else 0.0  # inches

    def draw(self, axes: Axes, *, small: bool) -> np.ndarray:
        """Returns the pixels, from the axes' corner, that markers and names take up."""
        if small and self.is_crowd:
            return np.empty((0, 2))
        size = float(np.clip(38 / np.sqrt(max(len(self._points), 1)), 1.1, 5)) * (0.5 if small else 1)
        for kind in reversed(self.kinds):  # measurements on top
            axes.add_artist(_marker(kind, size, self._points[self._sources == kind]))
        pixels = axes.transData.transform(self._points)
        if not small and len(pixels) <= _MOST_NAMES:
            pixels = np.vstack([pixels, *self._name(axes, pixels)])
        return np.empty((0, 2)) if self.is_crowd else pixels - axes.bbox.min

    def legend(self, figure: Figure) -> None:
        """In the bottom ``legend_height`` of the page."""
        if self.kinds:
            figure.legend(
                [_marker(kind, 5, np.empty((0, 2))) for kind in self.kinds],
                [label(self._words, SOURCES[kind][0]) for kind in self.kinds],
                title=label(self._words, phrase("Radiation at stations")), title_fontsize=7.5, fontsize=7.5,
                loc="center", bbox_to_anchor=(0.5, (self.legend_height / 2 + 0.05) / figure.get_figheight()),
                ncols=3, frameon=False, handletextpad=0.2, columnspacing=1.2,
                markerfirst=not self._words.is_rtl,
            )  # fmt: skip

    def _name(self, axes: Axes, pixels: np.ndarray) -> list[np.ndarray]:
        """Put each name on the first free side of its marker; leave it out if there is none."""
        reach = axes.figure.dpi / 28
        taken = [Bbox([point - reach, point + reach]) for point in pixels]
        covered = []
        backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.75}
        for point, name in zip(self._points, self._names, strict=True):
            if not any(map(str.isalpha, name)):  # a bare number would pass for a value
                continue
            name = name if len(name) <= 28 else name[:27].rstrip("\\") + "…"
            text = axes.annotate(
                name,
                tuple(point),
                (0, 0),
                textcoords="offset points",
                size=6.5,
                color=INK,
                zorder=7,
                family=font_families(),
            )
            text.set_bbox(backing)
            for dx, dy, ha, va in _SIDES:
                text.set(position=(dx, dy), ha=ha, va=va)
                box = text.get_window_extent().padded(2)
                if (
                    axes.bbox.contains(*box.min)
                    and axes.bbox.contains(*box.max)
                    and not box.count_overlaps(taken)
                ):
                    taken.append(box)
                    middle = np.full(6, box.y0 + box.height / 2)
                    covered.append(np.column_stack([np.linspace(box.x0, box.x1, 6), middle]))
                    break
            else:
                text.remove()
        return covered


_SIDES = (
    (5, 0, "left", "center"),
    (-5, 0, "right", "center"),
    (0, 5, "center", "bottom"),
    (0, -5, "center", "top"),
)


def _marker(kind: str, size: float, points: np.ndarray) -> Line2D:
    face, edge = ("black", "white") if kind == "measured" else ("white", "black")
    return Line2D(
        points[:, 0], points[:, 1], linestyle="none", marker=SOURCES[kind][1], markersize=size,
        markerfacecolor=face, markeredgecolor=edge, markeredgewidth=size / 8, zorder=4.5,
    )  # fmt: skip
