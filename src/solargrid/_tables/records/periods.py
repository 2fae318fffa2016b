"""What each row of a station table covers: a day, a month of one year, a long-term month, or the year."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import Option, advice, phrase, serious
from solargrid._tables.columns.hints import Step
from solargrid._tables.common.context import Context, refuse
from solargrid._tables.common.part import Part
from solargrid._tables.records import dates
from solargrid._tables.records.dates import Days
from solargrid._tables.values import calendars
from solargrid._tables.values.stamps import split_stamps
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.months import month_of
from solargrid._tables.words.text import column_option, is_persian, label, plain, quoted
from solargrid._tables.words.vocabulary import ideas

TIME_KEYS = ("date", "time", "year", "month", "day", "doy")


@dataclass
class Periods:
    step: Step
    columns: dict[str, np.ndarray] = field(default_factory=dict)  # date, or year and month
    calendar: str = calendars.GREGORIAN

    def days(self) -> Any:
        """The length of each row's period."""
        if self.step == "month":
            return calendars.month_length(self.columns.get("year"), self.columns["month"], self.calendar)
        if self.step == "year" and "year" in self.columns:
            return 337 + calendars.month_length(self.columns["year"], np.array(2), calendars.GREGORIAN)
        return 365 if self.step == "year" else 1


def read_periods(part: Part, context: Context) -> Periods:
    part.keys |= {name: cells.coded() for name, cells in part.keys.items() if name in TIME_KEYS}
    for clock in part.keys.keys() & {"hour", "minute"}:
        part.unused.append(header := part.headers[clock])
        context.ignored[header] = None
        context.columns.pop(header, None)
        del part.keys[clock]
    if "year" in part.keys and all(map(_spans_years, part.keys["year"].values)):
        del part.keys["year"]
        context.note(f"{part.label}: its years are spans, so the rows are long-term means.")
    if key := stamp_column(part):
        days = dates.from_stamps(part, key, context)
        if key != "month" and "month" in part.keys:
            _check_months_match(part, key, days, context)
        return _from_days(part, key, days, context)
    if "day" in part.keys or "doy" in part.keys:
        return _from_days(
            part, "day" if "day" in part.keys else "doy", dates.from_columns(part, context), context
        )
    columns, year, named = {}, None, set[str]()
    if "year" in part.keys:
        year = dates.years(part, context)
        columns["year"] = part.keys["year"].spread(year)
    if "month" in part.keys:
        month, named = dates.months(part, context)
        columns["month"] = part.keys["month"].spread(month)
    if not columns:
        _check_no_hidden_time(part, context)
        return Periods("year")
    calendar = calendars.which_calendar(part.label, year, named, context)
    if year is None and named == {""} and not context.options.calendar:
        _check_persian_months(part, columns["month"], context)
    return Periods("month" if "month" in columns else "year", columns, calendar)


def _spans_years(value: Any) -> bool:
    span = re.fullmatch(r"(\d{4}) ?[-/] ?(\d{4})", plain(label(value)))
    return bool(span and abs(int(span[2]) - int(span[1])) > 1)


def stamp_column(part: Part) -> str | None:
    """The column that holds whole dates, whatever it is called."""
    for key in ("date", "time", "day", "month"):
        if key in part.keys:
            first = part.keys[key].values[:1]
            if (
                key == "date"
                and "month" in part.keys
                and label(first[0]).isdecimal()
                and len(label(first[0])) < 3
            ):
                part.keys["day"], part.headers["day"] = part.keys.pop("date"), part.headers["date"]
            elif key == "date" or (
                not month_of(label(first[0])) and split_stamps(first).form[0] not in ("?", "", "clock")
            ):
                return key
    return None


