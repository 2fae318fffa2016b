"""Maps laid out on a page, in inches, so that no layout engine has to measure them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from cartopy.mpl.geoaxes import GeoAxes
from matplotlib.ticker import ScalarFormatter

from solargrid._messages import Phrase, phrase
from solargrid._plot.maps.basemap import WIDTH, Basemap, ProjectedBasemap, fractions, titled_figure
from solargrid._plot.maps.isolines import Scale, draw_field
from solargrid._plot.maps.stations import Markers
from solargrid._plot.maps.surface import Surface
from solargrid._plot.style import DPI, INK, PRINT_DPI, label, localise, localise_axes, plain

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from solargrid._languages import Language
    from solargrid._regions.grid import Grid
    from solargrid._regions.region import Region

_GAP, _HEADING, _LEFT, _RIGHT = 0.07, 0.2, 0.45, 0.12  # between panels, above each, and the two margins


class Pages:
    """Draws fields that share a grid and its ``known`` cells. ``dpi`` is the detail of their colours."""

    def __init__(
        self,
        grid: Grid,
        known: np.ndarray,
        region: Region,
        stations: xr.Dataset | None,
        words: Language,
        dpi: int = DPI,
    ) -> None:
        self._grid, self._known, self._region, self._stations = grid, known, region, stations
        self._words, self._dpi = words, dpi
        self._surfaces: dict[float, Surface] = {}

    @cached_property
    def base(self) -> Basemap:
        return Basemap(self._region, self._words)

    @cached_property
    def _markers(self) -> Markers:
        return Markers(self.base, self._stations)

    def surface(self, panels: int) -> Surface:
        """The pixels of each map on a page of so many."""
        width = self.base.width if panels == 1 else self._panel_width(panels)
        if width not in self._surfaces:
            self._surfaces[width] = self._surface(self.base, round(width * self._dpi))
        return self._surfaces[width]

    def single(self, title: str, pixels: np.ndarray, scale: Scale) -> Figure:
        """``pixels`` are on ``surface(1)``."""
        markers = self._markers
        figure, axes, bar = self.base.figure(title, self._subtitle(scale), footer=markers.legend_height)
        avoid, size = markers.draw(axes, small=False), 5.5 if self.base.is_world else 7
        draw_field(axes, self.base, self.surface(1), pixels, scale, size=size, avoid=avoid)
        markers.legend(figure)
        colour_bar(bar, scale, self._words)
        return localise(figure, self._words)

    def panels(self, title: str, names: Sequence[Phrase], maps: Sequence[np.ndarray], scale: Scale) -> Figure:
        """In the order of reading, on one colour scale. ``maps`` are on ``surface(len(maps))``."""
        markers, surface, columns = self._markers, self.surface(len(maps)), self._columns(len(maps))
        rows, width = len(maps) // columns, self._panel_width(len(maps))
        height, footer = width * self.base.aspect, 0 if markers.is_crowd else markers.legend_height
        page = footer + 0.85 + rows * (height + _HEADING) + 0.58
        figure = titled_figure(page, title, self._subtitle(scale), self._words, _LEFT, WIDTH - _RIGHT)
        for index, (name, pixels) in enumerate(zip(names, maps, strict=True)):
            row, column = divmod(index, columns)
            column = columns - 1 - column if self._words.is_rtl else column
            corner = _LEFT + column * (width + _GAP), footer + 0.85 + (rows - 1 - row) * (height + _HEADING)
            edges = (row == rows - 1, column == 0)
            axes = self.base.add_axes(figure, (*corner, width, height), small=True, labels=edges)
            axes.set_title(label(self._words, name), y=1, pad=4, size=8, color=INK)
            draw_field(axes, self.base, surface, pixels, scale, size=5, avoid=markers.draw(axes, small=True))
        if footer:
            markers.legend(figure)
        bar = figure.add_axes(fractions(figure, (WIDTH / 2 - 2, footer + 0.45, 4, 0.11)))
        colour_bar(bar, scale, self._words)
        return localise(figure, self._words)

    def into(self, axes: Axes, title: str, values: np.ndarray, scale: Scale) -> Figure:
        """Draw on the user's axes. ``values`` are on the grid."""
        base = basemap_on(axes, self._region, self._words)
        figure, inches = adopt(axes, base, title, scale)
        markers = Markers(base, self._stations)
        avoid = markers.draw(axes, small=inches < 3)
        surface = self._surface(base, round(np.clip(inches * PRINT_DPI, 200, 2400)))
        draw_field(
            axes, base, surface, surface.resample(values), scale, size=5 + 2 * (inches > 3), avoid=avoid
        )
        localise_axes(axes, self._words)
        return figure

    def _surface(self, base: Basemap, width: int) -> Surface:
        return Surface(base, self._grid, self._known, self._region.geometry, width)

    def _columns(self, panels: int) -> int:
        return 2 if panels == 4 else 3 if self.base.aspect < 0.85 else 4

    def _panel_width(self, panels: int) -> float:
        return (WIDTH - _LEFT - _RIGHT + _GAP) / self._columns(panels) - _GAP

    def _subtitle(self, scale: Scale) -> str:
        name, steps = self._region.name, np.diff(scale.levels)
        place = self._words.place(name[:1].upper() + name[1:]) if plain(name) else ""
        parts = [phrase("{text}", text=place)] if place else []
        if self._stations is not None and not self._stations.sizes["station"]:
            parts.append(phrase("Made without stations"))
        if scale.is_flat:
            parts.append(phrase("The same everywhere, so there are no isolines"))
        elif len(steps) and np.allclose(steps, steps[0]):
            parts.append(phrase("Isolines every {step:.3g} {unit}", step=steps[0], unit=scale.unit))
        return subtitle(self._words, parts)


