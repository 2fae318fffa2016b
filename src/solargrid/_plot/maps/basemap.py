"""Cartopy axes for a region, with land, borders and a graticule from the bundled data.

Geometry is projected and thinned once, then drawn as a few compound paths in the axes' own coordinates.
Cartopy's features would download data, and its gridliner takes longer than all the rest of a map.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

import cartopy.crs as ccrs
import numpy as np
import shapely
from cartopy.mpl.geoaxes import GeoAxes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from solargrid._errors import InputError
from solargrid._languages import ENGLISH, Language
from solargrid._plot.style import INK, font_families, new_figure
from solargrid._regions.borders import countries, provinces
from solargrid._regions.globe import cut
from solargrid._regions.projection import central_meridian

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from solargrid._regions.region import Region

WIDTH = 7.2  # inches: a journal's full page width
SEA, LAND = "#e9f0f5", "#f3f1ec"
_WORLD_SPAN = 200  # degrees of longitude from which a world projection is used


class Basemap:
    """The frame of every map of one region. Data are drawn at z-order 2 to 3, under the borders."""

    def __init__(self, region: Region, words: Language = ENGLISH, *, in_degrees: bool = False) -> None:
        """``in_degrees`` is for ordinary axes, whose x and y are to be longitude and latitude."""
        west, _, east, _ = region.bounds
        self.words, self._centre = words, (west + east) / 2
        self.is_world = east - west > _WORLD_SPAN and not in_degrees
        self._origin = 0.0 if in_degrees else self._centre
        self._frame(region)
        left, right, bottom, top = self.extent
        self.aspect = (top - bottom) * self.stretch / (right - left)  # height over width
        self.width = min(5.75, 6.2 / self.aspect)  # inches, of a map that has the page to itself
        self.outline = self.path(region.geometry)
        # A coast of fjords and islands needs a finer pen, or it hides the colours.
        turns = region.geometry.length / region.geometry.convex_hull.length
        self._weight = 0.35 if east - west > _WORLD_SPAN else float(np.clip(2 / turns, 0.4, 1))
        self._land = self.path(countries(self.bounds).geometry.to_numpy())
        small = east - west < 60
        self._provinces = self.path(provinces(region.geometry).geometry.to_numpy() if small else [])

    def _frame(self, region: Region) -> None:
        """Set ``bounds`` in degrees, ``extent`` in the axes' coordinates, and the ``stretch`` of y."""
        if self.is_world:
            self.bounds = (self._centre - 180, -90.0, self._centre + 180, 90.0)
            self.projection, self.stretch = ccrs.Robinson(central_longitude=self._centre), 1.0
            self.extent = (*self.projection.x_limits, *self.projection.y_limits)
        else:
            # Equirectangular, true to scale at the middle latitude.
            self.stretch = 1 / max(np.cos(np.radians(sum(region.bounds[1::2]) / 2)), 0.2)
            self.bounds = west, south, east, north = _padded(region.bounds, self.stretch)
            self.projection = ccrs.PlateCarree(central_longitude=self._origin)
            self.extent = (west - self._origin, east - self._origin, south, north)

    def xy(self, lon: ArrayLike, lat: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Axes coordinates of points, in any longitude convention."""
        lon, lat = np.asarray(lon, float) - self._centre, np.asarray(lat, float)
        lon = np.where(np.abs(lon) > 180 + 1e-9, (lon + 180) % 360 - 180, lon)
        if not self.is_world:
            return lon + self._centre - self._origin, lat
        lon = np.clip(lon, -179.9999, 179.9999) + self._centre  # stay on this side of the seam
        points = self.projection.transform_points(self.projection.as_geodetic(), lon, lat)
        return points[..., 0].reshape(lat.shape), points[..., 1].reshape(lat.shape)

    def lonlat(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The inverse of ``xy`` on the grid of ``x`` by ``y``; NaN off the globe."""
        lat = np.broadcast_to(y[:, None], (len(y), len(x)))
        if not self.is_world:
            return np.broadcast_to(x + self._origin, lat.shape), lat
        # Parallels are straight and evenly divided, so one meridian gives the whole inverse.
        parallels = np.linspace(-90, 90, 721)
        edge, heights = self.xy(np.full(721, self._centre + 180), parallels)
        lon = 180 * x / np.interp(y, heights, edge)[:, None]
        return np.where(np.abs(lon) <= 180, lon + self._centre, np.nan), np.interp(lat, heights, parallels)

    def path(self, geometry: shapely.Geometry | ArrayLike) -> Path:
        """One or many lon/lat polygons as one path, cut to the frame and thinned to what can be seen."""
        west, south, east, north = self.bounds
        parts = shapely.get_parts(shapely.get_parts(geometry))
        parts = parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]
        margin, detail = (0 if self.is_world else 0.01) * (east - west), (east - west) / 3000
        pieces = []
        for turn in (-360, 0, 360):
            box = (west + turn - margin, south - margin, east + turn + margin, north + margin)
            cut = shapely.get_parts(shapely.clip_by_rect(parts, *box))
            pieces.append(shapely.transform(cut, lambda points, turn=turn: points - [turn, 0]))
        polygons = shapely.simplify(np.concatenate(pieces), detail, preserve_topology=False)
        if not isinstance(self.projection, ccrs.PlateCarree):  # straight edges become curves
            polygons = shapely.segmentize(polygons, (east - west) / 180)
        rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(polygons)))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        codes = np.where(np.diff(ring, prepend=-1) > 0, Path.MOVETO, Path.LINETO)
        return Path(np.column_stack(self.xy(*points.T)), codes) if len(points) else Path(np.empty((0, 2)))

    def figure(self, title: str, subtitle: str = "", *, footer: float = 0.0) -> tuple[Figure, GeoAxes, Axes]:
        """A page with one map and axes for its colour bar. ``footer`` is inches left free underneath."""
        width, height = self.width, self.width * self.aspect
        bottom, left = 0.35 + footer, 0.55 + (5.75 - width) / 2
        figure = titled_figure(bottom + height + 0.6, title, subtitle, self.words, left, left + width)
        axes = self.add_axes(figure, (left, bottom, width, height))
        bar_height = min(height, 3.6)
        bar = (left + width + 0.13, bottom + (height - bar_height) / 2, 0.13, bar_height)
        return figure, axes, figure.add_axes(fractions(figure, bar))

    def add_axes(
        self,
        figure: Figure,
        inches: tuple[float, float, float, float],
        *,
        small: bool = False,
        labels: tuple[bool, bool] = (True, True),
    ) -> GeoAxes:
        """A map at (left, bottom, width, height). ``labels`` is for longitudes and latitudes."""
        axes = GeoAxes(figure, fractions(figure, inches), projection=self.projection)
        figure.add_axes(axes)
        axes.set(xlim=self.extent[:2], ylim=self.extent[2:], aspect="auto", autoscale_on=False)
        axes.set_title("", y=1)  # a fixed position spares a measuring pass
        self.furnish(axes, inches[2], small=small, labels=labels)
        return axes

    def furnish(
        self, axes: Axes, width: float, *, small: bool, labels: tuple[bool, bool] = (True, True)
    ) -> None:
        """Sea, land, borders and graticule, on axes ``width`` inches wide."""
        axes.set(facecolor=SEA, xticks=[], yticks=[])
        axes.spines[:].set(linewidth=0.6, edgecolor=INK)
        draw(axes, self._land, facecolor=LAND, zorder=1)
        if not small:
            # Broad and faint, so that they are not taken for isolines.
            lines = draw(axes, self._provinces, edgecolor="white", linewidth=1.1, alpha=0.27, zorder=2.5)
            lines.set_clip_path(self.outline, axes.transData)
        weight = self._weight * (0.6 if small else 1.0)
        draw(axes, self._land, edgecolor="#8a8a8a", linewidth=0.45 * weight, zorder=4)
        draw(axes, self.outline, edgecolor=INK, linewidth=0.7 * weight, zorder=4)
        self._graticule(axes, width, 6 if small else 8, labels)

    def _graticule(self, axes: Axes, width: float, size: float, labels: tuple[bool, bool]) -> None:
        west, south, east, north = self.bounds
        meridians = _ticks(west, east, min(width / 0.55, 7))
        parallels = _ticks(south, north, min(width * self.aspect / 0.35, 7))
        if self.is_world and width < 3:
            meridians, labels = _ticks(west, east, 4), (False, False)
        along = np.linspace(0, 1, 60 if self.is_world else 2)
        lines = [self.xy(lon + 0 * along, south + (north - south) * along) for lon in meridians]
        lines += [self.xy(west + (east - west) * along, lat + 0 * along) for lat in parallels]
        net = Path.make_compound_path(*(Path(np.column_stack(line)) for line in lines))
        draw(axes, net, edgecolor="#555555", linewidth=0.25, alpha=0.4, zorder=4)
        style: dict[str, Any] = {"size": size, "color": INK}
        style |= {"textcoords": "offset points", "annotation_clip": False}
        for lon in meridians if labels[0] else ():
            text = self._degrees(lon, "EW")
            axes.annotate(text, self.xy(lon, south), (0, -3), ha="center", va="top", **style)
        for lat in parallels if labels[1] else ():
            gap = -3 - (abs(lat) / 12 if self.is_world else 0)
            axes.annotate(
                self._degrees(lat, "NS"), self.xy(west, lat), (gap, 0), ha="right", va="center", **style
            )

    def _degrees(self, value: float, hemispheres: str) -> str:
        value = round((float(value) + 180) % 360 - 180, 6)
        number = self.words.digits(f"{abs(value):.9g}")
        return f"{number}°{'' if abs(value) in (0, 180) else hemispheres[value < 0]}"


