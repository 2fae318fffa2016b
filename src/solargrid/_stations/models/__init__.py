"""Radiation from sunshine, cloud or temperature: `estimate` and `compare`."""
