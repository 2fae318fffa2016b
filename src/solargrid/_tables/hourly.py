"""Read one station's hourly or finer record."""

import re
from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.columns.unknown import nothing_measured
from solargrid._tables.common.context import Context
from solargrid._tables.common.options import NO_OPTIONS, TableOptions
from solargrid._tables.common.part import Part, refuse
from solargrid._tables.common.table import Table
from solargrid._tables.records import conversion, dates, places
from solargrid._tables.records.periods import TIME_KEYS, stamp_column
from solargrid._tables.stages import read_parts
from solargrid._tables.values.stamps import split_stamps
from solargrid._tables.words.meanings import Meaning, stated_offset
from solargrid._tables.words.text import column_option, label, listing, plain, quoted
from solargrid._tables.words.units import AMOUNTS, HOURLY_MEASURES, POWERS, RADIATION, unit_label
from solargrid._tables.words.vocabulary import ideas

_TIME = (*TIME_KEYS, "hour", "minute")
_WANTED = frozenset({*_TIME, *HOURLY_MEASURES, "utc_offset", "station", "name", "lat", "lon", "elevation"})


def read_hourly(source: Any, options: TableOptions = NO_OPTIONS) -> Table:
    """Rows in file order, with ``time`` as written, ``utc_offset`` where stated, and radiation in W/m².

    The frame's ``attrs`` hold "stamp" ("start", "end" or None) and "site" (what the file says of its place).
    """
    context = Context(options, _WANTED)
    parts = list(read_parts(source, context, sheet=options.sheet))
    context.check_given()
    site = _site(parts, context)
    tables = [_read_rows(part, context) for part in parts]
    names = [name for name in ("time", "utc_offset", *HOURLY_MEASURES) if any(name in t for t in tables)]
    columns = {n: np.concatenate([t.get(n, np.full(len(t["time"]), np.nan)) for t in tables]) for n in names}
    table = context.table(columns, np.concatenate([part.origins for part in parts]))
    table.frame.attrs.update(stamp=_stamp(parts, context), site=site)
    return table


def _time_headers(part: Part, context: Context) -> list[str]:
    return [context.spelled(part.headers[key]) for key in ("hour", *TIME_KEYS) if key in part.headers]


def _stamp(parts: list[Part], context: Context) -> str | None:
    said = {
        end for part in parts for h in _time_headers(part, context) for end in ideas(h) & {"start", "end"}
    }
    if len(said) > 1:
        raise InputError(
            f"{listing(context.labels)}: some stamps start their interval and others end it. Keep to one "
            "kind."
        )
    return said.pop() if said else None


def _site(parts: list[Part], context: Context) -> dict[str, Any]:
    site: dict[str, Any] = {}
    ids = {text for part in parts if "station" in part.keys for text in part.keys["station"].values} - {""}
    if len(ids) > 1:
        raise InputError(
            f"{listing(context.labels)} holds several stations: {listing(sorted(ids))}. Keep the rows of one."
        )
    for part in parts:
        places.settle_coordinates(part, context)
        for key in ("lat", "lon", "elevation"):
            values = part.numbers.get(Meaning(key), np.zeros(0))
            if len(known := values[~np.isnan(values)]):
                site[key] = float(known[0])
        for key in ("station", "name"):
            if key in part.keys and part.keys[key].values[0]:
                site["name"] = part.keys[key].values[0]
    return site


def _read_rows(part: Part, context: Context) -> dict[str, np.ndarray]:
    if not part.has(*HOURLY_MEASURES):
        raise nothing_measured(part)
    time, offset = _times(part, context)
    columns = {"time": time, "utc_offset": offset}
    steps = np.diff(np.sort(time.view(np.int64)))
    steps = steps[steps > 0]
    hours = float(np.median(steps.astype(float))) / 3600 if len(steps) else 1.0
    for written in [found for found in part.numbers if found.variable in HOURLY_MEASURES]:
        header, raw = part.headers[written], part.numbers[written]
        if not np.isnan(raw).all():
            found = conversion.with_unit(part, written, context, hourly=True)
            values = _converted(part, found, header, raw, hours, context)
            conversion.combine(part, columns, found.variable, header, values, context)
    return columns


