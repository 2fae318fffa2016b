"""Single values against physical limits: what cannot happen, and what a clear sky does not give."""

import numpy as np

from solargrid._messages import (
    phrase,
)
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.records.rows import FIRST_DAY_SLOT, Rows
from solargrid._stations.records.sky import Sky
from solargrid._stations.records.variables import SOLAR
from solargrid.radiation._geometry import SOLAR_CONSTANT

NEGATIVE = Rule("negative", "impossible", phrase("negative"))
ABOVE_H0 = Rule("above_h0", "impossible", phrase("more than arrives at the top of the atmosphere"))
ABOVE_DAY_LENGTH = Rule("above_day_length", "impossible", phrase("longer than the day"))
NO_LIGHT = Rule(
    "no_light", "impossible", phrase("zero or nearly so: a dead sensor, or a mark for a missing value")
)
OUT_OF_RANGE = Rule("out_of_range", "impossible", phrase("outside the range found on Earth"))
EXTREMES_REVERSED = Rule("tmin_above_tmax", "impossible", phrase("minimum temperature above the maximum"))
ABOVE_CLEAR_SKY = Rule("above_clear_sky", "suspect", phrase("more than a cloudless sky gives"))
ENDLESS_SUNSHINE = Rule("endless_sunshine", "suspect", phrase("sunshine from sunrise to sunset on every day"))

# Twilight, and a pyranometer's zero offset of about 2 W/m², in kWh/m²/day.
TWILIGHT = 0.05
# Rounding, and the spread of the burn on a sunshine card, in hours.
SUNSHINE_SLACK = 0.5
# Just beyond the world records. Humidity sensors overshoot by a few percent in fog.
RANGES = {
    "cloud": (0, 1), "temp": (-90, 60), "tmax": (-90, 60), "tmin": (-90, 60), "rh": (0, 105),
    "pressure": (300, 1100), "pressure_msl": (850, 1100),
}  # fmt: skip


def remove_impossible(rows: Rows, sky: Sky, found: Findings) -> None:
    for variable in rows.values:
        if variable in SOLAR:
            _check_solar(variable, rows, sky, found)
        else:
            low, high = RANGES[variable]
            found.add_rows(OUT_OF_RANGE, variable, rows, rows.values[variable] < low, low)
            found.add_rows(OUT_OF_RANGE, variable, rows, rows.values[variable] > high, high)
    if "tmin" in rows.values and "tmax" in rows.values:
        tmin, tmax = rows.values["tmin"], rows.values["tmax"]
        found.add_rows(EXTREMES_REVERSED, "tmin", rows, tmin > tmax, tmax)
        found.add_rows(EXTREMES_REVERSED, "tmax", rows, tmin > tmax, tmin)


def _upper_limit(variable: str, sky: Sky) -> np.ndarray:
    """The (station, slot) table above which a solar variable is impossible."""
    if variable == "sunshine":
        return np.minimum(sky.sun_visible + SUNSHINE_SLACK, 24.05)
    return (sky.sun_visible * SOLAR_CONSTANT if variable == "dni" else sky.h0) + TWILIGHT


def _check_solar(variable: str, rows: Rows, sky: Sky, found: Findings) -> None:
    limit = rows.look_up(_upper_limit(variable, sky))
    rule = ABOVE_DAY_LENGTH if variable == "sunshine" else ABOVE_H0
    found.add_rows(rule, variable, rows, rows.values[variable] > limit, limit)
    dark = rows.look_up(sky.h0 == 0) & (rows.values[variable] >= -TWILIGHT)
    if dark.any():
        rows.values[variable] = np.where(dark, 0.0, rows.values[variable])
    found.add_rows(NEGATIVE, variable, rows, rows.values[variable] < 0, 0.0)
    if variable != "dni":
        limit = rows.look_up(_lower_limit(variable, sky))
        found.add_rows(NO_LIGHT, variable, rows, rows.values[variable] < limit)


def _lower_limit(variable: str, sky: Sky) -> np.ndarray:
    """Below this, a value is a dead sensor or a zero typed for "missing"."""
    if variable == "sunshine":
        # A whole month without one hour of sun takes a low sun and a mountain, or a northern winter.
        least = np.where(sky.noon_height > 40, 1 / 31, 0.0)
        least[:, FIRST_DAY_SLOT:] = 0
        return least
    # The thickest cloud passes about 2 % for a day, and a shaded valley gets 5 % or more in a month.
    least = 0.02 * sky.h0
    least[:, FIRST_DAY_SLOT:] /= 10
    return np.where(sky.h0 > 2, least, 0)  # under a weaker sun, a dull day can round to zero


def clear_sky(sky: Sky) -> np.ndarray:
    """The most that a cloudless sky gives, as a (station, slot) table.

    FAO-56's clearness of 0.75 + 0.02 per km, with 2 % for the pyranometer. Dry polar air over snow
    transmits more, and so can a single day, when the edges of clouds add to the direct sun.
    """
    clearness = np.zeros_like(sky.h0) + ((0.75 + 0.02 * sky.km) * 1.02 + 0.07 * sky.polar)[:, None]
    clearness[:, FIRST_DAY_SLOT:] += 0.08
    return clearness * sky.h0 + TWILIGHT


def flag_too_bright(rows: Rows, chosen: np.ndarray, sky: Sky, found: Findings) -> None:
    if "ghi" in rows.values:
        limit = rows.look_up(clear_sky(sky))
        found.add_rows(ABOVE_CLEAR_SKY, "ghi", rows, chosen & (rows.values["ghi"] > limit), limit)


def flag_endless_sunshine(months: Rows, sky: Sky, found: Findings) -> None:
    """Recorders do not respond to a sun on the horizon, so no month reaches its day length."""
    if "sunshine" in months.values:
        limit = months.look_up(np.where(sky.day_length < 4, sky.sun_visible, sky.day_length))
        found.add_rows(ENDLESS_SUNSHINE, "sunshine", months, months.values["sunshine"] > limit, limit)
