"""``atlas.qgs`` and ``stations.gpkg``: the folder as one styled QGIS project."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element

import numpy as np
import pyproj
import rasterio
import shapely

from solargrid._io.gis.geopackage import write_layer
from solargrid._io.gis.qgs import Group, Layer, labels, renderer, symbol, write_project
from solargrid._io.gis.qml import read_raster_style
from solargrid._messages import Phrase, phrase
from solargrid._output.folder import ISOLINES, PROJECT, REGION, STATION_POINTS
from solargrid._plot.maps.quantities import band_names, quantity_named, unit_name
from solargrid._plot.maps.sources import SOURCES, main_sources
from solargrid._regions.projection import LONLAT
from solargrid._units import MONTH_NAMES, Unit

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._languages import Language
    from solargrid._regions.grid import Grid
    from solargrid._regions.region import Region

_INK, _WHITE = "34,34,34,255", "255,255,255,255"
# QGIS's names for Matplotlib's markers, so that stations look as they do in the pictures.
_SHAPES = {"^": "triangle", "v": "pentagon", "s": "square", "D": "diamond", "P": "cross_fill"}
_SHAPES |= {"o": "circle", "*": "star", "h": "hexagon", "X": "half_square"}


def write_station_points(stations: xr.Dataset, region: Region, path: Path, unit: Unit) -> None:
    """Across the date line, a point's longitude runs past 180° as the rasters' does."""
    lat, lon = stations["lat"].to_numpy(), stations["lon"].to_numpy()
    columns = {name: stations[name].to_numpy().astype(str).astype(object) for name in ("station", "name")}
    columns |= {"lat": lat, "lon": lon, "elevation_m": stations["elevation"].to_numpy()}
    columns["source"] = main_sources(stations).astype(object)
    means = {"annual": stations["ghi_annual"]}
    if stations.sizes.get("month") == 12:
        means |= {name[:3].lower(): stations["ghi"].isel(month=n) for n, name in enumerate(MONTH_NAMES)}
    for period, values in means.items():
        columns[f"ghi_{period}_{unit.suffix}"] = np.round(values.to_numpy().astype(float) * unit.per_kwh, 3)
    turns = np.round((sum(region.bounds[::2]) / 2 - lon) / 360)
    write_layer(
        path, "stations", shapely.points(lon + 360 * turns, lat), columns, kind="Point", crs="EPSG:4326"
    )


def write_atlas_project(
    folder: Path, grid: Grid, title: Phrase, stations: xr.Dataset | None, words: Language
) -> None:
    """Of the files that are in the folder, so that every layer is in it."""
    rasters = {path.stem: _bands(path, grid.crs, words) for path in sorted(folder.glob("*.tif"))}
    outline = renderer([symbol("fill", style="no", outline_color=_INK, outline_width="0.4")])
    tree: list[Layer | Group] = [_stations(stations, words)] if stations and stations.sizes["station"] else []
    if stations is not None and not tree:
        title = phrase("{title} (made without stations)", title=title)
    tree.append(Layer(words.say(phrase("Outline")), REGION, LONLAT, [outline], "Polygon", shown=True))
    (annual,), months = rasters.pop("ghi_annual"), rasters.pop("ghi_monthly", None)
    # The groups lie above the annual map and its isolines, which they cover when they are ticked.
    if months:
        lines = [
            _isolines(words.say(name), f'monthly|subset="month" = {month}', grid.crs)
            for month, name in enumerate(band_names(12), start=1)
        ]
        tree += [
            Group(words.say(phrase("Monthly isolines")), lines),
            Group(words.say(phrase("Months")), months),
        ]
    tree.append(Group(words.say(phrase("Other maps")), [bands[0] for bands in rasters.values()]))
    tree += [_isolines(words.say(phrase("Annual isolines")), "annual", grid.crs), annual]
    height, width = grid.shape
    margin = 0.03 * max(height, width)
    bounds = (*grid.transform @ (-margin, height + margin), *grid.transform @ (width + margin, -margin))
    write_project(folder / PROJECT, words.say(title), tree, grid.crs, bounds)


def _bands(path: Path, crs: pyproj.CRS, words: Language) -> list[Layer]:
    """A layer for each band."""
    with rasterio.open(path) as raster:
        bands, tags = raster.count, raster.tags()
    quantity = quantity_named(path.stem, tags["long_name"], tags.get("units", ""))
    names = [quantity.title()]
    if bands > 1:
        names = [phrase("{what}: {detail}", what=quantity.title(bands), detail=n) for n in band_names(bands)]
    if path.stem == "ghi_monthly":
        names = band_names(bands)
    style, unit = path.with_suffix(".qml"), words.say(unit_name(tags.get("units", "")))
    return [
        Layer(
            words.heading(name),
            path.name,
            crs,
            [read_raster_style(style, band, unit)],
            shown=path.stem == "ghi_annual",
        )
        for band, name in enumerate(names, start=1)
    ]


def _isolines(name: str, layer: str, crs: pyproj.CRS) -> Layer:
    style = [
        renderer([symbol("line", line_color=_INK, line_width="0.18")]),
        labels("level", along_lines=True),
    ]
    return Layer(name, f"{ISOLINES}|layername={layer}", crs, style, "Line", shown=layer == "annual")


def _stations(stations: xr.Dataset, words: Language) -> Layer:
    used = set(main_sources(stations))
    kinds = {
        key: each for key, each in (SOURCES | {"": (phrase("No usable data"), "o")}).items() if key in used
    }
    classes = [(key, words.say(name)) for key, (name, _) in kinds.items()]
    style = [renderer([_marker(key, shape) for key, (_, shape) in kinds.items()], "source", classes)]
    style.append(
        labels("name" if stations["name"].to_numpy().astype(bool).all() else "station", along_lines=False)
    )
    source = f"{STATION_POINTS}|layername=stations"
    return Layer(words.say(phrase("Stations")), source, LONLAT, style, "Point", shown=True)


def _marker(source: str, shape: str) -> Element:
    face, edge = (_INK, _WHITE) if source == "measured" else (_WHITE, _INK)
    size = "2.6" if source else "1.2"
    return symbol(
        "marker", name=_SHAPES[shape], color=face, outline_color=edge, outline_width="0.3", size=size
    )
