"""Files written for a GIS."""
