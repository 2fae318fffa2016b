"""A map of zones coloured by their mean radiation, numbered by rank, with the ranking underneath."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from solargrid._errors import InputError
from solargrid._planning.zones import WHOLE_PCT
from solargrid._plot import scales
from solargrid._plot.maps.basemap import WIDTH, Basemap, draw
from solargrid._plot.style import INK, MUTED, plain
from solargrid._regions.region import Region
from solargrid._units import UNITS

if TYPE_CHECKING:
    import geopandas as gpd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LISTED, _COLUMNS = 36, 3
_SIZE = 7.5  # points
_LINE = 0.155  # inches
_APART = 0.17  # inches between the centres of two labels


def plot_zones(table: gpd.GeoDataFrame) -> Figure:
    """Map the table that ``zones`` returns, or some of its rows. Zones without a rank are left off."""
    unit = next((unit for unit in UNITS.values() if f"ghi_mean_{unit.suffix}" in table), None)
    if unit is None or "month" in table or table["rank"].isna().all():
        raise InputError("plot_zones needs ranked zones. Pass what zones returns without monthly=True.")
    table = table[table["rank"].notna()]
    means, shapes = table[f"ghi_mean_{unit.suffix}"].to_numpy(), _side_by_side(table.geometry.to_numpy())
    basemap = Basemap(Region("", shapely.union_all(shapes)))
    partial = table["covered_pct"].to_numpy() < WHOLE_PCT
    lines = -(-min(len(table), _LISTED) // _COLUMNS)
    subtitle = f"Area-weighted, numbered by rank. Typical standard error of the map: {{:.2f}} {unit.label}"
    figure, axes, bar = basemap.figure(
        "Annual mean global horizontal irradiation by zone",
        subtitle.format(table[f"ghi_stderr_{unit.suffix}"].median()),
        footer=(lines + 1.5) * _LINE,
    )
    colours = ScalarMappable(
        Normalize(*scales.colour_limits(means.min(), means.max())),
        LinearSegmentedColormap.from_list("radiation", scales.RADIATION),
    )
    fills, edge = colours.to_rgba(means), 0.5 if len(table) < 100 else 0.15
    for index in np.argsort(-shapely.area(shapes)):  # small zones on top of large ones
        # Above the bundled provinces' lines, which would pass for zones.
        draw(
            axes,
            basemap.path(shapes[index]),
            facecolor=fills[index],
            edgecolor=INK,
            linewidth=edge,
            zorder=4.5,
        )
    figure.colorbar(colours, cax=bar).set_label(unit.label, size=8)
    bar.tick_params(labelsize=8)
    _number(axes, basemap, shapes[:_LISTED], list(table["rank"][:_LISTED]))
    _list(figure, table, means, partial, lines)
    return figure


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
    inches = np.array([basemap.width / (right - left), basemap.width * basemap.aspect / (top - bottom)])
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
            str(ranks[index]), (point[0], point[1]), (72 * offset.real, 72 * offset.imag),
            textcoords="offset points", ha="center", va="center", size=6.5, color=INK, zorder=6,
            bbox={"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.9},
            arrowprops=leader if offset else None,
        )  # fmt: skip


def _list(
    figure: Figure, table: gpd.GeoDataFrame, means: np.ndarray, partial: np.ndarray, lines: int
) -> None:
    height, width = figure.get_size_inches()[1], (WIDTH - 0.9) / _COLUMNS

    def write(x: float, line: float, text: str, **style: str) -> None:
        figure.text(
            x / WIDTH, (lines + 0.9 - line) * _LINE / height, text, {"color": INK, **style}, size=_SIZE
        )

    for index, (rank, name) in enumerate(zip(table["rank"][:_LISTED], table["name"], strict=False)):
        x, line = 0.55 + index // lines * width, index % lines
        write(x + 0.1, line, str(rank), ha="right")
        # The value goes before the name: after a short one it would seem to belong to the next column.
        write(x + 0.5, line, f"{means[index]:.{0 if means.max() >= 100 else 2}f}", ha="right", weight="bold")
        write(x + 0.57, line, _shortened(name, width - 0.72) + "*" * int(partial[index]))
    notes = [f"The first {_LISTED} of {len(table):,} zones."] * (len(table) > _LISTED)
    notes += ["* Only partly in the atlas, and judged by that part."] * bool(partial[:_LISTED].any())
    write(0.55, lines + 0.2, " ".join(notes), color=MUTED)


def _shortened(name: str, inches: float) -> str:
    font, text = FontProperties(size=_SIZE), plain(name)
    for length in range(min(len(name), 60), 0, -1):
        if text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] <= 72 * inches:
            break
        text = plain(f"{name[: length - 1].rstrip()}…")
    return text
