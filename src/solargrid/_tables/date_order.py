"""Which of a date's numbers is the day, the month and the year, decided from the whole column."""

import datetime

import numpy as np

from solargrid._tables import calendars
from solargrid._tables.account import Account
from solargrid._tables.parts import Part, refuse
from solargrid._tables.stamps import Stamps
from solargrid._tables.text import is_persian
from solargrid._tables.vocabulary import ideas


def _check_not_half_swapped(part: Part, key: str, stamps: Stamps, account: Account) -> None:
    """A spreadsheet that expects the other order swaps day and month if it can, and leaves the rest."""
    text, converted = np.isin(stamps.form, ["either", "short"]), np.isin(stamps.form, ["md", "serial"])
    late = np.fmax(stamps.first, stamps.second) > 12
    if text.sum() > 1 and late[text].all() and not late[converted].any():
        problem = (
            "may have day and month swapped: a spreadsheet has converted the days up to 12, and left later "
            "ones as text. Import the original again with the dates as text."
        )
        refuse(part, key, converted & (stamps.first != stamps.second), problem, account)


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


def in_order(part: Part, key: str, stamps: Stamps, account: Account) -> tuple[np.ndarray, ...]:
    """Year, month and day, in the one order that suits the whole column."""
    _check_not_half_swapped(part, key, stamps, account)
    options, values = account.options, part.keys[key].values
    solar_hijri = calendars.SOLAR_HIJRI in (options.calendar, *stamps.calendars)
    short = stamps.form == "short"
    hinted = [order for order in ("dmy", "mdy", "ymd") if order in ideas(part.headers[key])]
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
            account,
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
            account,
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
            account,
        )
    if not options.calendar and (order == "ymd" or is_persian(f"{part.headers[key]} {values[0]}")):
        problem = (
            "has a two-digit year, which may be Solar Hijri. Add --calendar gregorian or --calendar "
            "solar-hijri."
        )
        refuse(part, key, short, problem, account)
    if len(orders) > 1:
        first = {"dmy": "day", "mdy": "month", "ymd": "year"}[str(order)]
        account.note(f"{part.label}: dates have the {first} first.")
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