def _times(part: Part, context: Context) -> tuple[np.ndarray, np.ndarray]:
    part.keys = {key: cells.coded() for key, cells in part.keys.items()}
    if {"date", "time"} <= part.keys.keys() and split_stamps(part.keys["time"].values[:1]).form[0] in (
        "md",
        "either",
    ):
        del part.keys["date"]  # the time column holds the date too
    key = stamp_column(part)
    if key is None and not part.keys.keys() & {"day", "doy"}:
        raise InputError(
            f"{part.label} has no column of dates and times. Name it with --column HEADER=time, "
            "or =date beside one of hours."
        )
    days = dates.from_stamps(part, key, context) if key else dates.from_columns(part, context)
    seconds, offset = days.seconds[days.index], days.offset[days.index]
    clock = next((other for other in ("time", "hour") if other != key and other in part.keys), None)
    if clock and not (days.seconds > 0).any():
        seconds, stated = _time_of_day(part, clock, context)
        offset = np.where(np.isnan(stated), offset, stated)
    elif not (days.seconds > 0).any() and len(days.seconds) > 1:
        raise InputError(
            f"{part.label} has dates but no time of day. Give hourly or finer values, or name the column of "
            "hours with --column HEADER=hour."
        )
    # Spreadsheets write midnight as the bare date.
    time = days.dates().astype("datetime64[s]")[days.index] + np.nan_to_num(seconds).astype(np.int64)
    for found, values in part.numbers.items():
        offset = np.where(np.isnan(offset), values, offset) if found.variable == "utc_offset" else offset
    for header in _time_headers(part, context):
        if (stated_hours := stated_offset(header)) is not None:
            offset = np.where(np.isnan(offset), stated_hours, offset)
    return time, offset


def _time_of_day(part: Part, key: str, context: Context) -> tuple[np.ndarray, np.ndarray]:
    """Seconds since midnight and offset from UTC, from 14:30, from 14 or 14.5, or from 1430."""
    cells = part.keys[key]
    texts = [plain(label(value)) for value in cells.values]
    # A spreadsheet shows 24:00 as midnight of its first day, and other times may carry its day zero.
    texts = [
        re.sub(r"^1899-12-3[01] ", "", re.sub(r"^1900-01-01 00:00(:00)?$", "24:00", text)) for text in texts
    ]
    stamps = split_stamps(np.array(texts, object))
    seconds = np.where(stamps.form == "clock", stamps.seconds, np.nan)
    if np.isnan(seconds).all():
        hours = np.array(
            [float(t.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", t) else np.nan for t in texts]
        )
        if np.mean(hours >= 100) > 0.5:
            hours = np.where(hours % 100 < 60, hours // 100 + hours % 100 / 60, np.nan)
        elif len(hours) > 2 and (hours <= 1).all():  # a spreadsheet's fraction of a day
            hours = hours * 24
        elif {0.1, 0.2, 0.3, 0.4, 0.5} == set(np.round(hours % 1, 2).tolist()) - {0}:  # 14.10, 14.20
            hours = hours // 1 + hours % 1 / 0.6
        seconds = np.round(hours * 60) * 60
    refuse(part, key, ~(seconds <= 86400), "is not a time of day. Write it like 14:00.", context)
    seconds = cells.spread(seconds)
    if "minute" in part.keys:
        seconds = seconds + part.keys["minute"].spread(
            dates.whole_numbers(part, "minute", 0, 60, context) * 60
        )
    return seconds, cells.spread(stamps.offset)


def _converted(
    part: Part, found: Meaning, header: str, raw: np.ndarray, hours: float, context: Context
) -> np.ndarray:
    if found.variable not in AMOUNTS:
        conversion.check_range(part, found, header, raw, 1, context)
        # Nine oktas is the code for a sky hidden by fog or dust.
        return conversion.scaled(np.where(raw == 9, 8, raw) if found.unit == "okta" else raw, found)
    values = conversion.scaled(raw, found)
    if found.variable in RADIATION:
        values = (
            raw
            if found == Meaning(found.variable, "w_m2")
            else values * 1000 / (24 if found.unit in POWERS else hours)
        )
    ceiling = 1.1 * hours if found.variable == "sunshine" else 2000
    known = values[conversion.sample(values)]
    dark = found.variable == "ghi" and len(known) * hours > 24 * 200 and np.quantile(known, 0.99) < 200
    per_day = found.period and found.variable in RADIATION
    if per_day or dark or np.mean(known > ceiling) > 0.1:
        choices = [
            c for c in conversion.alternatives(found.variable, hourly=True) if c.unit != found.unit or per_day
        ]
        raise InputError(
            f"{part.label}: column {quoted(header)}, with values up to {np.nanmax(raw):g}, cannot be "
            f"{unit_label(found.unit, found.period if per_day else '')} in steps of {hours * 60:g} minutes. "
            f"Add {conversion.offer(header, choices)}; or {column_option(header, 'ignore')}; "
            "or name a mark for no value with --missing."
        )
    if found.variable in RADIATION and found.unit not in POWERS:
        context.note(f"Column {quoted(header)} is read as a total over {hours * 60:g} minutes.")
    return values
