"""Which station has which years."""

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from solargrid._errors import InputError
from solargrid._plot.style import INK, new_figure, plain
from solargrid._stations.normals.coverage import NOTHING, coverage

_KINDS = {
    "Radiation": "#E69F00",
    "Sunshine": "#56B4E9",
    "Cloud or temperature": "#999999",
    "": "#FFFFFF",
    "Suspect": "#882255",
}
_MOST_NAMED = 200


def plot_coverage(stations: xr.Dataset) -> Figure:
    """One row per station, coloured by the best that each month has."""
    if (found := coverage(stations)) is None:
        raise InputError("The table has no single years to draw. Leave out --plot.")
    count, (first, last) = stations.sizes["station"], found.span
    cells = np.where(found.suspect, NOTHING + 1, found.best).reshape(count, -1)
    figure = new_figure(8, 1.7 + 0.15 * count if count <= _MOST_NAMED else 9)
    axes = figure.subplots()
    axes.imshow(
        cells,
        ListedColormap(list(_KINDS.values())),
        vmin=-0.5,
        vmax=len(_KINDS) - 0.5,
        extent=(first, last + 1, count - 0.5, -0.5),
        aspect="auto",
        interpolation="nearest",
    )
    if count <= _MOST_NAMED:
        ids = stations["station"].to_numpy()
        axes.set_yticks(
            range(count),
            [
                plain(name, id_)[:30]
                for name, id_ in zip(stations.get("name", stations["station"]).to_numpy(), ids, strict=True)
            ],
            size=7.5,
        )
        axes.hlines(np.arange(count - 1) + 0.5, first, last + 1, color="white", linewidth=1.5)
    else:
        axes.set_ylabel(f"{count:,} stations, in the table's order")
    # A year's name stands under its middle.
    years = [
        int(year)
        for year in MaxNLocator(10, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1).tick_values(
            first, last + 1
        )
        if first <= year <= last
    ]
    axes.set_xticks(np.add(years, 0.5), map(str, years), size=8)
    axes.tick_params(axis="y", length=0)
    axes.spines[:].set_visible(False)
    ends = np.clip([found.period.first, found.period.last + 1], first, last + 1)
    lines = axes.vlines(
        ends,
        -0.5,
        count - 0.5,
        color=INK,
        linewidth=1,
        linestyle="--",
        clip_on=False,
        label=f"Period: {found.period}",
    )
    keys = [
        Patch(color=colour, label=name)
        for kind, (name, colour) in enumerate(_KINDS.items())
        if name and (cells == kind).any()
    ]
    figure.legend(handles=[*keys, lines], loc="outside upper center", ncols=5, frameon=False, fontsize=8.5)
    return figure
