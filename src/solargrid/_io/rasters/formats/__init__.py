"""Open one file, or a DataArray, as a raster for each variable in it."""
