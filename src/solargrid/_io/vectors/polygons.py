"""The user's polygons, from a vector file or from Python, as valid shapes in longitude and latitude."""

from __future__ import annotations

import os
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
import shapely.affinity

from solargrid._errors import InputError
from solargrid._io.local import is_address, local_path
from solargrid._io.vectors.shapefiles import gdal_paths, recoded
from solargrid._messages import COMMAND_LINE, Phrase, phrase, serious, warn
from solargrid._types import Polygons

if TYPE_CHECKING:
    import geopandas as gpd
    import pyproj

# Formats that hold their own data. Others that GDAL reads, such as VRT, can point to a server.
SUFFIXES = (".gpkg", ".shp", ".geojson", ".json", ".topojson", ".kml", ".kmz", ".fgb", ".gdb", ".zip")


def looks_like_file(text: str) -> bool:
    """Whether it ends as a vector file does, or has a layer named after such an end."""
    return any(f"{suffix}:" in f"{text.lower()}:" for suffix in SUFFIXES) or is_address(text)


def read_polygons(source: Polygons) -> gpd.GeoDataFrame:
    """Polygons with their attributes, in EPSG:4326, from a path, GeoDataFrame, GeoSeries or geometry.

    ``FILE:LAYER`` names one layer of a file that has several.
    Invalid polygons are repaired, and features that are not polygons are left out, each with a warning.
    """
    import geopandas as gpd

    called: str | Phrase = phrase("The geometry")
    if isinstance(source, str | os.PathLike):
        called, frame = os.fspath(source), _read_file(os.fspath(source))
    elif isinstance(source, gpd.GeoDataFrame | gpd.GeoSeries):
        called = phrase("The {kind}", kind=type(source).__name__)
        frame = gpd.GeoDataFrame(geometry=source) if isinstance(source, gpd.GeoSeries) else source
    else:
        frame = gpd.GeoDataFrame(geometry=[_as_geometry(source)], crs=4326)
    label = _worded(called)
    if getattr(frame, "active_geometry_name", None) is None:
        raise InputError(f"{label} has no geometry. Give a layer of polygons.")
    if frame.crs is None or not (frame.crs.is_geographic or frame.crs.is_projected) or _undefined(frame.crs):
        raise InputError(
            f"{label} has no coordinate reference system. Assign the right one in a GIS or with set_crs; "
            "a shapefile needs its .prj file beside it."
        )
    shapes = _in_degrees(_repaired(frame.geometry.to_numpy(), called), frame.crs, label)
    attributes = frame.drop(columns=frame.active_geometry_name)
    return gpd.GeoDataFrame(attributes, geometry=shapes, crs=4326)[~shapely.is_empty(shapes)]


def polygonal(geometry: shapely.Geometry | list[shapely.Geometry]) -> shapely.Geometry:
    """A valid MultiPolygon, without any points and lines."""
    parts = shapely.get_parts(shapely.get_parts(shapely.get_parts(geometry)))
    whole = shapely.MultiPolygon(list(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]))
    return whole if whole.is_valid else shapely.make_valid(whole, method="structure", keep_collapsed=False)


def _worded(called: str | Phrase) -> str:
    return called if isinstance(called, str) else COMMAND_LINE.say(called)


def _undefined(crs: pyproj.CRS) -> bool:
    return crs.name.lower().startswith("undefined")  # how a GeoPackage says that it has none


def _as_geometry(source: object) -> shapely.Geometry:
    if isinstance(source, shapely.Geometry):
        return source
    try:
        mapping: Any = getattr(source, "__geo_interface__", source)
        return shapely.union_all(
            [polygonal(shapely.geometry.shape(f)) for f in mapping.get("features", [mapping])]
        )
    except (AttributeError, KeyError, TypeError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"Polygons cannot be taken from this {type(source).__name__}. "
            "Give a vector file, a GeoDataFrame or a shapely geometry."
        ) from error


def _read_file(name: str) -> gpd.GeoDataFrame:
    import pyogrio

    path, wanted = local_path(name)
    if not os.path.exists(path):  # noqa: PTH110  (Path.exists raises on a name that is too long)
        raise InputError(f"{name} does not exist. Check the path of the vector file.")
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{name} is not a known kind of vector file. Give one of: {', '.join(SUFFIXES)}.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on open rings and heights, both dealt with here
            sources = gdal_paths(path.absolute())
            layers = [(each, layer, kind) for each in sources for layer, kind in pyogrio.list_layers(each)]
            source, layer = _polygon_layer(layers, name.removesuffix(f":{wanted}"), wanted)
            frame = pyogrio.read_dataframe(source, layer=layer, force_2d=True, on_invalid="fix")
    except InputError:
        raise
    except (RuntimeError, OSError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{name} cannot be read as a vector file. Save it again from a GIS, as GeoPackage or GeoJSON; "
            "a shapefile needs its .shx and .dbf files beside it."
        ) from error
    return recoded(frame, path)


