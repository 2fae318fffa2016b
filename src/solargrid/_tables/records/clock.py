"""The time of each row of an hourly or finer record, its zone, and its place in the row's interval."""

import re
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._tables.common.context import Context, refuse
from solargrid._tables.common.part import Part
from solargrid._tables.records import dates
from solargrid._tables.records.periods import TIME_KEYS, stamp_column
from solargrid._tables.values.stamps import split_stamps
from solargrid._tables.words.meanings import stated_offset, stated_zone
from solargrid._tables.words.text import label, plain
from solargrid._tables.words.vocabulary import ideas


def _time_headers(part: Part, context: Context) -> list[str]:
    """As the user explained them, and then as written, since naming a column does not undo its zone."""
    headers = [part.headers[key] for key in ("hour", *TIME_KEYS) if key in part.headers]
    return [
        *filter(None, map(context.asked, headers)),
        *headers,
        *filter(None, map(part.format.translate, headers)),
    ]


def read_times(part: Part, context: Context) -> tuple[np.ndarray, np.ndarray]:
    """Times as written, and their hours ahead of UTC, which are NaN where the file does not say."""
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
    for header in _time_headers(part, context):
        if (stated_hours := stated_offset(header)) is not None:
            offset = np.where(np.isnan(offset), stated_hours, offset)
    for found, values in part.numbers.items():
        offset = np.where(np.isnan(offset), values, offset) if found.variable == "utc_offset" else offset
    zone = next(filter(None, map(stated_zone, _time_headers(part, context))), part.time_zone)
    if zone and np.isnan(offset).any():
        stamp = min(stamp_of(part, context), default="end")
        offset = np.where(np.isnan(offset), _named_offsets(time.view(np.int64), zone, stamp), offset)
    return time, offset


def _named_offsets(written: np.ndarray, zone: ZoneInfo, stamp: str) -> np.ndarray | float:
    """A logger that has the hour that spring skips, and repeats none in autumn, keeps standard time."""
    offsets = zone_offsets(written, zone, summer=False)
    if np.isnan(offsets).any() and pd.Index(written).is_unique:
        return float(np.nanmin(offsets))
    return wall_clock_offsets(written, zone, stamp)


def wall_clock_offsets(written: np.ndarray, zone: ZoneInfo, stamp: str) -> np.ndarray:
    """UTC offsets in hours. Of the hour that autumn repeats, the earlier rows are summer time."""
    summer, winter = zone_offsets(written, zone, summer=True), zone_offsets(written, zone, summer=False)
    skipped = np.isnan(summer)
    # A stamp in the hour that spring skips was written by a clock not yet put forward.
    summer[skipped] = winter[skipped] = zone_offsets(written[skipped] - 86400, zone, summer=False)
    stamps = pd.Series(written)
    if stamp == "end":
        # Some loggers end summer's last interval at 03:00, and an hour later write 03:00 again.
        twice = stamps.duplicated(keep=False).to_numpy()
        summer[twice] = np.fmax(summer[twice], zone_offsets(written[twice] - 1, zone, summer=True))
    newest_first = np.sign(np.diff(written)).sum() < 0
    again = stamps.duplicated(keep="last" if newest_first else "first").to_numpy()
    return np.where(again, winter, summer)


def zone_offsets(written: np.ndarray, zone: ZoneInfo, *, summer: bool) -> np.ndarray:
    wall = pd.DatetimeIndex(written.astype("datetime64[s]"))
    placed = wall.tz_localize(zone, ambiguous=np.full(len(wall), summer), nonexistent="NaT")
    return np.array((wall - placed.tz_convert(None)).total_seconds()) / 3600


def _time_of_day(part: Part, key: str, context: Context) -> tuple[np.ndarray, np.ndarray]:
    """Seconds since midnight and offset from UTC, from 14:30, from 14 or 14.5, or from 1430."""
    cells = part.keys[key]
    texts = [plain(label(value)) for value in cells.values]
    # A spreadsheet shows 24:00 as midnight of its first day, and other times may carry its day zero.
    texts = [
        re.sub(r"^1899-12-3[01] ", "", re.sub(r"^1900-01-01 00:00(:00)?$", "24:00", text)) for text in texts
    ]
    stamps = split_stamps(np.array(texts, object))
    if all(re.fullmatch(r"\d{1,4} ?(UTC|GMT|Z)", text) for text in texts):
        texts, stamps.offset[:] = [text.rstrip(" UTCGMZ") for text in texts], 0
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


def stamp_of(part: Part, context: Context) -> set[str]:
    """Where the stamps lie in their intervals, as far as the headers or else the format say."""
    said = {end for header in _time_headers(part, context) for end in ideas(header) & {"start", "end"}}
    asked = {end for header in part.headers.values() for end in ideas(context.asked(header) or "") & said}
    return asked or said or ({part.format.stamp} if part.format.stamp else set())
