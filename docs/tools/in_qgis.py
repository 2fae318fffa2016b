"""For draw.py, in a Python that has QGIS: a project's Layers panel and map, side by side, as a picture."""

import sys

from qgis.core import QgsApplication, QgsLayerTreeModel, QgsProject
from qgis.gui import QgsLayerTreeView, QgsMapCanvas
from qgis.PyQt.QtGui import QFont
from qgis.PyQt.QtWidgets import QHBoxLayout, QWidget


def main(path: str, picture: str) -> None:
    project = QgsProject.instance()
    if not project.read(path):
        sys.exit(project.error())
    root = project.layerTreeRoot()
    layers = QgsLayerTreeModel(root)
    layers.setFlag(QgsLayerTreeModel.AllowNodeChangeVisibility)
    window, panel, canvas = QWidget(), QgsLayerTreeView(), QgsMapCanvas()
    panel.setModel(layers)
    panel.setFixedWidth(280)
    row = QHBoxLayout(window)
    row.addWidget(panel)
    row.addWidget(canvas)
    window.resize(1000, 580)
    window.show()
    canvas.enableAntiAliasing(True)
    canvas.setDestinationCrs(project.crs())
    canvas.setLayers(root.checkedLayers())
    canvas.setExtent(project.viewSettings().defaultViewExtent())
    canvas.refresh()
    finished = []
    canvas.mapCanvasRefreshed.connect(lambda: finished.append(True))
    while not finished or canvas.isDrawing():
        QgsApplication.processEvents()
    window.grab().save(picture)


if __name__ == "__main__":
    application = QgsApplication([], True)
    application.initQgis()
    application.setFont(QFont("DejaVu Sans", 9))
    main(*sys.argv[1:])
    application.exitQgis()
