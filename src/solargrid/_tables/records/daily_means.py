"""The measured columns of a station table, as daily means in the library's units."""

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.columns.hints import fitting, remedy
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.records import conversion
from solargrid._tables.records.periods import Periods
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import quoted
from solargrid._tables.words.units import unit_label


def read_measures(part: Part, periods: Periods, context: Context) -> dict[str, np.ndarray]:
    columns: dict[str, np.ndarray] = {}
    days = periods.days()
    for written in [found for found in part.numbers if found.variable in context.measures]:
        header, raw = part.headers[written], part.numbers.pop(written)
        if np.isnan(raw).all():
            context.note(f"{part.label}: column {quoted(header)} has no values.")
            continue
        found = conversion.with_unit(part, written, header, raw, periods.step, context)
        found = conversion.with_period(part, found, raw, periods.step, context, header)
        conversion.check_range(part, found, header, raw, days, context)
        if found.unit == "okta" and periods.step == "day":
            raw[raw == 9] = 8  # the code for a sky hidden by fog or dust
        values = conversion.per_day(raw, found, days)
        if not context.asked(header):
            _check_not_faint(part, found, header, raw, values, periods)
        context.columns[header] = found.name
        conversion.combine(part, columns, found.variable, header, values, context)
    return columns


def _check_not_faint(
    part: Part, found: Meaning, header: str, raw: np.ndarray, values: np.ndarray, periods: Periods
) -> None:
    """Refuse a column too small for its unit in any climate. That of its own place is for quality control."""
    if found.variable not in ("ghi", "sunshine", "cloud"):
        return
    rows = conversion.sample(values)
    if "date" in periods.columns:
        months = periods.columns["date"][rows].astype("datetime64[M]").astype(int) % 12
    else:
        months = periods.columns["month"][rows] if "month" in periods.columns else np.arange(12)
    seasons = len(set(months.tolist())) >= 9
    top = float(np.quantile(values[rows], 0.9))
    # The brightest months of the dullest climates have about 3 kWh/m²/day and 3 hours of sun; their
    # annual means, about 2 and 1.5. Part of a year may be a polar winter, which is nearly dark.
    floor = {"ghi": 1.9 if periods.step == "year" else 2.4, "sunshine": 0.6, "cloud": 0.0101}[found.variable]
    lat = part.numbers.get(Meaning("lat"))
    if found.variable == "ghi" and periods.step == "year" and lat is not None and (np.abs(lat) > 60).any():
        floor = 1.2  # Arctic islands have a year's mean of 1.6
    if not seasons:
        sunny = lat is not None and bool((np.abs(lat[rows]) < 45).all()) and len(rows) >= 3
        floor = floor / 8 if sunny and found.variable == "ghi" else 0
    if 0 < top < floor:
        choices = [c for c in fitting("", found.variable, raw[rows], periods.step) if c != found]
        raise InputError(
            f"{part.label}: column {quoted(header)} is far too low for "
            f"{unit_label(found.unit, found.period)}. {'Is it in another unit? ' * bool(choices)}"
            f"{remedy(header, choices)} If you know the unit to be right, naming it with --column "
            "lifts this check."
        )
