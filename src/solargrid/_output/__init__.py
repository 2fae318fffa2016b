"""The folder that a map run writes."""
