"""What the report's interactive map is given: the maps, the outlines, and what to say of each place.

Everything is placed in the overview's columns and rows, so that a click finds its cell without any
projection. Only typed and displayed coordinates pass through a mesh of longitudes and latitudes.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import pyproj
import shapely

from solargrid._atlas.validation.scores import Z90
from solargrid._messages import Phrase, phrase
from solargrid._plot.maps.quantities import Quantity, band_names, quantity_of
from solargrid._plot.maps.sources import main_sources
from solargrid._regions.borders import countries
from solargrid._regions.globe import cut
from solargrid._regions.grid import Grid
from solargrid._regions.projection import LONLAT, central_meridian, convert
from solargrid._report.packing import packed_maps
from solargrid._report.sentences import amount
from solargrid._report.tables import sources_of, station_labels
from solargrid._units import MONTH_NAMES

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._report.facts import Facts, Subject
    from solargrid._report.ranking import Ranking

_MESH = 65  # nodes a side: for a country, linear steps between them err by metres
_STEPS = 8000  # across the map, in which outlines are drawn
Data = dict[str, object]


def explorer_data(subject: Subject, facts: Facts, ranking: Ranking | None) -> Data:
    overview, words, frame = subject.overview, subject.words, _Frame(Grid.from_dataset(subject.overview))
    quantities = {str(name): quantity_of(maps, subject.unit) for name, maps in overview.data_vars.items()}
    monthly = () if facts.monthly is None else facts.monthly[:, 0]
    return {
        "frame": frame.described(),
        "outline": _path(frame.polygons([subject.region.geometry])),
        "land": _path(frame.polygons(countries(frame.surroundings).geometry), coarseness=2),
        "maps": packed_maps(overview, quantities),
        "block": subject.block,
        "layers": _layers(subject, quantities),
        "whole": _values(subject, facts.annual[0], monthly),
        "zones": _zones(subject, ranking, frame) if ranking else [],
        "stations": [] if subject.stations is None else _stations(subject, subject.stations, frame),
        "z90": Z90,
        "bandNames": {count: [words.say(name) for name in band_names(count)] for count in (4, 12)},
        "initials": words.month_initials,
        "numerals": {chr(code): text for code, text in words.numerals.items()},
    }


def _layers(subject: Subject, quantities: dict[str, Quantity]) -> dict[str, Data]:
    """The choices of the menu, radiation first. Each names its map of the year and its maps of months."""
    layers: dict[str, Data] = {}
    for name, quantity in sorted(quantities.items(), key=lambda item: item[1].key != "ghi"):
        key, title = quantity.key + "_stderr" * quantity.is_error, quantity.name
        if key == "ghi_seasonal":
            title = quantity.title(4)
        if quantity.is_error:
            title = phrase("Standard error: {quantity}", quantity=title)
        layer: Data = {"name": subject.words.heading(title), "unit": subject.words.say(quantity.unit)}
        layer |= {"places": quantity.places, "colours": quantity.colours}
        layers.setdefault(key, layer)["year" if subject.overview[name].ndim == 2 else "bands"] = name
    return layers


def _values(subject: Subject, annual: float, monthly: Iterable[float]) -> Data:
    def shown(kwh: float) -> float | None:
        return None if np.isnan(kwh) else round(float(kwh) * subject.unit.per_kwh, 5)

    return {"year": shown(annual), "months": [shown(value) for value in monthly]}


def _zones(subject: Subject, ranking: Ranking, frame: _Frame) -> list[Data]:
    zones = []
    for zone in ranking.table.to_dict("records"):
        low, high = (amount(zone[f"ghi_{end}_kwh_m2_day"], subject.unit) for end in ("min", "max"))
        facts = [
            phrase("Rank {rank} of {all}", rank=zone["rank"], all=len(ranking.table)),
            phrase("{area:,.0f} km²", area=zone["area_km2"]),
            phrase("From {low} to {high}", low=low, high=high),
        ]
        months = [zone[key] for name in MONTH_NAMES if (key := f"ghi_{name[:3].lower()}_kwh_m2_day") in zone]
        about: Data = {"name": zone["label"], "facts": [subject.words.say(fact) for fact in facts]}
        polygons = frame.polygons([zone["geometry"]])
        shape: Data = {"path": _path(polygons), "bounds": frame.bounds(polygons)}
        zones.append(about | shape | _values(subject, zone["ghi_mean_kwh_m2_day"], months))
    return zones


def _stations(subject: Subject, stations: xr.Dataset, frame: _Frame) -> list[Data]:
    count, words = stations.sizes["station"], subject.words
    lon, lat, height, annual = (
        stations[name].to_numpy() for name in ("lon", "lat", "elevation", "ghi_annual")
    )
    sources = stations["source"].transpose("station", ...).to_numpy().reshape(count, -1)
    has_months = stations.sizes.get("month") == 12 and "ghi" in subject.overview
    monthly = stations["ghi"].transpose("station", "month").to_numpy() if has_months else np.empty((count, 0))
    x, y = frame.cells(frame.turned(lon), lat)
    main, found = main_sources(stations), []
    for n, name in enumerate(station_labels(stations).values()):
        if np.isfinite(x[n] + y[n]):
            facts = [
                sources_of(sources[n]),
                *[phrase("{height:z,.0f} m", height=height[n])] * bool(np.isfinite(height[n])),
            ]
            facts += [phrase("Probably shares an error with the others")] * (main[n] in subject.doubted)
            about: Data = {"name": words.say(name) if isinstance(name, Phrase) else name}
            about |= {"facts": [words.say(fact) for fact in facts], "measured": bool(main[n] == "measured")}
            about["label"] = (str(stations["name"].values[n]) or str(stations["station"].values[n]))[:28]
            about |= {"x": float(x[n]), "y": float(y[n]), "lat": float(lat[n]), "lon": float(lon[n])}
            found.append(about | _values(subject, annual[n], monthly[n]))
    return found


def _path(polygons: np.ndarray, coarseness: float = 1) -> str:
    """As SVG path data, in whole steps."""
    rings = []
    polygons = shapely.simplify(polygons, coarseness, preserve_topology=False)
    for ring in shapely.get_rings(shapely.get_parts(polygons)):
        points = np.rint(shapely.get_coordinates(ring)[:-1]).astype(int)
        steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist())).replace(" -", "-")
        rings.append(f"M{points[0, 0]} {points[0, 1]}l{steps}z")
    return "".join(rings)


class _Frame:
    """From longitude and latitude to fractional columns and rows, counted from the north-west corner."""

    def __init__(self, grid: Grid) -> None:
        self._grid, self._to_grid = grid, pyproj.Transformer.from_crs(LONLAT, grid.crs, always_xy=True)
        self._box = west, south, east, north = grid.region.bounds
        self._middle = (west + east) / 2
        if grid.crs.is_projected and east - west > 359:  # the mesh must end where the projection is torn
            self._middle = central_meridian(grid.crs)
            self._box = (self._middle - 179.9999, south, self._middle + 179.9999, north)
        reach = min(max(east - west, north - south), 25)
        self.surroundings = (
            max(west - reach, self._middle - 179.9999), max(south - reach, -89),
            min(east + reach, self._middle + 179.9999), min(north + reach, 89),
        )  # fmt: skip
        self._step = max(grid.shape) / _STEPS

    def turned(self, lon: np.ndarray) -> np.ndarray:
        return lon + 360 * np.round((self._middle - lon) / 360)

    def cells(self, lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with np.errstate(invalid="ignore"):
            x, y = convert(self._to_grid, lon, lat, keep_turn=self._grid.crs.is_geographic)
            return ~self._grid.transform @ (x, y)

    def described(self) -> Data:
        (height, width), transform, (west, south, east, north) = (
            self._grid.shape,
            self._grid.transform,
            self._box,
        )
        nodes, stretch = 2 if self._grid.is_lonlat else _MESH, abs(transform.e / transform.a)
        if self._grid.crs.is_geographic and east - west < 200:  # true to scale at the middle latitude
            stretch /= max(np.cos(np.radians((south + north) / 2)), 0.2)
        x, y = self.cells(*np.meshgrid(np.linspace(west, east, nodes), np.linspace(south, north, nodes)))
        mesh = [[round(v, 4) if np.isfinite(v) else None for v in axis.ravel().tolist()] for axis in (x, y)]
        sizes: Data = {"width": width, "height": height, "stretch": stretch, "step": self._step}
        return sizes | {"box": self._box, "nodes": nodes, "mesh": mesh}

    def bounds(self, polygons: np.ndarray) -> list[float]:
        """Of the part that is on the grid."""
        height, width = self._grid.shape
        edges = np.nan_to_num(shapely.total_bounds(polygons)) * self._step
        return np.clip(edges, 0, [width, height] * 2).round(2).tolist()

    def polygons(self, shapes: Iterable[shapely.Geometry]) -> np.ndarray:
        """In steps, and without those that the projection cannot show."""
        parts = shapely.get_parts([self._within(shape) for shape in shapes] or np.empty(0, object))
        if not self._grid.is_lonlat:
            parts = shapely.segmentize(parts, 0.25)
        points, part = shapely.get_coordinates(parts, return_index=True)
        points = np.column_stack(self.cells(*points.T)) / self._step
        lost = ~(np.abs(points) < 100 * _STEPS).all(axis=1)
        parts = shapely.set_coordinates(parts, np.where(lost[:, None], 0, points))
        return np.delete(parts, part[lost])

    def _within(self, shape: shapely.Geometry) -> shapely.Geometry:
        shape = cut(shape, self.surroundings)
        if self._grid.crs.is_projected and not shape.is_empty:
            middle = central_meridian(self._grid.crs)
            shape = cut(shape, (middle - 179.9999, -90, middle + 179.9999, 90))
        return shape
