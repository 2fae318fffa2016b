"""The day of each row, from a column of dates or from separate columns of years, months and days."""

import datetime
from dataclasses import dataclass

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context, refuse
from solargrid._tables.common.part import Part
from solargrid._tables.values import calendars
from solargrid._tables.values.stamps import Stamps, split_stamps
from solargrid._tables.words.months import month_of
from solargrid._tables.words.text import column_option, is_persian, label, plain, quoted
from solargrid._tables.words.vocabulary import ideas

_SPREADSHEET_EPOCH = np.datetime64("1899-12-30")


@dataclass
class Days:
    """Distinct days as written, and for each row the position of its own. Day 0 means "the whole month"."""

    year: np.ndarray
    month: np.ndarray
    day: np.ndarray
    seconds: np.ndarray
    offset: np.ndarray
    calendar: str
    index: np.ndarray

    def dates(self) -> np.ndarray:
        return calendars.to_date(self.year, self.month, np.maximum(self.day, 1), self.calendar)


def whole_numbers(part: Part, key: str, low: int, high: int, context: Context) -> np.ndarray:
    """Of each distinct value."""
    texts = [plain(label(value)).removesuffix(".0").removesuffix(",0") for value in part.keys[key].values]
    values = np.array([int(text) if text.isdecimal() and len(text) < 9 else -1 for text in texts])
    refuse(
        part,
        key,
        (values < low) | (values > high),
        f"should be a whole number from {low} to {high}.",
        context,
    )
    return values


def years(part: Part, context: Context) -> np.ndarray:
    texts = [plain(label(value)).removesuffix(".0") for value in part.keys["year"].values]
    values = np.array([int(text) if text.isdecimal() and len(text) == 4 else 0 for text in texts])
    remedy = (
        f"Write it with four digits; for long-term means add {column_option(part.headers['year'], 'ignore')}."
    )
    refuse(part, "year", ~calendars.is_year(values), f"is not a year. {remedy}", context)
    return values


def months(part: Part, context: Context) -> tuple[np.ndarray, set[str]]:
    found = [month_of(context.month_named(label(value))) for value in part.keys["month"].values]
    refuse(
        part,
        "month",
        [m is None for m in found],
        "is not a month. Use 1 to 12, or say which it is with --column NAME=MONTH.",
        context,
    )
    named = {month.calendar for month in found if month}
    hints = ideas(part.headers["month"])
    if named == {""} and hints & {"gregorian", "solar"}:
        named = {calendars.GREGORIAN if "gregorian" in hints else calendars.SOLAR_HIJRI}
    elif named == {""} and "hijri" in hints and "year" not in part.keys:
        named = {context.options.calendar or "lunar-hijri"}
    return np.array([month.number for month in found if month]), named


def from_columns(part: Part, context: Context) -> Days:
    """From year, month and day, or from year and day of the year."""
    by_count = "day" not in part.keys or "month" not in part.keys
    key = "doy" if by_count and "doy" in part.keys else "day"
    if "year" not in part.keys or (key == "day" and by_count):
        raise InputError(
            f"{part.label} has a column of days, {quoted(part.headers[key])}, but not both year and month. "
            f"Add them, or say what it is: {column_option(part.headers[key], 'doy')} for the day of the "
            "year, or =ignore."
        )
    year = years(part, context)
    month, named = (np.ones(1, int), set()) if by_count else months(part, context)
    calendar = calendars.which_calendar(part.label, year, named, context)
    packed = part.keys["year"].spread(year * 100_000)
    packed += 1000 if by_count else part.keys["month"].spread(month * 1000)
    packed += part.keys[key].spread(whole_numbers(part, key, 1, 366 if by_count else 31, context))
    distinct = Cells.of(packed)
    packed = distinct.values.astype(np.int64)
    year, month, day = packed // 100_000, packed // 1000 % 100, packed % 1000
    if by_count:
        dates = calendars.to_date(year, month, day, calendar)
        real = dates < calendars.to_date(year + 1, month, month, calendar)
        (year, month, day), calendar = calendars.from_date(dates), calendars.GREGORIAN
    else:
        real = calendars.exists(year, month, day)
    if not real.all():
        row = distinct.first(int(real.argmin()))
        problem = f"there is no day {label(part.keys[key].at(row))} at that time. Correct or delete the row."
        raise context.error(part.origins[row], part.headers[key], problem)
    blank = np.full(len(year), np.nan)
    return Days(year, month, day, blank, blank, calendar, distinct.index)


def from_stamps(part: Part, key: str, context: Context) -> Days:
    cells = part.keys[key]
    stamps = split_stamps(cells.values)
    unknown = np.isin(stamps.form, ["", "?", "clock"] + ["month?"] * (key != "month")) | (
        stamps.seconds > 86400
    )
    refuse(part, key, unknown, "is not a date. Write it like 2020-01-31 or 2020-01-31 14:00.", context)
    if (serial := stamps.form == "serial").any():
        dates = _SPREADSHEET_EPOCH + stamps.first[serial].astype(int)
        stamps.year[serial], stamps.first[serial], stamps.second[serial] = calendars.from_date(dates)
        context.note(f"{part.label}: dates are spreadsheet day counts, from {dates.min()} to {dates.max()}.")
    year, month, day = in_order(part, key, stamps, context)
    calendar = calendars.which_calendar(part.label, year, stamps.calendars, context)
    return Days(year, month, day, stamps.seconds, stamps.offset, calendar, cells.index)