def _from_days(part: Part, key: str, days: Days, context: Context) -> Periods:
    months = len(set(zip(days.year.tolist(), days.month.tolist(), strict=True)))
    last = days.day == calendars.month_length(days.year, days.month, days.calendar)
    stamped = (days.day == 1).all() or last.all() or np.isin(days.day, (14, 15, 16)).all()
    whole = days.day == 0
    if whole.any() and not whole.all():
        refuse(part, key, whole, "has no day, but other rows have. Keep to one time step in a file.", context)
    if not (whole.all() or key == "month" or (stamped and months == len(days.day) > 1)):
        late = part.format.late_dates and bool((days.seconds == 0).all())
        dates = days.dates() - np.timedelta64(int(late), "D")
        return Periods("day", {"date": dates.astype("datetime64[s]")[days.index]})
    if not whole.all():
        if key != "month" and len(set(days.month)) == 1:
            raise InputError(
                f"{part.label}: column {quoted(part.headers[key])} has one date a year, which could stand "
                "for a day, a month or a year. Give a column of years, and one of months if they are months."
            )
        context.note(f"{part.label}: there is one date a month, so each row is taken for its whole month.")
    return Periods("month", {"year": days.year[days.index], "month": days.month[days.index]}, days.calendar)


def _check_months_match(part: Part, key: str, days: Days, context: Context) -> None:
    found = [month_of(label(value)) for value in part.keys["month"].values]
    stated = part.keys["month"].spread([month.number if month else 0 for month in found])
    if (differs := (stated != days.month[days.index]) & (stated > 0)).any():
        header, other = part.headers[key], part.headers["month"]
        raise context.error(
            part.origins[differs.argmax()],
            header,
            f"the date is not in the month that column {quoted(other)} gives. Drop one of them with "
            f"{column_option(header, 'ignore')} or {column_option(other, 'ignore')}, or check --date-order.",
        )


def _check_no_hidden_time(part: Part, context: Context) -> None:
    for header in part.unused:
        if ideas(header) == {"season"} and not context.given(header):
            raise InputError(
                f"{part.label}: column {quoted(header)} suggests that its rows cover part of a year. Give "
                f"daily, monthly or annual values; if they are annual, add {column_option(header, 'ignore')}."
            )
    if "time" in part.keys:
        raise InputError(
            f"{part.label}: column {quoted(part.headers['time'])} holds no dates. Say what it is, as in "
            f"{column_option(part.headers['time'], 'month')}; or =year, or =ignore."
        )


def _check_persian_months(part: Part, month: np.ndarray, context: Context) -> None:
    """In a table from Iran month 1 is as often Farvardin as January. Only summer in mid-year settles it."""
    persian = is_persian(" ".join(part.headers.values()))
    if not persian and not _in_iran(part):
        return
    turn = np.exp(2j * np.pi * month / 12)
    peaks = []
    for found, values in part.numbers.items():
        known = ~np.isnan(values)
        if found.variable in ("temp", "tmax", "ghi", "sunshine") and len(set(month[known])) == 12:
            wave = ((values[known] - values[known].mean()) * turn[known]).sum()
            peaks.append(np.angle(wave) / (2 * np.pi) * 12 % 12)
    # Iran's sun and heat peak in months 6 to 7.5 of the Gregorian year, and 3.5 to 5 of its own.
    if not persian:
        if peaks and all(3 < peak < 5.2 for peak in peaks):
            context.warn(
                serious(
                    "doubtful-calendar",
                    phrase(
                        "{table}: month 1 is taken for January, but summer falls in months 3 to 5.",
                        table=part.label,
                    ),
                    advice(
                        "If 1 is Farvardin, add {hijri}; if not, {gregorian} ends this warning.",
                        hijri=Option("--calendar solar-hijri", 'calendar="solar-hijri"'),
                        gregorian=Option("--calendar gregorian", 'calendar="gregorian"'),
                    ),
                )
            )
    elif peaks and all(5.6 < peak < 8.5 for peak in peaks):
        context.note(f"{part.label}: month 1 is taken for January, since summer falls in months 6 to 8.")
    else:
        raise InputError(
            f"{part.label} is in Persian, and its months are bare numbers: 1 could be January or Farvardin. "
            "Add --calendar gregorian or --calendar solar-hijri."
        )


def _in_iran(part: Part) -> bool:
    """Whether the names are Persian, or the places lie in a box around Iran and Afghanistan."""
    lat, lon = (part.numbers.get(Meaning(axis)) for axis in ("lat", "lon"))
    if lat is None or lon is None:
        return is_persian(" ".join(part.keys["station"].values[:100]))
    return not ((lat < 25) | (lat > 40) | (lon < 44) | (lon > 72)).any()
