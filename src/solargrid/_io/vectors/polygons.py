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

from solargrid._errors import InputError, warn
from solargrid._io.vectors.shapefiles import gdal_path, recoded

if TYPE_CHECKING:
    import geopandas as gpd
    import pyproj

# Formats that hold their own data. Others that GDAL reads, such as VRT, can point to a server.
SUFFIXES = (".gpkg", ".shp", ".geojson", ".json", ".topojson", ".kml", ".kmz", ".fgb", ".gdb", ".zip")
_REMOTE = re.compile(r"\s*([a-z][a-z0-9+.-]+:[/\\]|[/\\]vsi[a-z0-9_]+[/\\?])", re.I)


def looks_like_file(text: str) -> bool:
    return text.lower().endswith(SUFFIXES) or bool(_REMOTE.match(text))


def read_polygons(source: Any) -> gpd.GeoDataFrame:
    """Polygons with their attributes, in EPSG:4326, from a path, GeoDataFrame, GeoSeries or geometry.

    Invalid polygons are repaired, and features that are not polygons are left out, each with a warning.
    """
    import geopandas as gpd

    label = "The geometry"
    if isinstance(source, str | os.PathLike):
        label, frame = os.fspath(source), _read_file(os.fspath(source))
    elif isinstance(source, gpd.GeoDataFrame | gpd.GeoSeries):
        label = f"The {type(source).__name__}"
        frame = gpd.GeoDataFrame(geometry=source) if isinstance(source, gpd.GeoSeries) else source
    else:
        frame = gpd.GeoDataFrame(geometry=[_as_geometry(source)], crs=4326)
    if getattr(frame, "active_geometry_name", None) is None:
        raise InputError(f"{label} has no geometry. Give a layer of polygons.")
    if frame.crs is None or not (frame.crs.is_geographic or frame.crs.is_projected) or _undefined(frame.crs):
        raise InputError(
            f"{label} has no coordinate reference system. Assign the right one in a GIS or with set_crs; "
            "a shapefile needs its .prj file beside it."
        )
    shapes = _in_degrees(_repaired(frame.geometry.to_numpy(), label), frame.crs, label)
    attributes = frame.drop(columns=frame.active_geometry_name)
    return gpd.GeoDataFrame(attributes, geometry=shapes, crs=4326)[~shapely.is_empty(shapes)]


def polygonal(geometry: Any) -> shapely.Geometry:
    """A valid MultiPolygon, without any points and lines."""
    parts = shapely.get_parts(shapely.get_parts(shapely.get_parts(geometry)))
    whole = shapely.MultiPolygon(list(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]))
    return whole if whole.is_valid else shapely.make_valid(whole, method="structure", keep_collapsed=False)


def _undefined(crs: pyproj.CRS) -> bool:
    return crs.name.lower().startswith("undefined")  # how a GeoPackage says that it has none


def _as_geometry(source: Any) -> shapely.Geometry:
    if isinstance(source, shapely.Geometry):
        return source
    try:
        mapping = getattr(source, "__geo_interface__", source)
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

    if _REMOTE.match(name):
        raise InputError(
            f"{name} is an address, and solargrid works offline. Download the file; give its path."
        )
    path = Path(name).expanduser()
    if not os.path.exists(path):  # noqa: PTH110  (Path.exists raises on a name that is too long)
        raise InputError(f"{name} does not exist. Check the path of the vector file.")
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{name} is not a known kind of vector file. Give one of: {', '.join(SUFFIXES)}.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on open rings and heights, both dealt with here
            source = gdal_path(path.absolute())
            layer = _polygon_layer(pyogrio.list_layers(source), name)
            frame = pyogrio.read_dataframe(source, layer=layer, force_2d=True, on_invalid="fix")
    except InputError:
        raise
    except (RuntimeError, OSError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{name} cannot be read as a vector file. Save it again from a GIS, as GeoPackage or GeoJSON; "
            "a shapefile needs its .shx and .dbf files beside it."
        ) from error
    return recoded(frame, path)


def _polygon_layer(layers: np.ndarray, name: str) -> str:
    """The one layer that can hold polygons. Choosing among several would be a guess."""
    found = [layer for layer, kind in layers if re.search("Polygon|Surface|Unknown|Collection", kind or "")]
    if not found:
        kinds = ", ".join(sorted({kind for _, kind in layers if kind})) or "no geometry"
        raise InputError(f"{name} holds no polygons, only {kinds}. Give a layer of polygons.")
    if len(found) > 1:
        raise InputError(
            f"{name} has several layers: {', '.join(found)}. Save the one you want as its own file."
        )
    return found[0]


def _repaired(given: np.ndarray, label: str) -> np.ndarray:
    if not np.isfinite(shapely.get_coordinates(given)).all():
        raise InputError(f"{label} has coordinates that are not numbers. Remove those features.")
    shapes = np.array([polygonal(shape) for shape in shapely.force_2d(given)], object)
    empty = shapely.is_empty(shapes)
    if empty.all():
        raise InputError(f"{label} holds no polygons. Give areas, not points or lines.")
    if empty.any():
        warn(f"{label}: {empty.sum()} of {len(given)} features are not polygons and are left out.")
    if invalid := (~shapely.is_valid(given) & ~empty).sum():
        warn(f"{label}: {invalid} of {len(given)} polygons were invalid and have been repaired.")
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
