"""QGIS layer styles. QGIS applies ``name.qml`` by itself when it opens ``name.tif``."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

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
    indent(root)
    doctype = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>"
    path.write_text(f"{doctype}\n{tostring(root, encoding='unicode')}\n", encoding="utf-8")