class ProjectedBasemap(Basemap):
    """The same, in a projection of the user's choice."""

    def __init__(self, region: Region, words: Language, projection: ccrs.Projection) -> None:
        self.projection = projection
        super().__init__(region, words, in_degrees=True)

    def _frame(self, region: Region) -> None:
        x, y = self.xy(*shapely.get_coordinates(shapely.segmentize(self._untorn(region.geometry), 1)).T)
        if not (seen := np.isfinite(x)).any():
            raise InputError("The projection of ax cannot show this region. Choose one made for the area.")
        x, y = x[seen], y[seen]
        margin = 0.04 * max(np.ptp(x), np.ptp(y))
        self.stretch = 1.0
        self.extent = (
            *np.clip([x.min() - margin, x.max() + margin], *self.projection.x_limits),
            *np.clip([y.min() - margin, y.max() + margin], *self.projection.y_limits),
        )
        left, right, bottom, top = self.extent
        lon, lat = self.lonlat(np.linspace(left, right, 41), np.linspace(bottom, top, 41))
        lon = (lon - self._centre + 180) % 360 - 180 + self._centre
        west, south, east, north = region.bounds
        self.bounds = (
            np.nanmin([west, *lon.flat]), np.nanmin([south, *lat.flat]),
            np.nanmax([east, *lon.flat]), np.nanmax([north, *lat.flat]),
        )  # fmt: skip

    def xy(self, lon: ArrayLike, lat: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return _transformed(self.projection.as_geodetic(), self.projection, lon, lat)

    def lonlat(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _transformed(self.projection, self.projection.as_geodetic(), *np.meshgrid(x, y))

    def path(self, geometry: shapely.Geometry | ArrayLike) -> Path:
        return super().path([self._untorn(part) for part in np.ravel(np.asarray(geometry, object))])

    def _untorn(self, shape: shapely.Geometry) -> shapely.Geometry:
        """Cut where the projection is, opposite its central meridian."""
        middle = central_meridian(self.projection)
        return cut(shape, (middle - 179.9999, -90, middle + 179.9999, 90))

    def _graticule(self, axes: Axes, width: float, size: float, labels: tuple[bool, bool]) -> None:
        style = {"size": size, "color": INK}
        cast("GeoAxes", axes).gridlines(
            draw_labels={"bottom": "x", "left": "y"}, x_inline=False, y_inline=False, rotate_labels=False,
            xformatter=FuncFormatter(lambda lon, _: self._degrees(lon, "EW")), xlabel_style=style,
            yformatter=FuncFormatter(lambda lat, _: self._degrees(lat, "NS")), ylabel_style=style,
            color="#555555", linewidth=0.25, alpha=0.4, zorder=4,
        )  # fmt: skip


def _transformed(
    source: ccrs.CRS, target: ccrs.CRS, x: ArrayLike, y: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """NaN where there is no such point."""
    x, y = np.asarray(x, float), np.asarray(y, float)
    points = target.transform_points(source, x.ravel(), y.ravel())[:, :2]
    points[~np.isfinite(points).all(axis=1)] = np.nan
    return points[:, 0].reshape(x.shape), points[:, 1].reshape(x.shape)


def draw(axes: Axes, path: Path, **style: Any) -> PathPatch:
    """Add a path in the axes' coordinates; ``add_patch`` would walk it segment by segment in Python."""
    patch = PathPatch(path, **{"facecolor": "none", "edgecolor": "none", "joinstyle": "round", **style})
    axes.add_artist(patch)
    return patch


def titled_figure(
    height: float, title: str, subtitle: str, words: Language, left: float, right: float
) -> Figure:
    """A page whose top 0.6 inch holds its heading, which starts ``left`` or ``right`` inches across."""
    figure = new_figure(WIDTH, height, layout=None)
    x, side, room = (right, "right", right) if words.is_rtl else (left, "left", WIDTH - left)
    style: dict[str, Any] = {"ha": side, "va": "baseline", "color": INK, "family": font_families()}
    for text in (
        figure.suptitle(title, x=x / WIDTH, y=1 - 0.27 / height, size=11, **style),
        figure.text(x / WIDTH, 1 - 0.47 / height, subtitle, size=8, **style),
    ):
        inches = text.get_window_extent().width / figure.dpi
        text.set_fontsize(float(text.get_fontsize()) * min(1, (room - 0.1) / max(inches, 0.1)))
    return figure


def fractions(figure: Figure, inches: tuple[float, float, float, float]) -> tuple[float, float, float, float]:
    width, height = figure.get_size_inches()
    return inches[0] / width, inches[1] / height, inches[2] / width, inches[3] / height


def _padded(bounds: tuple[float, float, float, float], stretch: float) -> tuple[float, float, float, float]:
    """Add a margin, and widen a frame that would be a sliver."""
    west, south, east, north = bounds
    width, height = east - west, (north - south) * stretch
    margin = 0.08 * max(width, height)
    dx = (max(width + margin, height / 1.6) - width) / 2
    dy = (max(height + margin, width * 0.42) - height) / 2 / stretch
    dx = min(dx, (359 - width) / 2)
    return west - dx, max(south - dy, -90), east + dx, min(north + dy, 90)


def _ticks(low: float, high: float, most: float) -> np.ndarray:
    steps = [1, 1.5, 2, 3, 6, 9, 10] if high - low > 70 else [1, 2, 5, 10]
    ticks = np.asarray(MaxNLocator(max(round(most), 3), steps=steps).tick_values(low, high))
    margin = (high - low) / 100
    return ticks[(ticks > low + margin) & (ticks < high - margin)]
