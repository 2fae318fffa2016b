"""Radiation units and the calendar of a mean year. Inside the library radiation is in kWh/m²/day."""

from typing import NamedTuple

import numpy as np

from solargrid._errors import InputError

MONTHS = np.arange(1, 13)
MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
DAYS_IN_YEAR = 365
MONTH_WEIGHTS = DAYS_IN_MONTH / DAYS_IN_YEAR
CF_FLUX = "surface_downwelling_shortwave_flux_in_air"  # the standard name of global radiation


def is_leap(year: np.ndarray) -> np.ndarray:
    return (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))


class Unit(NamedTuple):
    per_kwh: float  # how many of this unit make 1 kWh/m²/day
    label: str  # for people
    cf: str  # for CF attributes
    suffix: str  # for column names


KWH = Unit(1.0, "kWh/m²/day", "kW h m-2 day-1", "kwh_m2_day")
MJ = Unit(3.6, "MJ/m²/day", "MJ m-2 day-1", "mj_m2_day")
WATT = Unit(1000 / 24, "W/m²", "W m-2", "w_m2")
UNITS = {"kwh": KWH, "mj": MJ, "w": WATT}


def radiation_unit(name: str) -> Unit:
    """The unit called ``kwh``, ``mj`` or ``w``; its label or column suffix will do too."""
    for key, unit in UNITS.items():
        if name.lower().replace("²", "2") in (key, unit.suffix, unit.label.lower().replace("²", "2")):
            return unit
    raise InputError(f"Unknown unit {name!r}. Use kwh (kWh/m²/day), mj (MJ/m²/day) or w (W/m²).")
