"""Fit a station model's coefficients to pyranometers: `calibrate`."""
