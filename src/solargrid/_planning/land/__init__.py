"""The land under a map: true areas, polygons laid over cells, and what is usable."""
