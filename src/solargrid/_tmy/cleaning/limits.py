"""Physical limits. A value beyond them is removed, counted and reported."""

import numpy as np

from solargrid._messages import (
    advice,
    phrase,
    serious,
)
from solargrid._tmy.cleaning.rows import Rows
from solargrid._tmy.hours.calendar import HOUR
from solargrid._tmy.hours.notes import LAT, warn_and_note
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import RADIATION, VARIABLES

# Lowest value that can be real, lowest and highest that are kept as they are, highest that can be real.
# Between the two, a sensor's ordinary error is clipped: a pyranometer reads below zero at night.
_RANGES = {
    "ghi": (-30, 0, 2200, 2200),
    "dhi": (-30, 0, 1400, 1400),
    "dni": (-30, 0, 1415, 1415),
    "temp": (-90, -90, 60, 60),
    "dewpoint": (-95, -95, 40, 40),
    "rh": (0, 0, 100, 105),
    "wind": (0, 0, 75, 75),
    "wind_dir": (0, 0, 360, 360),
    "pressure": (300, 300, 1120, 1120),
    "pressure_msl": (860, 860, 1090, 1090),
    "sunshine": (0, 0, 1, 1.25),  # ten minutes of sun may be written as 0.2 h
    "cloud": (0, 0, 1, 1.125),  # 9 oktas is a sky hidden by fog
}


def apply_ranges(rows: Rows, notes: list[str]) -> None:
    """Limits that hold at any time of day, so that they can precede the check of the clock."""
    for name, values in rows.values.items():
        lowest, low, high, highest = _RANGES[name]
        unit = VARIABLES[name.removesuffix("_msl")].unit
        impossible = (values < lowest) | (values > highest)
        outside = phrase("outside {low} to {high} {unit}", low=lowest, high=highest, unit=unit)
        rows.remove(name, impossible, outside, notes)
        if clipped := np.count_nonzero((values < low) | (values > high)):
            notes.append(
                f"{name}: values just outside {low} to {high} {unit}, moved to the limit: {clipped:,}."
            )
            np.clip(values, low, high, out=values)


def apply_sun_limits(rows: Rows, sun: Sun, notes: list[str]) -> None:
    """The "physically possible" limits of the Baseline Surface Radiation Network, and consistency."""
    values, height = rows.values, sun.mean_height(rows.into_year, rows.length)
    reach = sun.normal[rows.into_year // HOUR] * height**1.2
    ceilings = {"ghi": 1.5 * reach + 100, "dhi": 0.95 * reach + 50, "dni": np.where(height > 0, np.inf, 100)}
    _check_day_length(rows, sun, values["ghi"] > ceilings["ghi"], notes)
    for name in RADIATION:
        if name in values:
            rows.remove(name, values[name] > ceilings[name], phrase("too high for the sun's height"), notes)
    _check_clearness(rows, sun, height, notes)
    if "dhi" in values:
        rows.remove("dhi", values["dhi"] > 1.1 * values["ghi"] + 10, phrase("above ghi"), notes)
    if "dewpoint" in values:
        rows.remove("dewpoint", values["dewpoint"] > values["temp"] + 1, phrase("above temp"), notes)


def _check_day_length(rows: Rows, sun: Sun, too_high: np.ndarray, notes: list[str]) -> None:
    """A wrong clock puts light before dawn or after dusk. Only a wrong latitude puts it in both."""
    early = np.sin(sun.hour_angle(rows.into_year + rows.length // 2)) < 0
    wanted = rows.wanted("ghi")
    if min(np.sum(too_high & wanted & side) for side in (early, ~early)) > 0.002 * wanted.sum():
        long = phrase("The record's days are often longer than the sun allows.")
        warn_and_note(serious("long-days", long, advice("Check {lat}, and its sign.", lat=LAT)), notes)


def _check_clearness(rows: Rows, sun: Sun, height: np.ndarray, notes: list[str]) -> None:
    """Every climate has clear hours, and they pass between a half and all of the light above the air."""
    judged = (height > 0.3) & (rows.values["ghi"] > 0) & rows.wanted("ghi")
    if judged.sum() < 1000:
        return
    above = sun.normal[rows.into_year[judged] // HOUR] * height[judged]
    clear = np.percentile(rows.values["ghi"][judged] / above, 95)
    if not 0.45 < clear < 1.05:
        odd = phrase(
            "In clear hours ghi is {percent:.0f} % of the light above the air, where about 75 % is usual.",
            percent=100 * clear,
        )
        check = advice(
            "Check {lat}, the record's clock, the column's unit and the sensor's calibration.", lat=LAT
        )
        warn_and_note(serious("odd-clearness", odd, check), notes)
