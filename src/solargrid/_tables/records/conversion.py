"""Bring columns to the library's units, and refuse those whose unit is unstated or cannot be right."""

from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.columns.hints import Step, fitting, for_unitless, offer, remedy
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.words.meanings import Meaning, scaled
from solargrid._tables.words.text import column_option, quoted
from solargrid._tables.words.units import (
    AMOUNTS,
    CUSTOMARY,
    POWERS,
    RANGES,
    unit_label,
)

_SAMPLE = 50_000
_NOON = 1.4 * 24  # the strongest irradiance, as kWh/m²/day


def sample(values: np.ndarray) -> np.ndarray:
    """Positions of enough known values, evenly spread, to judge a column by."""
    known = np.flatnonzero(~np.isnan(values))
    return known[:: max(1, len(known) // _SAMPLE) | 1].copy()


def with_unit(
    part: Part, found: Meaning, header: str, raw: np.ndarray, step: Step, context: Context
) -> Meaning:
    if found.unit:
        return found
    if doubt := part.format.doubts.get(header):
        raise InputError(
            f"{part.label}: column {quoted(header)} may be in {doubt}, and the file does not say. Add "
            f"{column_option(header, found.variable + '_UNIT')} with the right ending, and likewise "
            "for the others."
        )
    if found.variable in CUSTOMARY:
        found = found._replace(unit=CUSTOMARY[found.variable])
        context.note(f"Column {quoted(header)} states no unit, and is read in {unit_label(found.unit)}.")
        return found
    choices = for_unitless(context.spelled(header), raw[sample(raw)], step)
    lacking = "scale" if found.variable == "cloud" else "unit"
    raise InputError(
        f"{part.label}: column {quoted(header)} does not state its {lacking}, and solargrid does not guess. "
        f"{remedy(header, choices)}"
    )


def with_period(
    part: Part, found: Meaning, values: np.ndarray, step: Step, context: Context, header: str
) -> Meaning:
    """Tell daily means from monthly or annual totals, which are at least thirty times as large."""
    if found.variable not in AMOUNTS or found.unit in POWERS:
        return found
    if found.period:
        if ("day", "month", "year").index(found.period) > ("day", "month", "year").index(step):
            raise InputError(
                f"{part.label}: column {quoted(header)} is a total for a {found.period}, but each row is a "
                f"{step}. Check the dates, or add {column_option(header, found._replace(period='day').name)}."
            )
        return found
    if step == "day":
        return found._replace(period="day")
    ceiling = RANGES[found.variable][1]
    amounts = scaled(values, found)
    peaks = _station_peaks(part, amounts)
    if (peaks <= ceiling).all() or (np.mean(amounts[~np.isnan(amounts)] > ceiling) < 0.05):
        period = "day"
    elif (peaks > (ceiling if step == "month" else 10 * ceiling)).all() and (
        step == "month" or peaks.max() > 31 * ceiling
    ):
        period = step
    else:
        choices = [found._replace(period=period) for period in ("day", step)]
        raise InputError(
            f"{part.label}: column {quoted(header)} does not say whether it holds daily means or totals for "
            f"a {step}, and seems to hold both. Make it one or the other, then add {offer(header, choices)}."
        )
    context.note(
        f"Column {quoted(header)} is read as {unit_label(found.unit, period)}: no other period fits its "
        "values."
    )
    return found._replace(period=period)


def _station_peaks(part: Part, amounts: np.ndarray) -> np.ndarray:
    stations = part.keys["station"].index if "station" in part.keys else np.zeros(len(amounts), int)
    peaks = np.full(int(stations.max()) + 1, np.nan)
    np.fmax.at(peaks, stations, amounts)
    return peaks[~np.isnan(peaks)]


def per_day(values: Any, found: Meaning, days: Any) -> Any:
    values = scaled(values, found)
    if found.period in ("month", "year"):
        # Annual rows may give the mean monthly total.
        return values / (days / 12 if found.period == "month" and np.max(days) > 31 else days)
    return values


def check_range(
    part: Part, found: Meaning, header: str, raw: np.ndarray, days: Any, context: Context
) -> None:
    """Refuse a column that is impossible as a whole. Single impossible values are for quality control."""
    rows = sample(raw)
    raw, days = raw[rows], days[rows] if np.ndim(days) else days
    low, high = RANGES[found.variable]
    values = per_day(raw, found, days)
    beyond = (values > high * (1.126 if found.unit == "okta" and np.all(days == 1) else 1.0001)) | (
        (values < low) & (low != 0)
    )
    if beyond.sum() <= len(raw) / 3 or (beyond.sum() == 1 and len(raw) > 1):
        return
    step: Step = "day" if np.all(days == 1) else "month" if np.max(days) <= 31 else "year"
    choices = [choice for choice in fitting("", found.variable, raw, step) if choice != found]
    if found.variable == "pressure_msl":
        choices = fitting("", "pressure", raw, step)
    wrong = raw[beyond.argmax()]
    if (raw[beyond] == wrong).all() and not beyond.all():
        advised = f'If it marks a missing value, add --missing "{wrong:g}".'
    elif found.unit in POWERS and np.quantile(values, 0.98) < _NOON:
        # Such values also fit calories, which would pass every later check.
        advised = (
            "Check its unit. Readings at one time of day, maxima and daylight means do not give the day's "
            f"radiation: give means over 24 hours, or leave it out with {column_option(header, 'ignore')}."
        )
    else:
        advised = "Is it in another unit? " * bool(choices) + remedy(header, choices)
    raise context.error(
        part.origins[rows[beyond.argmax()]],
        header,
        f"{wrong:g} {unit_label(found.unit, found.period)} is impossible, as is much of the column. "
        + advised,
    )


def combine(
    part: Part,
    columns: dict[str, np.ndarray],
    variable: str,
    header: str,
    values: np.ndarray,
    context: Context,
) -> None:
    """Add a column to the result. Where two give the same variable in a row, they must agree."""
    if variable in columns:
        earlier = columns[variable]
        if (apart := np.abs(values - earlier) > 0.02 * np.abs(earlier) + 0.06).any():
            raise context.error(
                part.origins[apart.argmax()],
                header,
                f"it disagrees with another column of {variable}. Drop one, as with "
                f"{column_option(header, 'ignore')}.",
            )
        values = np.where(np.isnan(earlier), values, earlier)
    columns[variable] = values
