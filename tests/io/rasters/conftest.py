from tests.raster_fixtures import downloads, geotiff, monthly, rng, zipped  # noqa: F401
