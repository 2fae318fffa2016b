from tests.raster_fixtures import geotiff, monthly, rng  # noqa: F401
