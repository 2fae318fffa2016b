"""The day of each row, from a column of dates or from separate columns of years, months and days."""

from dataclasses import dataclass

import numpy as np

from solargrid._errors import InputError
from solargrid._tables import calendars
from solargrid._tables.account import Account
from solargrid._tables.cells import Cells
from solargrid._tables.date_order import in_order
from solargrid._tables.months import month_of
from solargrid._tables.parts import Part, refuse
from solargrid._tables.stamps import split_stamps
from solargrid._tables.text import column_option, label, plain, quoted
from solargrid._tables.vocabulary import ideas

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


def whole_numbers(part: Part, key: str, low: int, high: int, account: Account) -> np.ndarray:
    """Of each distinct value."""
    texts = [plain(label(value)).removesuffix(".0").removesuffix(",0") for value in part.keys[key].values]
    values = np.array([int(text) if text.isdecimal() and len(text) < 9 else -1 for text in texts])
    refuse(
        part,
        key,
        (values < low) | (values > high),
        f"should be a whole number from {low} to {high}.",
        account,
    )
    return values


def years(part: Part, account: Account) -> np.ndarray:
    texts = [plain(label(value)).removesuffix(".0") for value in part.keys["year"].values]
    values = np.array([int(text) if text.isdecimal() and len(text) == 4 else 0 for text in texts])
    remedy = (
        f"Write it with four digits; for long-term means add {column_option(part.headers['year'], 'ignore')}."
    )
    refuse(part, "year", ~calendars.is_year(values), f"is not a year. {remedy}", account)
    return values


def months(part: Part, account: Account) -> tuple[np.ndarray, set[str]]:
    found = [month_of(label(value)) for value in part.keys["month"].values]
    refuse(part, "month", [m is None for m in found], "is not a month. Use 1 to 12, or its name.", account)
    named = {month.calendar for month in found if month}
    hints = ideas(part.headers["month"])
    if named == {""} and hints & {"gregorian", "solar"}:
        named = {calendars.GREGORIAN if "gregorian" in hints else calendars.SOLAR_HIJRI}
    elif named == {""} and "hijri" in hints and "year" not in part.keys:
        named = {account.options.calendar or "lunar-hijri"}
    return np.array([month.number for month in found if month]), named


def from_columns(part: Part, account: Account) -> Days:
    """From year, month and day, or from year and day of the year."""
    by_count = "day" not in part.keys or "month" not in part.keys
    key = "doy" if by_count and "doy" in part.keys else "day"
    if "year" not in part.keys or (key == "day" and by_count):
        raise InputError(
            f"{part.label} has a column of days, {quoted(part.headers[key])}, but not both year and month. "
            f"Add them, or say what it is: {column_option(part.headers[key], 'doy')} for the day of the "
            "year, or =ignore."
        )
    year = years(part, account)
    month, named = (np.ones(1, int), set()) if by_count else months(part, account)
    calendar = calendars.which_calendar(part.label, year, named, account)
    packed = part.keys["year"].spread(year * 100_000)
    packed += 1000 if by_count else part.keys["month"].spread(month * 1000)
    packed += part.keys[key].spread(whole_numbers(part, key, 1, 366 if by_count else 31, account))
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
        raise account.error(part.origins[row], part.headers[key], problem)
    blank = np.full(len(year), np.nan)
    return Days(year, month, day, blank, blank, calendar, distinct.index)


def from_stamps(part: Part, key: str, account: Account) -> Days:
    cells = part.keys[key]
    stamps = split_stamps(cells.values)
    unknown = np.isin(stamps.form, ["", "?", "clock"] + ["month?"] * (key != "month")) | (
        stamps.seconds > 86400
    )
    refuse(part, key, unknown, "is not a date. Write it like 2020-01-31 or 2020-01-31 14:00.", account)
    if (serial := stamps.form == "serial").any():
        dates = _SPREADSHEET_EPOCH + stamps.first[serial].astype(int)
        stamps.year[serial], stamps.first[serial], stamps.second[serial] = calendars.from_date(dates)
        account.note(f"{part.label}: dates are spreadsheet day counts, from {dates.min()} to {dates.max()}.")
    year, month, day = in_order(part, key, stamps, account)
    calendar = calendars.which_calendar(part.label, year, stamps.calendars, account)
    return Days(year, month, day, stamps.seconds, stamps.offset, calendar, cells.index)
