"""A site's horizon under the sun's paths."""

from __future__ import annotations

import math
from typing import Unpack

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from solargrid._errors import InputError
from solargrid._fields.terrain import Terrain, elevation_field
from solargrid._languages import Language, language_named
from solargrid._messages import phrase, serious, warn
from solargrid._messages.common import month_name
from solargrid._planning.land.dem import WHICH_DEM
from solargrid._planning.sites import read_places, site_labels
from solargrid._plot.style import INK, MUTED, label, localise, new_figure, plain
from solargrid._shade.horizons import site_horizon
from solargrid._tables import Reading
from solargrid._types import RasterSource, TableSource
from solargrid.radiation._geometry import declination

_MOST = 12
_DAYS = {6: (172, "#d95f02"), 3: (81, "#b8860b"), 12: (355, "#1f6fb4")}  # by month: the day, and its colour
_COMPASS = (phrase("North"), phrase("East"), phrase("South"), phrase("West"))


def plot_horizon(
    at: TableSource, dem: RasterSource, *, language: str = "en", **reading: Unpack[Reading]
) -> Figure:
    """Draw the terrain's horizon at each site, under the sun's paths at the solstices and the equinox.

    Parameters
    ----------
    at, **reading
        The sites, as for `sites`, whose result will do too. The first twelve are drawn.
    dem
        An elevation raster that reaches well beyond them.
    language
        ``en``, ``ar`` or ``fa``.
    """
    if not isinstance(terrain := elevation_field(dem), Terrain):
        raise InputError(f"A horizon needs a DEM. {WHICH_DEM}")
    if isinstance(at, pd.DataFrame) and "nearest_station_km" in at:
        at = at[["station", "name", "lat", "lon"]].drop_duplicates()
    return horizon_figure(read_places(at, **reading), terrain, language)


def horizon_figure(places: pd.DataFrame, dem: Terrain, language: str) -> Figure:
    words = language_named(language)
    places = places[dem.has_data(places["lat"], places["lon"])]
    if places.empty:
        raise InputError(f"{dem.name} has no heights at any of the sites, so there is no horizon to draw.")
    if len(places) > _MOST:
        fact = phrase("The plot shows the first {shown} of {count:,} sites.", shown=_MOST, count=len(places))
        warn(serious("sites-not-drawn", fact))
        places = places.head(_MOST)
    columns = 1 if len(places) < 3 else 2
    rows = math.ceil(len(places) / columns)
    figure = new_figure(7 if columns == 1 else 11, 0.8 + 2.9 * rows)
    for index, (name, site) in enumerate(zip(site_labels(places), places.itertuples(), strict=True)):
        axes = figure.add_subplot(rows, columns, index + 1)
        _draw(axes, dem, site.lat, site.lon, words)
        axes.set_title(plain(name, site.station), color=INK, fontsize=11)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    figure.supylabel(label(words, phrase("Degrees above the horizontal")), fontsize=10)
    figure.suptitle(
        label(words, phrase("The horizon and the sun's paths, with a dot for each hour")), color=INK
    )
    return localise(figure, words)


def _draw(axes: Axes, dem: Terrain, lat: float, lon: float, words: Language) -> None:
    """The side that faces the equator is in the middle."""
    left = 0 if lat >= 0 else -180
    azimuths = left + np.arange(361)
    horizon = np.degrees(np.arctan(site_horizon(dem, lat, lon, np.radians(azimuths))))
    for month, (day, colour) in _DAYS.items():
        azimuth, height = _path(lat, day)
        azimuth = (azimuth - left) % 360 + left
        azimuth[1:][np.abs(np.diff(azimuth)) > 90] = (
            np.nan
        )  # where it leaves by one edge and returns by the other
        name = label(words, phrase("21 {month}", month=month_name(month)))
        axes.plot(azimuth, height, color=colour, marker="o", markersize=3, markevery=60, label=name)
    axes.fill_between(
        azimuths, horizon, color=MUTED, alpha=0.7, lw=0, zorder=3, label=label(words, phrase("Terrain"))
    )
    ticks = left + np.arange(0, 361, 90)
    axes.set_xticks(ticks, [label(words, _COMPASS[tick // 90 % 4]) for tick in ticks])
    axes.set(xlim=(left, left + 360), ylim=(0, 90), yticks=range(0, 91, 15))
    axes.grid(color="#dddddd", lw=0.6)


def _path(lat: float, day: int) -> tuple[np.ndarray, np.ndarray]:
    """The sun's azimuth and elevation in degrees, for each minute of solar time."""
    phi, delta, angle = np.radians(lat), declination(day), np.linspace(-np.pi, np.pi, 1441)
    up = np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.cos(angle)
    north = np.cos(phi) * np.sin(delta) - np.sin(phi) * np.cos(delta) * np.cos(angle)
    return np.degrees(np.arctan2(-np.cos(delta) * np.sin(angle), north)), np.degrees(
        np.arcsin(up.clip(-1, 1))
    )