def subtitle(words: Language, parts: Sequence[Phrase]) -> str:
    return label(words, *(phrase("{text}.", text=part) for part in parts[:-1]), *parts[-1:])


def basemap_on(axes: Axes, region: Region, words: Language) -> Basemap:
    """In the projection of Cartopy axes; on ordinary ones x and y are longitude and latitude."""
    if isinstance(axes, GeoAxes):
        return ProjectedBasemap(region, words, axes.projection)
    return Basemap(region, words, in_degrees=True)


def adopt(axes: Axes, base: Basemap, title: str, scale: Scale) -> tuple[Figure, float]:
    """Give the user's axes a base map, a title and a colour bar. Returns their figure and width in inches."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    axes.set(xlim=base.extent[:2], ylim=base.extent[2:], aspect=base.stretch, autoscale_on=False)
    axes.set_title(title, size=9, color=INK, y=1)
    colour_bar(axes, scale, base.words, beside=base.aspect)
    axes.apply_aspect()
    inches = axes.bbox.width / figure.dpi
    base.furnish(axes, inches, small=inches < 3)
    return figure, inches


def colour_bar(axes: Axes, scale: Scale, words: Language, *, beside: float | None = None) -> None:
    """In ``axes``, or beside them if their height over their width is given."""
    assert axes.figure is not None
    if beside is None:
        way = "vertical" if axes.bbox.height > axes.bbox.width else "horizontal"
        bar = axes.figure.colorbar(scale.mappable, axes, orientation=way, extend=scale.beyond)
    else:
        share = min(0.047 * beside, 0.05)  # of the width, which makes the bar about as tall as the map
        bar = axes.figure.colorbar(scale.mappable, ax=axes, fraction=share, pad=0.03, extend=scale.beyond)
    bar.set_label(label(words, scale.unit), size=8, color=INK)
    if isinstance(bar.formatter, ScalarFormatter):
        bar.formatter.set_useOffset(False)
    bar.ax.tick_params(labelsize=7.5, width=0.5, length=2.5, colors=INK)
    bar.ax.spines["outline"].set_linewidth(0.5)
    localise_axes(bar.ax, words)