def _polygon_layer(
    layers: list[tuple[str | Path, str, str | None]], name: str, wanted: str | None
) -> tuple[str | Path, str]:
    """The file and the name of the layer asked for, or of the only one with polygons."""
    names = [layer for _, layer, _ in layers]
    # Namesakes in two folders of a zip go by their folders too.
    found = {
        layer if names.count(layer) == 1 else f"{str(source).rpartition('.zip/')[2]}/{layer}": (source, layer)
        for source, layer, kind in layers
        if re.search("Polygon|Surface|Unknown|Collection", kind or "")
    }
    if not found:
        kinds = ", ".join(sorted({kind for *_, kind in layers if kind})) or "no geometry"
        raise InputError(f"{name} holds no polygons, only {kinds}. Give a layer of polygons.")
    chosen = list(found)
    if wanted is not None:
        alike = [key for key in found if key.casefold() == wanted.casefold().removesuffix(".shp")]
        chosen = [wanted] if wanted in found else alike
    if len(chosen) == 1:
        return found[chosen[0]]
    problem = "has several layers" if chosen else f"has no layer of polygons called {wanted!r}, only"
    raise InputError(f"{name} {problem}: {', '.join(found)}. Name one, as in {name}:{max(found)}")


def _repaired(given: np.ndarray, called: str | Phrase) -> np.ndarray:
    label = _worded(called)
    if not np.isfinite(shapely.get_coordinates(given)).all():
        raise InputError(f"{label} has coordinates that are not numbers. Remove those features.")
    shapes = np.array([polygonal(shape) for shape in shapely.force_2d(given)], object)
    empty = shapely.is_empty(shapes)
    if empty.all():
        raise InputError(f"{label} holds no polygons. Give areas, not points or lines.")
    if empty.any():
        left = phrase(
            "{source}: {count} of {total} features are not polygons and are left out.",
            source=called,
            count=empty.sum(),
            total=len(given),
        )
        warn(serious("not-polygons", left))
    if invalid := (~shapely.is_valid(given) & ~empty).sum():
        repaired = phrase(
            "{source}: {count} of {total} polygons were invalid and have been repaired.",
            source=called,
            count=invalid,
            total=len(given),
        )
        warn(serious("polygons-repaired", repaired))
    return shapes


def _in_degrees(shapes: np.ndarray, crs: pyproj.CRS, label: str) -> np.ndarray:
    import pyproj

    if not crs.equals(4326, ignore_axis_order=True):
        try:
            to_lonlat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise InputError(
                f"{label} is in {crs.name}, which has no known tie to WGS 84. Reproject it."
            ) from error
        if crs.is_projected:
            shapes = np.array([_unprojected(shape, to_lonlat, label) for shape in shapes], object)
        else:
            shapes = np.array([_shifted(shape, to_lonlat) for shape in shapes], object)
    if not (np.abs(shapely.get_coordinates(shapes)) <= [360.001, 90.001]).all():
        raise InputError(
            f"{label} has coordinates beyond the range of longitude and latitude. "
            "If they are metres, assign the coordinate reference system that they are in."
        )
    return shapes


def _shifted(shape: shapely.Geometry, to_lonlat: pyproj.Transformer) -> shapely.Geometry:
    """From another datum, which moves points a little and must not carry them round the globe."""

    def move(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lon, lat = to_lonlat.transform(x, y)
        return (x + (lon - x + 180) % 360 - 180, lat) if np.isfinite(lon).all() else (x, y)

    return polygonal(shapely.transform(shape, move, interleaved=False))


def _unprojected(shape: shapely.Geometry, to_lonlat: pyproj.Transformer, label: str) -> shapely.Geometry:
    if shape.is_empty:
        return shape
    parts = []
    for part in shapely.get_parts(shapely.segmentize(shape, shape.length / 400)):  # edges become curves
        rings = [to_lonlat.transform(*shapely.get_coordinates(ring).T) for ring in shapely.get_rings(part)]
        if not all(np.isfinite(ring).all() for ring in rings):
            raise InputError(f"{label} reaches off the globe. Check its coordinate reference system.")
        shell, *holes = (_enclosed(lon, lat) for lon, lat in rings)
        parts.append(shell - shapely.union_all(holes) if holes else shell)
    return polygonal(parts)


def _enclosed(lon: np.ndarray, lat: np.ndarray) -> shapely.Geometry:
    """The area within a ring, which may cross 180° or go round a pole, between 180° W and 180° E."""
    lon = np.unwrap(lon, period=360)
    if abs(lon[-1] - lon[0]) > 180:
        lon, lat = np.append(lon, lon[[-1, 0]]), np.append(lat, [np.copysign(90, lat.mean())] * 2)
    area = polygonal(shapely.Polygon(np.column_stack([lon, lat])))
    if np.abs(lon).max() <= 180:
        return area
    turns = (shapely.affinity.translate(area, turn) for turn in (-360, 0, 360))
    return polygonal([turn & shapely.box(-180, -90, 180, 90) for turn in turns])
