"""Each year of a record against the typical year, month by month."""

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from solargrid._plot.style import INK, MUTED, new_figure, plain
from solargrid._tmy.hours.variables import RADIATION, VARIABLES
from solargrid._units import KWH, MONTH_NAMES, MONTHS, WATT

_PANELS = ("ghi", "dhi", "dni", "temp", "rh", "wind")


def plot_years(year: xr.Dataset) -> Figure:
    """One panel for each main variable that the record has, and for derived beam and diffuse."""
    names = [name for name in _PANELS if np.isfinite(year.get(f"{name}_long_term", np.nan)).any()]
    rows = (len(names) + 1) // 2
    figure = new_figure(10, 1.2 + 2.9 * rows)
    for place, name in enumerate(names, start=1):
        axes = figure.add_subplot(rows, 2, place)
        _panel(axes, year, name)
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=min(len(labels), 9), frameon=False)
    station = plain(year.attrs["station"], "the station")
    figure.suptitle(f"Monthly means at {station}: each year and the typical year ({year.attrs['method']})")
    return figure


def _panel(axes: Axes, year: xr.Dataset, name: str) -> None:
    scale, unit = (WATT.per_kwh, KWH.label) if name in RADIATION else (1, VARIABLES[name].unit)
    years = year["year"].to_numpy()
    # In order of time, so that a drifting sensor shows as a drift of colour.
    colours = colormaps["turbo"](np.linspace(0.08, 0.92, len(years)))
    for label, means, colour in zip(years, year[f"{name}_by_year"].to_numpy(), colours, strict=True):
        axes.plot(MONTHS, means / scale, ".-", color=colour, linewidth=0.8, markersize=3, label=str(label))
    axes.plot(MONTHS, year[f"{name}_long_term"] / scale, "--", color=MUTED, linewidth=1.6, label="Mean")
    axes.plot(MONTHS, year[f"{name}_typical"] / scale, "o-", color=INK, markersize=4, lw=2, label="Typical")
    axes.set_xticks(MONTHS, [month[:3] for month in MONTH_NAMES], fontsize=8)
    axes.set_title(year[f"{name}_long_term"].attrs["long_name"].partition(",")[0], loc="left", fontsize=11)
    axes.set_ylabel(unit)
    if name in (*RADIATION, "wind"):
        axes.set_ylim(bottom=0)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
