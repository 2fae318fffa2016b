"""What the terrain does to sunlight: from a DEM to horizons, and from those to exposure."""
