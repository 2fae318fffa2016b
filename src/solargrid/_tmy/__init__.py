"""Typical meteorological years."""
