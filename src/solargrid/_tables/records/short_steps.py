"""The measured columns of an hourly or finer record: radiation in W/m², and sunshine in hours."""

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.columns.hints import candidates, fitting, remedy
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.records import conversion
from solargrid._tables.words.meanings import Meaning, scaled
from solargrid._tables.words.text import quoted
from solargrid._tables.words.units import AMOUNTS, POWERS, RADIATION, unit_label


def read_short_steps(part: Part, hours: np.ndarray | float, context: Context) -> dict[str, np.ndarray]:
    """``hours`` is the length of each row's interval."""
    columns: dict[str, np.ndarray] = {}
    for written in [found for found in part.numbers if found.variable in context.measures]:
        header, raw = part.headers[written], part.numbers.pop(written)
        if not np.isnan(raw).all():
            found = conversion.with_unit(part, written, header, raw, "hour", context)
            values = _converted(part, found, header, raw, hours, context)
            conversion.combine(part, columns, found.variable, header, values, context)
    return columns


def _converted(
    part: Part, found: Meaning, header: str, raw: np.ndarray, hours: np.ndarray | float, context: Context
) -> np.ndarray:
    if found.variable not in AMOUNTS:
        conversion.check_range(part, found, header, raw, 1, context)
        # Nine oktas is the code for a sky hidden by fog or dust.
        return scaled(np.where(raw == 9, 8, raw) if found.unit == "okta" else raw, found)
    values, rows, step = scaled(raw, found), conversion.sample(raw), float(np.median(hours))
    if found.variable in RADIATION:
        plain_watts = (found.unit, found.scale) == ("w_m2", 1)
        values = raw if plain_watts else values * 1000 / (24 if found.unit in POWERS else hours)
    ceiling = 1.1 * np.broadcast_to(hours, raw.shape)[rows] if found.variable == "sunshine" else 2000
    long = np.count_nonzero(~np.isnan(raw)) * step > 24 * 200
    dark = found.variable == "ghi" and long and np.quantile(values[rows], 0.99) < 200
    per_day = found.period and found.variable in RADIATION
    if per_day or dark or np.mean(values[rows] > ceiling) > 0.1:
        choices = [
            choice
            for choice in candidates(found.variable, "hour")
            if choice
            in fitting("", found.variable, raw[rows] / (1 if choice.unit in POWERS else step), "hour")
        ]
        raise InputError(
            f"{part.label}: column {quoted(header)}, with values up to {np.nanmax(raw):g}, cannot be "
            f"{unit_label(found.unit, found.period if per_day else '')} in steps of {step * 60:g} minutes. "
            f"{remedy(header, choices)} If one number marks a missing value, name it with --missing."
        )
    if found.variable in RADIATION and found.unit not in POWERS:
        context.note(f"Column {quoted(header)} is read as a total over {step * 60:g} minutes.")
    return values
