"""The variables of an hourly record, and the marks that say where a value came from."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np


class Variable(NamedTuple):
    label: str
    unit: str  # for people
    cf_unit: str
    standard_name: str
    column: str  # in CSV files


_SUN = "shortwave_flux_in_air"
VARIABLES = {
    "ghi": Variable("Global horizontal", "W/m²", "W m-2", f"surface_downwelling_{_SUN}", "ghi_w_m2"),
    "dhi": Variable("Diffuse horizontal", "W/m²", "W m-2", f"surface_diffuse_downwelling_{_SUN}", "dhi_w_m2"),
    "dni": Variable("Direct normal", "W/m²", "W m-2", f"surface_direct_along_beam_{_SUN}", "dni_w_m2"),
    "temp": Variable("Air temperature", "°C", "degC", "air_temperature", "temp_c"),
    "dewpoint": Variable("Dew point", "°C", "degC", "dew_point_temperature", "dewpoint_c"),
    "rh": Variable("Relative humidity", "%", "%", "relative_humidity", "rh_pct"),
    "wind": Variable("Wind speed", "m/s", "m s-1", "wind_speed", "wind_m_s"),
    "wind_dir": Variable("Wind direction", "°", "degree", "wind_from_direction", "wind_dir_deg"),
    "pressure": Variable("Station pressure", "hPa", "hPa", "surface_air_pressure", "pressure_hpa"),
    "sunshine": Variable("Sunshine", "h/h", "h", "duration_of_sunshine", "sunshine_h"),
    "cloud": Variable("Cloud cover", "of sky", "1", "cloud_area_fraction", "cloud_tenths"),
}
REQUIRED = ("ghi", "temp")
RADIATION = ("ghi", "dhi", "dni")
SOLAR = (*RADIATION, "sunshine")  # zero at night
# Gaps in these are derived, each from the variable named: a value filled on its own could contradict it.
DEPENDENT = {"dhi": "ghi", "dni": "ghi", "dewpoint": "temp"}

Values = dict[str, np.ndarray]


class Flag(IntEnum):
    """The numbers are stored in files, so they never change."""

    MEASURED = 0
    NIGHT = 1  # blank with the sun down, set to zero
    INTERPOLATED = 2
    OTHER_YEAR = 3  # the same hour of the next most typical year
    DERIVED = 4  # computed from other variables
    SMOOTHED = 5  # near the join of two months
    MISSING = 6
    ASSUMED = 7  # wind that no year has


def measured_flags(values: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(values), Flag.MISSING, Flag.MEASURED).astype("int8")
