"""Run a fit over a map's cells, on threads or on Dask."""
