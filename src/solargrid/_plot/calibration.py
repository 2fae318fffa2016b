"""The clearness index against a model's predictor, with the fitted and the default line."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from solargrid._languages import Language, language_named
from solargrid._messages import (
    Phrase,
    minor,
    phrase,
    warn,
)
from solargrid._plot.comparison import MOST_PANELS, panel_grid
from solargrid._plot.style import INK, localise, plain
from solargrid._stations.calibration.points import default, design
from solargrid._stations.calibration.result import EQUATIONS, Calibration

_PREDICTORS = {
    "angstrom": phrase("Relative sunshine n/N"),
    "berlyand": phrase("Cloud fraction n"),
    "hargreaves": phrase("{formula}, temperatures in °C", formula="√(Tmax − Tmin)"),
}
_SEASONS = {
    "year": (phrase("Fit"), "#0072B2"),
    "apr-sep": (phrase("Apr-Sep"), "#D55E00"),
    "oct-mar": (phrase("Oct-Mar"), "#0072B2"),
}
_MOST_DOTS = 20_000  # per panel and season; more only blacken it


def plot_calibration(calibration: Calibration, *, language: str = "en") -> Figure:
    """Draw the result of `calibrate`, one panel per group. Save it with ``.savefig(path)``.

    ``language`` is that of the labels, such as ``ar`` or ``fa``.
    """
    words = language_named(language)
    table, points, model = calibration.table, calibration.points, calibration.model
    groups = sorted(set(table["group"]))  # the pooled fit, whose group is blank, comes first
    if len(groups) > MOST_PANELS:
        shown = phrase(
            "The plot shows the first {shown} of {total} fits.", shown=MOST_PANELS, total=len(groups)
        )
        warn(minor("plot-cut-short", shown))
    figure, panels = panel_grid(min(len(groups), MOST_PANELS))
    span = max(1.0, 1.05 * points["x"].max()) if model == "hargreaves" else 1.0
    for axes, group in zip(panels, groups, strict=False):
        own = points[points["group"] == group] if group else points
        _draw(axes, model, own, table[table["group"] == group], span, words)
        if len(groups) > 1:
            name = own["name"].iloc[0] if calibration.by == "station" and "name" in own else group
            axes.set_title(plain(name, group) if group else words.line(phrase("Pooled")), size=10)
    figure.suptitle(EQUATIONS[model], size=11)
    figure.supxlabel(words.line(_PREDICTORS[model]), size=10)
    figure.supylabel(words.line(phrase("Clearness index {formula}", formula="K = H / H0")), size=10)
    return localise(figure, words)


def _draw(
    axes: Axes, model: str, points: pd.DataFrame, fits: pd.DataFrame, span: float, words: Language
) -> None:
    x = np.linspace(0, span, 50)
    offset, columns = design(model, x, points["clear_sky"].mean())
    for fit in fits.to_dict("records"):
        season, colour = _SEASONS[fit["season"]]
        dots = points[points["season"] == fit["season"]]
        dots = dots.sample(min(len(dots), _MOST_DOTS), random_state=0)
        size, alpha = (3, 0.15) if len(dots) > 1000 else (16, 0.6)
        dots = dots[~_suspect(dots)]
        axes.scatter(dots["x"], dots["clearness"], size, colour, alpha=alpha, linewidths=0, rasterized=True)
        coefficients = [fit[name] for name in "ab" if name in fit]
        label = words.line(_with_numbers(season, coefficients))
        axes.plot(x, offset + columns @ coefficients, color=colour, linewidth=1.3, label=label)
    published = default(model).coefficients
    label = words.line(_with_numbers(phrase("Default"), list(published)))
    axes.plot(x, offset + columns @ published, color=INK, linestyle="--", linewidth=1, label=label)
    if len(odd := points[_suspect(points)]):
        label = words.line(phrase("Suspect, but fitted"))
        axes.scatter(odd["x"], odd["clearness"], 10, "#CC3377", marker="x", linewidths=0.6, label=label)
    axes.set(xlim=(-0.02 * span, 1.02 * span), ylim=(0, 1))
    axes.legend(loc="upper right" if model == "berlyand" else "upper left", fontsize=7.5, frameon=False)


def _suspect(points: pd.DataFrame) -> pd.Series:
    return points["ghi_flag"] > 0


def _with_numbers(name: Phrase, coefficients: list[float]) -> Phrase:
    numbers = ", ".join(f"{letter} = {value:.3f}" for letter, value in zip("ab", coefficients, strict=False))
    return phrase("{name}: {numbers}", name=name, numbers=numbers)
