"""Open users' polygons."""
