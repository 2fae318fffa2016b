"""Where to map: names, borders, regions, projections and map grids."""
