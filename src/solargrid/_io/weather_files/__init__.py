"""Hourly weather files written for simulators."""
