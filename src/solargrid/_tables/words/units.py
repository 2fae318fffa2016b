"""The units that a column may be in, and how each becomes the library's own."""

RADIATION = ("ghi", "dhi", "dni")
TEMPERATURES = ("temp", "tmax", "tmin", "dewpoint")
PRESSURES = ("pressure", "pressure_msl")
STATION_MEASURES = (*RADIATION, "sunshine", "cloud", "temp", "tmax", "tmin", "rh", *PRESSURES)
HOURLY_MEASURES = (*RADIATION, "temp", "dewpoint", "rh", "wind", "wind_dir", *PRESSURES, "sunshine", "cloud")
MEASURES = frozenset(STATION_MEASURES + HOURLY_MEASURES)
AMOUNTS = (*RADIATION, "sunshine")  # these add up over a day, a month or a year

# Factors to kWh/m². A power is taken over a whole day; the langley is the thermochemical one.
POWERS = {"w_m2": 0.024, "kw_m2": 24.0}
_ENERGIES = {
    "kwh_m2": 1.0,
    "mj_m2": 1 / 3.6,
    "wh_m2": 1e-3,
    "j_cm2": 1 / 360,
    "kj_m2": 1 / 3600,
    "j_m2": 1 / 3.6e6,
    "cal_cm2": 4.184 / 360,
}

# For each variable, its units as standard names spell them, and the factor to the library's unit.
FACTORS: dict[str, dict[str, float]] = {
    **dict.fromkeys(RADIATION, _ENERGIES | POWERS),
    **dict.fromkeys(TEMPERATURES, {"c": 1.0, "f": 5 / 9, "k": 1.0}),  # noqa: RUF024
    **dict.fromkeys(PRESSURES, {"hpa": 1.0, "kpa": 10.0, "pa": 0.01, "mmhg": 1.333224, "inhg": 33.86389}),  # noqa: RUF024
    "sunshine": {"h": 1.0, "min": 1 / 60, "s": 1 / 3600},
    "cloud": {"okta": 1 / 8, "tenths": 0.1, "pct": 0.01, "fraction": 1.0},
    "rh": {"pct": 1.0, "fraction": 100.0},
    "wind": {"m_s": 1.0, "km_h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704},
    "wind_dir": {"deg": 1.0},
    "elevation": {"m": 1.0, "ft": 0.3048, "km": 1000.0},
}
ZEROS = {"f": 32.0, "k": 273.15}

# Weather services report these in one unit, so a header need not state it; the values must still fit.
# Radiation, sunshine, cloud and wind have several units in common use, and theirs is never assumed.
CUSTOMARY = {
    **dict.fromkeys(TEMPERATURES, "c"),
    **dict.fromkeys(PRESSURES, "hpa"),
    "rh": "pct",
    "wind_dir": "deg",
    "elevation": "m",
}

_LABELS = {
    "kwh_m2": "kWh/m²", "mj_m2": "MJ/m²", "wh_m2": "Wh/m²", "j_cm2": "J/cm²", "kj_m2": "kJ/m²",
    "j_m2": "J/m²", "cal_cm2": "cal/cm²", "w_m2": "W/m²", "kw_m2": "kW/m²", "c": "°C", "f": "°F", "k": "K",
    "hpa": "hPa", "kpa": "kPa", "pa": "Pa", "mmhg": "mmHg", "inhg": "inHg", "h": "hours", "min": "minutes",
    "s": "seconds", "okta": "oktas", "pct": "percent", "m_s": "m/s", "km_h": "km/h", "deg": "degrees",
}  # fmt: skip


def unit_label(unit: str, period: str = "") -> str:
    return _LABELS.get(unit, unit) + (f"/{period}" if period else "")


# No real value lies outside these, in the library's units, so a column that does has the wrong unit.
RANGES = {
    "ghi": (0, 13), "dhi": (0, 13), "dni": (0, 25), "sunshine": (0, 24), "cloud": (0, 1),
    "temp": (-80, 55), "tmax": (-80, 60), "tmin": (-90, 50), "dewpoint": (-90, 40), "rh": (1.01, 105),
    "pressure": (400, 1100), "pressure_msl": (920, 1100), "wind": (0, 75), "wind_dir": (0, 360),
    "elevation": (-500, 9000),
}  # fmt: skip
