"""From a table as read to checked hours of local standard time."""

from typing import NamedTuple

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import (
    COMMAND_LINE,
)
from solargrid._tables import Table
from solargrid._tmy.cleaning.average import COMPLETE, average
from solargrid._tmy.cleaning.clock import standard_times
from solargrid._tmy.cleaning.departures import departing_years
from solargrid._tmy.cleaning.gaps import interpolate_gaps, missing_hours, zero_nights
from solargrid._tmy.cleaning.limits import apply_ranges, apply_sun_limits
from solargrid._tmy.cleaning.noon import check_noon
from solargrid._tmy.cleaning.rows import Rows, make_rows
from solargrid._tmy.cleaning.sensors import remove_dead_sensors
from solargrid._tmy.hours.calendar import HOUR
from solargrid._tmy.hours.derive import complete_humidity, station_pressure
from solargrid._tmy.hours.exclusions import Exclusions, exclude_years, parse_exclusions
from solargrid._tmy.hours.notes import warn_and_note
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.site import Site
from solargrid._tmy.hours.sun import Sun


class Prepared(NamedTuple):
    record: Hours
    missing: np.ndarray  # hours by year and month, before anything is excluded or interpolated
    noon_shift: float  # minutes
    notes: dict[str, list[str]]  # by section of the summary


def prepare(
    table: Table, site: Site, sun: Sun, time_zone: str | float | None, stamp: str | None, exclude: Exclusions
) -> Prepared:
    checks = [f"Format: {', '.join(table.formats)}."] * bool(table.formats) + table.notes
    if (origin := table.frame.attrs.get("ghi_origin", "measured")) != "measured":
        checks.append(
            f'The radiation is a {origin} estimate, so "measured" below means only "from the record".'
        )
    if table.ignored:
        checks.append(f"Columns not used: {', '.join(map(str, table.ignored))}.")
    excluded = parse_exclusions(exclude)
    rows = make_rows(table, *standard_times(table, site, time_zone, stamp), excluded, checks)
    apply_ranges(rows, checks)
    # Before the sun's limits, which would cut a shifted day's light and hide the shift.
    shift, verdict = check_noon(rows, sun)
    apply_sun_limits(rows, sun, checks)
    remove_dead_sensors(rows, sun, checks)
    time = [COMMAND_LINE.say(rows.clock.described), verdict, _step(rows)]
    record = average(rows, sun, time)
    if not record.years.size:
        raise InputError(f"{rows.source} has less than a day of whole hours. A typical year needs 3 years.")
    zero_nights(record, sun)
    missing = missing_hours(record)
    station_pressure(record, site.elevation, checks)
    exclude_years(record, excluded, checks)
    complete_humidity(record)
    interpolate_gaps(record, sun)
    complete_humidity(record)  # again, for the dew point of the hours just filled
    for finding in departing_years(record):
        warn_and_note(finding, checks)
    return Prepared(record, missing, shift, {"Time": time, "Checks": checks})


def _step(rows: Rows) -> str:
    lengths, counts = np.unique(rows.length, return_counts=True)
    usual = lengths[counts * lengths >= 0.02 * rows.length.sum()]  # not the odd short interval
    steps = " and ".join(f"{length / 60:.3g}" for length in usual) or "irregular"
    rule = f"; an hour needs {100 * COMPLETE:.0f} % of its values" if (usual < HOUR).any() else ""
    return f"{len(rows.start):,} rows at steps of {steps} min{rule}. 29 February is left out."
