"""Run by a Python that has QGIS: open a project, draw it, and print what QGIS made of it as JSON."""

import json
import sys


def described(node):
    from qgis.core import QgsLayerTreeGroup

    found = {"name": node.name(), "ticked": node.itemVisibilityChecked()}
    if isinstance(node, QgsLayerTreeGroup):
        return found | {"layers": list(map(described, node.children()))}
    layer = node.layer()
    found |= {"valid": layer.isValid(), "crs": layer.crs().isValid(), "renderer": layer.renderer().type()}
    if hasattr(layer, "featureCount"):
        return found | {"features": layer.featureCount(), "labelled": layer.labelsEnabled()}
    return found | {"band": layer.renderer().band()}


def drawn(project, extent, path):
    """Returns the labels that were placed, and the extent of the picture."""
    from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings
    from qgis.PyQt.QtCore import QSize

    settings = QgsMapSettings()
    settings.setLayers(project.layerTreeRoot().checkedLayers())
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(1200, 800))
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(path)
    seen = settings.visibleExtent()
    labels = [label.labelText for label in job.takeLabelingResults().labelsWithinRect(seen)]
    return {"labels": labels, "extent": [seen.xMinimum(), seen.yMinimum(), seen.xMaximum(), seen.yMaximum()]}


def colours_on_another_band(raster):
    """Choose June in the Symbology panel, as the manual says."""
    from qgis.core import QgsRasterLayer
    from qgis.gui import QgsSingleBandPseudoColorRendererWidget
    from qgis.PyQt.QtWidgets import QComboBox

    layer = QgsRasterLayer(raster)
    panel = QgsSingleBandPseudoColorRendererWidget(layer, layer.extent())
    panel.findChild(QComboBox, "mBandComboBox").setCurrentIndex(5)
    renderer = panel.renderer()
    items = renderer.shader().rasterShaderFunction().colorRampItemList()
    return {"band": renderer.band(), "colours": [item.color.name() for item in items]}


def main(folder, picture):
    from qgis.core import QgsApplication, QgsProject

    application = QgsApplication([], True)
    application.initQgis()
    project = QgsProject.instance()
    assert project.read(f"{folder}/atlas.qgs"), project.error()
    result = {"title": project.title(), "crs": project.crs().authid()}
    result["tree"] = described(project.layerTreeRoot())["layers"]
    result |= drawn(project, project.viewSettings().defaultViewExtent(), picture)
    result["june"] = colours_on_another_band(f"{folder}/ghi_monthly.tif")
    print(json.dumps(result), flush=True)
    application.exitQgis()


if __name__ == "__main__":
    main(*sys.argv[1:])
