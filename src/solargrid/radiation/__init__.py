"""Solar radiation models as plain functions on arrays.

Radiation is in kWh/m²/day. Monthly arrays have January to December on their last axis. A missing input
(NaN) gives a missing result.
"""

from solargrid.radiation._angstrom import angstrom_prescott
from solargrid.radiation._berlyand import berlyand
from solargrid.radiation._bird import bird_hulstrom
from solargrid.radiation._diffuse import diffuse_fraction
from solargrid.radiation._geometry import monthly_day_length, monthly_extraterrestrial
from solargrid.radiation._hargreaves import hargreaves

__all__ = [
    "angstrom_prescott",
    "berlyand",
    "bird_hulstrom",
    "diffuse_fraction",
    "hargreaves",
    "monthly_day_length",
    "monthly_extraterrestrial",
]
