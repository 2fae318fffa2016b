"""Decisions from maps: zones, sites, thresholds and tilted planes."""
