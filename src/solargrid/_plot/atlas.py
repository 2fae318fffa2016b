"""The figures of an atlas: annual, monthly, standard error and cloud."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy import ndimage

from solargrid._plot import scales
from solargrid._plot.maps.basemap import WIDTH, Basemap, fractions, titled_figure
from solargrid._plot.maps.isolines import Scale, draw_field
from solargrid._plot.maps.stations import Markers
from solargrid._plot.maps.surface import Surface
from solargrid._plot.style import DPI, INK, plain
from solargrid._units import MONTH_NAMES, MONTH_WEIGHTS, Unit

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from solargrid._atlas.dataset import Context
    from solargrid._fields.sampling.field import Field
    from solargrid._regions.region import Region

_GAP, _HEADING, _LEFT = 0.07, 0.2, 0.45  # inches between panels, above each, and beside the first


def atlas_figures(
    overview: xr.Dataset,
    ranges: Mapping[str, tuple[float, float]],
    region: Region,
    context: Context | None,
    unit: Unit,
) -> Iterator[tuple[str, Figure]]:
    """Each figure with the stem of its file. ``ranges`` are those of the full maps, in kWh/m²/day."""
    pages = _Pages(overview, region, context)

    def field(
        name: str, surface: Surface, colours: tuple[str, ...], count: int
    ) -> tuple[list[np.ndarray], Scale]:
        maps = overview[name].to_numpy().reshape(-1, *overview["ghi_annual"].shape)
        limits = scales.colour_limits(*(end * unit.per_kwh for end in ranges[name]))
        scale = Scale(colours, limits, scales.isoline_levels(maps, count, factor=unit.per_kwh), unit.label)
        return [surface.resample(values) * unit.per_kwh for values in maps], scale

    title = "Annual mean global horizontal irradiation"
    yield (
        "ghi_annual",
        pages.single(title, *field("ghi_annual", pages.large, scales.RADIATION, scales.ANNUAL_LINES)),
    )
    title = "Standard error of the annual mean"
    yield "ghi_annual_stderr", pages.single(title, *field("ghi_annual_stderr", pages.large, scales.ERROR, 6))
    if pages.small is not None:
        title = "Monthly mean global horizontal irradiation"
        yield (
            "ghi_monthly",
            pages.panels(title, *field("ghi", pages.small, scales.RADIATION, scales.MONTHLY_LINES)),
        )
    if context is None or context.cloud is None:
        return
    if pages.small is None:
        annual = np.tensordot(MONTH_WEIGHTS, _cloud(context.cloud, pages.large), 1)[None]
        yield (
            "cloud_annual",
            pages.single("Annual mean cloud cover", list(annual), _cloud_scale(annual, pages.large)),
        )
    else:
        cloud = _cloud(context.cloud, pages.small)
        yield (
            "cloud_monthly",
            pages.panels("Monthly mean cloud cover", list(cloud), _cloud_scale(cloud, pages.small)),
        )


def _cloud(field: Field, surface: Surface) -> np.ndarray:
    """Per cent of the sky at each pixel."""
    cloud = np.zeros((12, *surface.shown.shape), "float32")
    if np.array_equal(surface.lon[0], surface.lon[-1]):
        cloud[:] = field.sample_grid(surface.lat[::-1, 0], surface.lon[0])[:, ::-1]
    else:
        known = surface.shown & np.isfinite(surface.lon)
        cloud[:, known] = field.sample(surface.lat[known], surface.lon[known])
        rows, columns = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
        cloud = cloud[:, rows, columns]
    return 100 * cloud


def _cloud_scale(cloud: np.ndarray, surface: Surface) -> Scale:
    seen = cloud[:, surface.shown]
    limits = scales.colour_limits(float(seen.min()), float(seen.max()))
    return Scale(scales.CLOUD, limits, scales.isoline_levels(seen, 6), "Cloud cover, % of the sky")


class _Pages:
    """Lays figures out in inches, so that no layout engine has to measure them."""

    def __init__(self, overview: xr.Dataset, region: Region, context: Context | None) -> None:
        self.base = base = Basemap(region)
        self._place = plain(region.name)
        self._markers = Markers(base, context.stations if context else None)
        self._footer = 0.2 + 0.17 * -(-len(self._markers.kinds) // 3) if self._markers.kinds else 0.0
        self._columns = 3 if base.aspect < 0.85 else 4
        self._panel = (WIDTH - _LEFT - 0.12 + _GAP) / self._columns - _GAP
        self.large = Surface(base, overview, region.geometry, round(base.width * DPI))
        monthly = "ghi" in overview
        self.small = Surface(base, overview, region.geometry, round(self._panel * DPI)) if monthly else None

    def single(self, title: str, maps: list[np.ndarray], scale: Scale) -> Figure:
        figure, axes, bar = self.base.figure(title, self._subtitle(scale), footer=self._footer)
        avoid, size = self._markers.draw(axes, small=False), 5.5 if self.base.is_world else 7
        draw_field(axes, self.base, self.large, maps[0], scale, size=size, avoid=avoid)
        self._markers.legend(axes, self._footer / 2 + 0.05)
        _colour_bar(figure, bar, scale, "vertical")
        return figure

    def panels(self, title: str, maps: list[np.ndarray], scale: Scale) -> Figure:
        assert self.small is not None
        rows, width, height = 12 // self._columns, self._panel, self._panel * self.base.aspect
        bottom = self._footer + 0.85
        figure = titled_figure(
            bottom + rows * (height + _HEADING) + 0.58, title, self._subtitle(scale), left=_LEFT
        )
        for month, values in enumerate(maps):
            row, column = divmod(month, self._columns)
            box = (
                _LEFT + column * (width + _GAP),
                bottom + (rows - 1 - row) * (height + _HEADING),
                width,
                height,
            )
            axes = self.base.add_axes(figure, box, small=True, labels=(row == rows - 1, column == 0))
            axes.set_title(MONTH_NAMES[month], y=1, pad=3, size=8, color=INK)
            avoid = self._markers.draw(axes, small=True)
            draw_field(axes, self.base, self.small, values, scale, size=5, avoid=avoid)
        if not self._markers.is_crowd:
            self._markers.legend(axes, self._footer / 2 + 0.05)
        bar = figure.add_axes(fractions(figure, (WIDTH / 2 - 2, self._footer + 0.45, 4, 0.11)))
        _colour_bar(figure, bar, scale, "horizontal")
        return figure

    def _subtitle(self, scale: Scale) -> str:
        unit = "%" if "%" in scale.label else scale.label
        lines = (
            f"Isolines every {scale.levels[1] - scale.levels[0]:.3g} {unit}" if len(scale.levels) > 1 else ""
        )
        lines = lines if len(scale.levels) else "The same everywhere, so there are no isolines"
        place = self._place[:1].upper() + self._place[1:]
        # Left-to-right marks, or an Arabic name would turn the whole line round.
        return ". ".join(filter(None, [place if place.isascii() else f"\u200e{place}\u200e", lines]))


def _colour_bar(figure: Figure, axes: Axes, scale: Scale, orientation: str) -> None:
    bar = figure.colorbar(scale.mappable, cax=axes, orientation=orientation)
    bar.set_label(scale.label, size=8, color=INK)
    axes.ticklabel_format(axis="y" if orientation == "vertical" else "x", useOffset=False)
    axes.tick_params(labelsize=7.5, width=0.5, length=2.5, colors=INK)
    axes.spines["outline"].set_linewidth(0.5)
