"""A map of zones coloured by their mean radiation, numbered by rank, with the ranking underneath."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from solargrid._errors import InputError
from solargrid._languages import Language, language_named
from solargrid._languages.language import END
from solargrid._messages import Phrase, phrase
from solargrid._planning.zones import WHOLE_PCT, zones
from solargrid._plot.maps.basemap import WIDTH, Basemap, draw
from solargrid._plot.maps.isolines import Scale, scale_for
from solargrid._plot.maps.pages import adopt, basemap_on, colour_bar, subtitle
from solargrid._plot.maps.quantities import Quantity, quantity_named
from solargrid._plot.style import INK, MUTED, font_families, heading, label, localise, localise_axes, plain
from solargrid._regions.region import Region
from solargrid._types import Units
from solargrid._units import MONTH_NAMES, UNITS, radiation_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from matplotlib.figure import Figure

# The map that a column sums up, and its unit.
_KNOWN = {
    "pvout_mean_kwh_kwp_day": ("pvout_annual", "kWh/kWp/day"),
    "potential_twh_year": ("potential_twh_year", "TWh/year"),
    "potential_gw": ("potential_gw", "GW"),
    "usable_km2": ("usable_km2", "km²"),
}
_LISTED, _COLUMNS = 36, 3
_SIZE = 7.5  # points
_LINE = 0.155  # inches
_APART = 0.17  # inches between the centres of two labels


def plot_zones(
    table: gpd.GeoDataFrame | xr.Dataset,
    variable: str | None = None,
    month: int | None = None,
    *,
    ax: Axes | None = None,
    title: str | None = None,
    levels: int | Sequence[float] | np.ndarray | None = None,
    cmap: str | Colormap | None = None,
    units: Units | None = None,
    language: str = "en",
) -> Figure:
    """Draw zones coloured by their value and numbered by rank, with the ranking underneath.

    Parameters
    ----------
    table
        What ``zones`` returns, or some of its rows; or an atlas, for its provinces. Zones without a value
        are left off.
    variable
        The column to show and rank by, such as ``potential_twh_year``. By default, the mean radiation.
    month
        1 to 12: the mean radiation of this month.
    ax
        Matplotlib or Cartopy axes to draw in. They get the numbered map, without the list of names.
    title
        In place of the column's name.
    levels
        Colour in classes: about how many, or their bounds.
    cmap
        A Matplotlib colour map, or its name.
    units
        ``kwh``, ``mj`` or ``w``, for radiation. By default, the table's.
    language
        ``en``, ``ar`` or ``fa``.

    Returns
    -------
    The figure. It shows itself in Jupyter; save it with ``.savefig(path)``.
    """
    words = language_named(language)
    if isinstance(table, xr.Dataset):
        table = zones(table, layers=None if variable else ())
    shown, quantity = _ranked(table, variable, month, units)
    values, shapes = shown["value"].to_numpy(), _side_by_side(shown["geometry"].to_numpy())
    region, scale = Region("", shapely.union_all(shapes)), _scale(values, quantity, levels, cmap)
    if title is None:
        title = heading(words, phrase("{title} by zone", title=quantity.title(month=month)))
    if ax is None:
        base, lines = Basemap(region, words), -(-min(len(shown), _LISTED) // _COLUMNS)
        remarks = subtitle(words, _remarks(shown, quantity))
        figure, axes, bar = base.figure(title, remarks, footer=(lines + 1.5) * _LINE)
        colour_bar(bar, scale, words)
        _list(figure, shown, quantity.places, lines, words)
    else:
        axes, base = ax, basemap_on(ax, region, words)
        figure, _ = adopt(axes, base, title, scale)
    fills, edge = scale.mappable.to_rgba(values), 0.5 if len(shown) < 100 else 0.15
    for index in np.argsort(-shapely.area(shapes)):  # small zones on top of large ones
        # Above the bundled provinces' lines, which would pass for zones.
        outline = base.path(shapes[index])
        draw(axes, outline, facecolor=fills[index], edgecolor=INK, linewidth=edge, zorder=4.5)
    _number(axes, base, shapes[:_LISTED], list(shown["rank"][:_LISTED]))
    localise_axes(axes, words)
    return localise(figure, words) if ax is None else figure


def _ranked(
    table: gpd.GeoDataFrame, variable: str | None, month: int | None, units: str | None
) -> tuple[pd.DataFrame, Quantity]:
    """The zones to draw, first to last, with a ``value`` and, for radiation, an ``error`` to show."""
    columns = set(table.columns) if isinstance(table, gpd.GeoDataFrame) else set()
    stored = next((unit for unit in UNITS.values() if f"ghi_mean_{unit.suffix}" in columns), None)
    if stored is None or not {"rank", "name", "covered_pct"} <= columns:
        raise InputError("plot_zones needs ranked zones. Pass what zones returns, with all its columns.")
    mean, unit = f"ghi_mean_{stored.suffix}", radiation_unit(units) if units else stored
    column = variable or mean
    if month is not None and month not in range(1, 13):
        raise InputError(f"month is a number from 1 to 12, not {month!r}.")
    if "month" in columns:
        if month is None:
            raise InputError("This table has a row for each month. Give month, or leave monthly=True out.")
        table = table[table["month"] == month]
    elif month is not None:
        of_month = f"ghi_{MONTH_NAMES[int(month) - 1][:3].lower()}_{stored.suffix}"
        if column != mean or of_month not in columns:
            raise InputError(f"The table has no monthly values of {column}. Leave month out.")
        column = of_month
    if column not in (numeric := list(table.select_dtypes("number"))):
        raise InputError(f"The table has no numbers called {column!r}. Choose from {', '.join(numeric)}.")
    name, unit_label = _KNOWN.get(column, (column, ""))
    factor = 1.0
    if column.endswith(stored.suffix):
        name = "ghi" if variable in (None, mean) else column.removesuffix(f"_{stored.suffix}")
        unit_label, factor = unit.label, unit.per_kwh / stored.per_kwh
    shown = pd.DataFrame(table).assign(value=table[column].astype(float) * factor).dropna(subset="value")
    if shown.empty:
        raise InputError(f"No zone has a value of {column}, so there is nothing to draw.")
    if column != mean:
        shown["rank"] = shown["value"].rank(method="min", ascending=False).astype(int)
    elif (error := f"ghi_stderr_{stored.suffix}") in shown:
        shown["error"] = shown[error] * factor
    return shown.sort_values("rank", kind="stable"), quantity_named(name, name, unit_label)


def _scale(
    values: np.ndarray,
    quantity: Quantity,
    levels: int | Sequence[float] | np.ndarray | None,
    cmap: str | Colormap | None,
) -> Scale:
    scale = scale_for(values[None], quantity, levels=levels, cmap=cmap)
    if levels is None:
        return scale
    bounds, colours = np.union1d(scale.levels, scale.limits), scale.mappable.cmap
    norm = BoundaryNorm(bounds, max(colours.N, len(bounds) + 1), extend=scale.beyond)
    return replace(scale, mappable=ScalarMappable(norm, colours.resampled(norm.Ncmap)))


def _remarks(shown: pd.DataFrame, quantity: Quantity) -> list[Phrase]:
    remarks = [phrase("Area-weighted, numbered by rank") if quantity.is_mean else phrase("Numbered by rank")]
    if "error" in shown:
        error = shown["error"].median()
        typical = phrase(
            "Typical standard error of the map: {error:.2f} {unit}", error=error, unit=quantity.unit
        )
        remarks.append(typical)
    return remarks


def _side_by_side(shapes: np.ndarray) -> np.ndarray:
    """Where zones lie on both sides of the date line, carry the western parts past 180."""

    def turned(shape: shapely.Geometry) -> shapely.Geometry:
        parts = shapely.get_parts(shape)
        west = shapely.bounds(parts)[:, 2] <= 0
        parts[west] = shapely.transform(parts[west], lambda points: points + np.array([360, 0]))
        return shapely.union_all(parts)

    def width(shapes: np.ndarray) -> float:
        return np.ptp(shapely.total_bounds(shapes)[::2])

    if width(shapes) <= 180:
        return shapes
    moved = np.array([turned(shape) for shape in shapes])
    return moved if width(moved) < width(shapes) - 60 else shapes


def _number(axes: Axes, basemap: Basemap, shapes: np.ndarray, ranks: list[int]) -> None:
    """Put each rank in its zone, or beside it on a leader where the zone is tiny or the place is taken."""
    left, right, bottom, top = basemap.extent
    inches = np.array(axes.bbox.size) / axes.figure.dpi / [right - left, top - bottom]
    turns = np.exp(2j * np.pi * (np.arange(8) + 1) / 8)
    offsets = np.concatenate([[0], *(turns * _APART * ring for ring in (1.2, 2.2, 3.2))])
    taken: list[complex] = []
    for index in np.argsort(-shapely.area(shapes)):
        main = max(shapely.get_parts(shapes[index]), key=lambda part: part.area)
        point = np.ravel(basemap.xy(*shapely.maximum_inscribed_circle(main).coords[0]))
        size = np.ptp(np.array(basemap.xy(*np.reshape(main.bounds, (2, 2)).T)), axis=1) * inches
        at = complex(*(point * inches))
        options = offsets[1:] if size.max() < _APART else offsets
        offset = next((o for o in options if all(abs(at + o - other) >= _APART for other in taken)), 0j)
        taken.append(at + offset)
        leader = {"arrowstyle": "-", "linewidth": 0.5, "color": INK, "shrinkA": 0, "shrinkB": 0}
        axes.annotate(
            basemap.words.number(ranks[index]), (point[0], point[1]), (72 * offset.real, 72 * offset.imag),
            textcoords="offset points", ha="center", va="center", size=6.5, color=INK, zorder=6,
            bbox={"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.9},
            arrowprops=leader if offset else None,
        )  # fmt: skip


def _list(figure: Figure, shown: pd.DataFrame, places: int, lines: int, words: Language) -> None:
    height, width = figure.get_size_inches()[1], (WIDTH - 0.9) / _COLUMNS
    start, end = ("right", "left") if words.is_rtl else ("left", "right")

    def write(x: float, line: float, text: str, **style: str) -> None:
        across = 1 - x / WIDTH if words.is_rtl else x / WIDTH
        style = {"color": INK, "ha": start, **style}
        figure.text(across, (lines + 0.9 - line) * _LINE / height, text, style, size=_SIZE)

    listed = shown.head(_LISTED).to_dict("records")
    numbers = [words.number(zone["value"], f",.{places}f") for zone in listed]
    room = 0.16 + 0.075 * max(4, *map(len, numbers))
    for index, (zone, number) in enumerate(zip(listed, numbers, strict=True)):
        x, line = 0.55 + index // lines * width, index % lines
        write(x + 0.1, line, words.number(zone["rank"]), ha=end)
        # The value goes before the name: after a short one it would seem to belong to the next column.
        write(x + room, line, number, ha=end, weight="bold")
        name = words.place(str(zone["name"]), zone.get("country", ""))
        mark = "*" * (zone["covered_pct"] < WHOLE_PCT)
        write(x + room + 0.07, line, words.directed(_shortened(name, width - room - 0.22) + mark).rstrip(END))
    notes = [phrase("The first {some} of {all:,} zones.", some=_LISTED, all=len(shown))] * (
        len(shown) > _LISTED
    )
    if any(zone["covered_pct"] < WHOLE_PCT for zone in listed):
        notes.append(phrase("* Only partly in the atlas, and judged by that part."))
    write(0.55, lines + 0.2, label(words, *notes), color=MUTED)


def _shortened(name: str, inches: float) -> str:
    font, text = FontProperties(family=font_families(), size=_SIZE), plain(name)
    for length in range(min(len(name), 60), 0, -1):
        if text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] <= 72 * inches:
            break
        text = plain(f"{name[: length - 1].rstrip()}…")
    return text
