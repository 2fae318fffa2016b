"""Turn a raster into a `Field`, which can be sampled at any place."""