def _check_not_half_swapped(part: Part, key: str, stamps: Stamps, context: Context) -> None:
    """A spreadsheet that expects the other order swaps day and month if it can, and leaves the rest."""
    text, converted = np.isin(stamps.form, ["either", "short"]), np.isin(stamps.form, ["md", "serial"])
    late = np.fmax(stamps.first, stamps.second) > 12
    if text.sum() > 1 and late[text].all() and not late[converted].any():
        problem = (
            "may have day and month swapped: a spreadsheet has converted the days up to 12, and left later "
            "ones as text. Import the original again with the dates as text."
        )
        refuse(part, key, converted & (stamps.first != stamps.second), problem, context)


def _arranged(stamps: Stamps, order: str, solar_hijri: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    first, second, year = (
        np.nan_to_num(a).astype(np.int64) for a in (stamps.first, stamps.second, stamps.year)
    )
    short, open_order = stamps.form == "short", np.isin(stamps.form, ["short", "either"])
    month, day = first, second
    if order == "dmy":
        month, day = np.where(open_order, second, first), np.where(open_order, first, second)
    elif order == "ymd":
        year, month, day = (
            np.where(short, first, year),
            np.where(short, second, first),
            np.where(short, year, second),
        )
    latest = datetime.date.today().year - 621 * solar_hijri  # two digits mean the latest such year
    return np.where(year < 100, latest - (latest - year) % 100, year), month, day


def in_order(part: Part, key: str, stamps: Stamps, context: Context) -> tuple[np.ndarray, ...]:
    """Year, month and day, in the one order that suits the whole column."""
    _check_not_half_swapped(part, key, stamps, context)
    options, values = context.options, part.keys[key].values
    solar_hijri = calendars.SOLAR_HIJRI in (options.calendar, *stamps.calendars)
    short = stamps.form == "short"
    hinted = [
        order
        for order in ("dmy", "mdy", "ymd")
        if order in ideas(f"{part.headers[key]} {context.spelled(part.headers[key])}")
    ]
    orders = (
        [options.date_order] if options.date_order else hinted or ["dmy", "mdy"] + ["ymd"] * bool(short.any())
    )
    if not np.isin(stamps.form, ["short", "either"]).any():
        orders = ["mdy"]
    elif orders == ["ymd"]:
        refuse(
            part,
            key,
            stamps.form == "either",
            "does not start with the year. Use --date-order dmy or mdy.",
            context,
        )
    readings = {order: _arranged(stamps, order, solar_hijri) for order in orders}
    whole_month = np.char.startswith(stamps.form, "month")
    real = {o: calendars.exists(y, m, np.where(whole_month, 1, d)) for o, (y, m, d) in readings.items()}
    fitting = {order: readings[order] for order in orders if real[order].all()}
    if not fitting:
        best = max(orders, key=lambda order: real[order].sum())
        as_read = f" in the order {best}, which suits most of the column" if len(orders) > 1 else ""
        refuse(
            part,
            key,
            ~real[best],
            f"is not a real date{as_read}. Correct it, or check --date-order.",
            context,
        )
    order = _likeliest(fitting)
    if order is None:
        differs = np.any([a != b for a, b in zip(*list(fitting.values())[:2], strict=True)], axis=0)
        choices = " or ".join(f"--date-order {order}" for order in fitting)
        refuse(
            part,
            key,
            differs,
            f"can be read in more than one order, as can every date here. Add {choices}.",
            context,
        )
    if not options.calendar and (order == "ymd" or is_persian(f"{part.headers[key]} {values[0]}")):
        problem = (
            "has a two-digit year, which may be Solar Hijri. Add --calendar gregorian or --calendar "
            "solar-hijri."
        )
        refuse(part, key, short, problem, context)
    if len(orders) > 1:
        first = {"dmy": "day", "mdy": "month", "ymd": "year"}[str(order)]
        context.note(f"{part.label}: dates have the {first} first.")
    return fitting[str(order)]


def _likeliest(fitting: dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]) -> str | None:
    """Among orders in which every date exists, the only one that makes a record; None if in doubt."""
    first, *others = fitting.values()
    if all(np.array_equal(first, other) for other in others):
        return next(iter(fitting))
    # Nobody records only the first twelve days of January, year after year.
    monthly = [
        o for o, (y, m, d) in fitting.items() if (d == 1).all() and len(set(y)) > 1 and len(set(m)) > 6
    ]
    if len(monthly) == 1:
        return monthly[0]
    # With two-digit years, taking the day for the year scatters a run of days over decades.
    if len(fitting) == 2 and "ymd" in fitting:
        spans = {order: np.ptp(y * 372 + m * 31 + d) for order, (y, m, d) in fitting.items()}
        tight = [
            order
            for order, span in spans.items()
            if span < 2 * len(first[0]) and span < max(spans.values()) / 2
        ]
        return tight[0] if tight else None
    return None
