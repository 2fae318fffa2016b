"""One page on a cross-validation: predicted against observed, the errors on a map, and the variograms."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from solargrid._atlas.fitting.describe import METHOD_NAMES
from solargrid._languages import Language, language_named
from solargrid._messages import Phrase, phrase
from solargrid._plot.maps.basemap import Basemap, fractions, titled_figure
from solargrid._plot.maps.quantities import unit_name
from solargrid._plot.style import INK, label, localise
from solargrid._regions.region import resolve_region
from solargrid._units import KWH

if TYPE_CHECKING:
    from solargrid._atlas.validation.result import Validation

_TRUTHS = {
    "measured": phrase("Scored against measured radiation."),
    "estimated": phrase("Scored against estimates, whose own error is left out."),
    "doubtful": phrase("The stations' values are implausible: this shows only how well they agree."),
}
_PARTS = {"annual": phrase("annual"), "seasonal": phrase("seasonal")}
_BLUE, _RED = "#0072B2", "#D55E00"
_SIDE = 2.75  # inches


def plot_validation(validation: Validation, *, language: str = "en") -> Figure:
    """Draw the result of `validate`, in ``en``, ``ar`` or ``fa``. Save it with ``.savefig(path)``."""
    words, scheme = language_named(language), validation.summary["scheme"].iloc[0]
    title = phrase(
        "{method} at hidden stations ({scheme})",
        method=METHOD_NAMES[validation.method],
        scheme=_scheme(scheme),
    )
    truth = _TRUTHS[validation.truth]
    figure = titled_figure(6.9, label(words, title), label(words, truth), words, 0.65, 4.2 + _SIDE)
    predictions = validation.predictions
    chosen = predictions[(predictions["scheme"] == scheme) & (predictions["method"] == validation.method)]
    _scatter(_panel(figure, 0.65, 3.35, _SIDE), chosen, words)
    _error_map(figure, validation.by_station, words)
    for left, (part, table) in zip((0.65, 4.2), validation.variograms.groupby("part"), strict=False):
        _variogram(_panel(figure, left, 0.55, 1.9), str(part), table, words)
    return localise(figure, words)


def _scheme(name: str) -> Phrase:
    if name == "leave-one-out":
        return phrase("leave-one-out")
    folds = name.removesuffix("-fold")
    return phrase("{folds}-fold", folds=int(folds)) if folds.isdigit() else phrase("{text}", text=name)


def _panel(figure: Figure, left: float, bottom: float, height: float) -> Axes:
    axes = figure.add_axes(fractions(figure, (left, bottom, _SIDE, height)))
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _scatter(axes: Axes, predictions: pd.DataFrame, words: Language) -> None:
    annual = predictions["month"] == 0
    months, years, unit = phrase("Months"), phrase("Annual means"), unit_name(KWH.label)
    for rows, size, colour, name in ((~annual, 7, _BLUE, months), (annual, 13, _RED, years)):
        if rows.any():
            x, y = predictions.loc[rows, ["observed", "predicted"]].to_numpy().T
            axes.scatter(x, y, s=size, c=colour, alpha=0.6, linewidths=0, label=label(words, name))
    values = predictions[["observed", "predicted"]].to_numpy()
    limits = values.min() - 0.2, values.max() + 0.2
    axes.plot(limits, limits, color=INK, linewidth=0.6)
    axes.set(xlim=limits, ylim=limits)
    axes.set_xlabel(label(words, phrase("At the station, {unit}", unit=unit)), size=8)
    axes.set_ylabel(label(words, phrase("Predicted without it, {unit}", unit=unit)), size=8)
    axes.legend(fontsize=8, frameon=False, loc="upper left")


def _error_map(figure: Figure, stations: pd.DataFrame, words: Language) -> None:
    lat, lon, bias = (stations[name].to_numpy(float) for name in ("lat", "lon", "bias_pct"))
    basemap = Basemap(resolve_region(None, lat, lon), words)
    basemap.outline = basemap.path([])  # the region only sets the frame
    width = min(_SIDE, 2.3 / basemap.aspect)
    height = width * basemap.aspect
    axes = basemap.add_axes(
        figure, (4.2 + (_SIDE - width) / 2, 3.8 + (2.3 - height) / 2, width, height), small=True
    )
    reach = max(np.percentile(np.abs(bias), 95), 1)
    style = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach, "edgecolors": INK, "linewidths": 0.3}
    dots = axes.scatter(*basemap.xy(lon, lat), s=26 if len(lat) < 200 else 6, c=bias, zorder=6, **style)
    place = figure.add_axes(fractions(figure, (4.4, 3.35, _SIDE - 0.4, 0.1)))
    bar = figure.colorbar(dots, place, orientation="horizontal", extend="both")
    bar.set_label(label(words, phrase("Mean difference, % (red: predicted higher)")), size=8)
    place.tick_params(labelsize=8)


def _variogram(axes: Axes, part: str, table: pd.DataFrame, words: Language) -> None:
    model, pairs = label(words, phrase("Fitted model")), label(words, phrase("Pairs of stations"))
    title = phrase("Variogram about the first guess: {part}", part=_PARTS.get(part, part))
    axes.plot(table["distance_km"], 1e4 * table["model"], color=INK, linewidth=1, label=model)
    axes.scatter(table["distance_km"], 1e4 * table["empirical"], s=16, c=_BLUE, label=pairs)
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.set_title(label(words, title), size=8.5)
    axes.set_xlabel(label(words, phrase("Distance, height included, km")), size=8)
    axes.set_ylabel(label(words, phrase("Semivariance of clearness × 10⁴")), size=8)
    axes.legend(fontsize=8, frameon=False)
