"""Measured and estimated radiation through the year, one panel per station."""

import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from solargrid._languages import language_named
from solargrid._messages import (
    minor,
    phrase,
    warn,
)
from solargrid._plot.style import INK, MUTED, localise, new_figure, plain
from solargrid._stations.models.compare import DEVIATIONS
from solargrid._units import MONTHS

MOST_PANELS = 48


def plot_comparison(comparison: xr.Dataset, *, language: str = "en") -> Figure:
    """Draw the result of `compare`, month by month. Save it with ``.savefig(path)``.

    ``language`` is that of the labels, such as ``ar`` or ``fa``.
    """
    words = language_named(language)
    if "station" not in comparison.dims:
        comparison = comparison.expand_dims("station")
    stations = [comparison.isel(station=i) for i in range(comparison.sizes["station"])]
    stations = [s for s in stations if any(s[name].notnull() for name in DEVIATIONS)] or stations
    if len(stations) > MOST_PANELS:
        shown = phrase(
            "The plot shows the first {shown} of {total} stations.", shown=MOST_PANELS, total=len(stations)
        )
        warn(minor("plot-cut-short", shown))
    series: dict[str, tuple[str, dict[str, Any]]] = {
        "measured": (words.line(phrase("Measured")), {"color": INK, "marker": "o"}),
        "from_station": (
            words.line(phrase("From station data ({model})", model=comparison.attrs["model"])),
            {"color": "#D55E00", "marker": "s"},
        ),
        "from_grid": (
            words.line(phrase("From the cloud grid (berlyand)")),
            {"color": "#0072B2", "marker": "^", "linestyle": "--"},
        ),
    }
    figure, panels = panel_grid(min(len(stations), MOST_PANELS))
    legend = {}
    for axes, station in zip(panels, stations, strict=False):
        for name, (label, style) in series.items():
            if station[name].notnull().any():
                legend[label] = axes.plot(MONTHS, station[name], markersize=3, linewidth=1.2, **style)[0]
        deltas = [
            f"Δ{name[-1]} {words.digits(f'{float(station[name]):.1f} %')}"
            for name in DEVIATIONS
            if station[name].notnull()
        ]
        axes.text(0.5, 0.03, "   ".join(deltas), transform=axes.transAxes, ha="center", size=8, color=MUTED)
        axes.set_title(plain(station["name"].item(), station["station"].item()), size=10)
        axes.set_xticks(MONTHS, words.month_initials)
    values = comparison[list(series)].to_dataarray()
    low, high = float(values.min()), float(values.max())
    for axes in panels:
        axes.set_ylim(low - 0.18 * (high - low) - 0.01, high + 0.05 * (high - low) + 0.01)
    figure.supylabel(words.line(phrase("Global irradiation, kWh/m²/day")), size=10)
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=3, frameon=False, fontsize=8.5)
    return localise(figure, words)


def panel_grid(count: int) -> tuple[Figure, list[Axes]]:
    """A figure of ``count`` like panels, in rows."""
    columns = count if count <= 3 else min(math.ceil(math.sqrt(count)), 6)
    rows = math.ceil(count / columns)
    figure = new_figure(max(3.1 * columns + 0.4, 7), 4.6 if count == 1 else 2.5 * rows + 0.7)
    grid = np.ravel(figure.subplots(rows, columns, squeeze=False))
    for axes in grid[count:]:
        axes.remove()
    for axes in grid[:count]:
        axes.grid(color="#e4e4e4", linewidth=0.6)
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, list(grid[:count])
