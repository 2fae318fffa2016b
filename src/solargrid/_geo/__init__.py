"""Regions, grids, and the fields known everywhere: terrain, cloud, background."""
