"""QGIS layer styles. QGIS applies ``name.qml`` by itself when it opens ``name.tif``."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, parse, tostring

import numpy as np


def write_raster_style(path: Path, limits: tuple[float, float], colours: Sequence[str], unit: str) -> None:
    """Colour the first band on a continuous scale between the limits."""
    low, high = (f"{limit:.9g}" for limit in limits)
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")
    renderer = SubElement(
        SubElement(root, "pipe"), "rasterrenderer", type="singlebandpseudocolor", band="1", opacity="1",
        alphaBand="-1", classificationMin=low, classificationMax=high,
    )  # fmt: skip
    SubElement(SubElement(renderer, "minMaxOrigin"), "limits").text = "None"  # keep ours, do not recompute
    shader = SubElement(
        SubElement(renderer, "rastershader"), "colorrampshader", colorRampType="INTERPOLATED",
        classificationMode="1", clip="0", minimumValue=low, maximumValue=high,
    )  # fmt: skip
    shader.append(_ramp(colours))
    for value, colour in zip(np.linspace(*limits, len(colours)), colours, strict=True):
        SubElement(
            shader, "item", value=f"{value:.9g}", color=colour, alpha="255", label=f"{value:.4g} {unit}"
        )
    SubElement(
        shader,
        "rampLegendSettings",
        suffix=f" {unit}",
        orientation="2",
        direction="0",
        useContinuousLegend="1",
    )
    write_document(root, path)


def read_raster_style(path: Path, band: int, unit: str) -> Element:
    """What `write_raster_style` wrote, for a project: on another band, with the unit in other words."""
    (pipe,) = parse(path).getroot()
    for element in pipe.iter("rasterrenderer"):
        element.set("band", str(band))
    for element in pipe.iter("rampLegendSettings"):
        element.set("suffix", f" {unit}")
    return pipe


def write_document(root: Element, path: Path) -> None:
    indent(root)
    doctype = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>"
    path.write_text(f"{doctype}\n{tostring(root, encoding='unicode')}\n", encoding="utf-8")


def _ramp(colours: Sequence[str]) -> Element:
    """QGIS classifies again from this when the band or the limits change. Without it, it takes Spectral."""
    first, *middle, last = (",".join(map(str, [*bytes.fromhex(colour[1:]), 255])) for colour in colours)
    stops = ":".join(f"{n / (len(colours) - 1):g};{colour}" for n, colour in enumerate(middle, start=1))
    ramp = Element("colorramp", type="gradient", name="[source]")
    ramp.append(options(color1=first, color2=last, discrete="0", rampType="gradient", stops=stops))
    return ramp


def options(**values: str) -> Element:
    """The form in which QGIS stores the properties of ramps and symbols."""
    group = Element("Option", type="Map")
    group.extend(Element("Option", name=name, value=value, type="QString") for name, value in values.items())
    return group
