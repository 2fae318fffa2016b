"""Gaussian-process mathematics on plain arrays."""
