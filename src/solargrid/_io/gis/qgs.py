"""QGIS projects: the least that QGIS 3.22 and later need to open styled layers by relative paths."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

import pyproj

from solargrid._io.gis.qml import options, write_document


@dataclass(frozen=True)
class Layer:
    name: str
    source: str  # relative to the project; for vectors, with "|layername=..."
    crs: pyproj.CRS
    style: Sequence[Element]
    geometry: str = ""  # Point, Line or Polygon; none for a raster
    shown: bool = False


@dataclass(frozen=True)
class Group:
    """Ticking one of its layers unticks the others."""

    name: str
    layers: Sequence[Layer]


def write_project(
    path: Path, title: str, tree: Sequence[Layer | Group], crs: pyproj.CRS, bounds: Sequence[float]
) -> None:
    """``tree`` runs from the top layer down."""
    root = Element("qgis", version="3.22.0", projectname=_printable(title))
    SubElement(root, "title").text = _printable(title)
    _add_crs(SubElement(root, "projectCrs"), crs)
    legend, layers, numbers = (
        SubElement(root, "layer-tree-group"),
        SubElement(root, "projectlayers"),
        count(1),
    )
    for item in tree:
        if isinstance(item, Layer):
            _add_layer(legend, layers, item, numbers, shown=item.shown)
            continue
        exclusive = {"mutually-exclusive": "1", "mutually-exclusive-child": "0"}
        group = SubElement(legend, "layer-tree-group", exclusive, name=item.name, **_state(shown=False))
        for place, layer in enumerate(item.layers):
            _add_layer(group, layers, layer, numbers, shown=place == 0)
    canvas = SubElement(root, "mapcanvas", name="theMapCanvas")
    edges = dict(zip(("xmin", "ymin", "xmax", "ymax"), map(str, bounds), strict=True))
    extent = SubElement(canvas, "extent")
    for name, edge in edges.items():
        SubElement(extent, name).text = edge
    _add_crs(SubElement(canvas, "destinationsrs"), crs)
    _add_crs(SubElement(SubElement(root, "ProjectViewSettings"), "DefaultViewExtent", edges), crs)
    properties = SubElement(root, "properties")
    SubElement(SubElement(properties, "Paths"), "Absolute", type="bool").text = "false"
    SubElement(SubElement(properties, "SpatialRefSys"), "ProjectionsEnabled", type="int").text = "1"
    write_document(root, path)


def _add_layer(
    legend: Element, layers: Element, layer: Layer, numbers: Iterator[int], *, shown: bool
) -> None:
    key, name = f"solargrid_layer_{next(numbers):03}", _printable(layer.name)
    source, provider = f"./{layer.source}", "ogr" if layer.geometry else "gdal"
    entry = {"id": key, "name": name, "source": source, "providerKey": provider}
    SubElement(legend, "layer-tree-layer", entry | _state(shown=shown, expanded=layer.shown))
    element = SubElement(layers, "maplayer", type="vector" if layer.geometry else "raster")
    if layer.geometry:
        element.attrib |= {"geometry": layer.geometry, "labelsEnabled": "1"}
    for tag, text in (("id", key), ("datasource", source), ("layername", name), ("provider", provider)):
        SubElement(element, tag).text = text
    _add_crs(SubElement(element, "srs"), layer.crs)
    element.extend(layer.style)


def _state(*, shown: bool, expanded: bool = False) -> dict[str, str]:
    return {"checked": "Qt::Checked" if shown else "Qt::Unchecked", "expanded": str(int(expanded))}


def _add_crs(parent: Element, crs: pyproj.CRS) -> None:
    element = SubElement(parent, "spatialrefsys")
    SubElement(element, "wkt").text = crs.to_wkt()
    SubElement(element, "authid").text = ":".join(crs.to_authority(min_confidence=100) or ())


def _printable(text: str) -> str:
    """XML cannot hold control characters, and a region is named after its file."""
    return re.sub("[\x00-\x1f\ud800-\udfff]", " ", text)


def symbol(kind: str, **properties: str) -> Element:
    """``kind`` is marker, line or fill, and the properties are those of QGIS's simple symbol of that kind."""
    element = Element("symbol", type=kind, name="0", alpha="1")
    SubElement(element, "layer", {"class": f"Simple{kind.title()}", "enabled": "1"}).append(
        options(**properties)
    )
    return element


def renderer(symbols: Sequence[Element], field: str = "", classes: Sequence[tuple[str, str]] = ()) -> Element:
    """One symbol for all, or one for each value of ``field``, with its label."""
    element = Element("renderer-v2", type="categorizedSymbol" if field else "singleSymbol", attr=field)
    categories, drawn = SubElement(element, "categories"), SubElement(element, "symbols")
    for number, (value, label) in enumerate(classes):
        SubElement(categories, "category", value=value, label=label, symbol=str(number), render="true")
    for number, each in enumerate(symbols):
        each.set("name", str(number))
        drawn.append(each)
    return element


def labels(field: str, *, along_lines: bool) -> Element:
    """Dark text with a white halo, on a line or beside a point."""
    element = Element("labeling", type="simple")
    settings = SubElement(element, "settings")
    text = SubElement(settings, "text-style", fieldName=field, fontSize="9", textColor="34,34,34,255")
    text.attrib |= {"textOpacity": "1", "fontWeight": "50"}
    halo = {"bufferDraw": "1", "bufferSize": "0.7", "bufferSizeUnits": "MM", "bufferOpacity": "0.85"}
    SubElement(text, "text-buffer", halo, bufferColor="255,255,255,255")
    SubElement(settings, "text-format")
    # QGIS numbers its placements: 2 is parallel to a line, and 6 the cartographic order round a point.
    place = {"placement": "2", "placementFlags": "1", "priority": "3"}
    if not along_lines:
        place = {"placement": "6", "dist": "1.8", "distUnits": "MM", "priority": "8"}
    SubElement(settings, "placement", place)
    SubElement(settings, "rendering", drawLabels="1", labelPerPart="1", minFeatureSize=str(25 * along_lines))
    return element
