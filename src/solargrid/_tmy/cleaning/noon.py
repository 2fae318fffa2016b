"""Check the record's clock against the sun: on a clear day, light is symmetric about solar noon."""

from functools import reduce

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import (
    COMMAND_LINE,
    Notice,
    Option,
    Phrase,
    advice,
    phrase,
    serious,
    warn,
)
from solargrid._tmy.cleaning.clock import STAMP, TIME_ZONE, zone_option
from solargrid._tmy.cleaning.rows import Rows
from solargrid._tmy.hours.calendar import DAY, MONTH_OF_HOUR
from solargrid._tmy.hours.notes import LON, UTC_OFFSET
from solargrid._tmy.hours.site import offset_label
from solargrid._tmy.hours.sun import Sun

# Minutes. The smallest real mistake is half an hour; haze and a tilted sensor give about ten.
_RECORD_LIMIT = 20
_MONTH_LIMIT = 40  # single months scatter more, and their usual mistake is a whole hour
_HOPELESS = 150  # so much light falls in the night that the limits would empty the record
_LISTED = 8
_MONTHS = (
    phrase("Jan"), phrase("Feb"), phrase("Mar"), phrase("Apr"), phrase("May"), phrase("Jun"),
    phrase("Jul"), phrase("Aug"), phrase("Sep"), phrase("Oct"), phrase("Nov"), phrase("Dec"),
)  # fmt: skip


def check_noon(rows: Rows, sun: Sun) -> tuple[float, str]:
    """Minutes by which the light comes after solar noon, and that in words. Warns of a shift."""
    months = _monthly_shifts(rows, sun)
    if months.empty:
        return np.nan, "There are too few sunny days to check the stamps against solar noon."
    # The median about the mean direction, so that 12 hours early and 12 hours late agree.
    centre = np.angle(np.exp(1j * np.radians(months / 4)).sum(), deg=True) * 4
    months = (months - centre + 720) % 1440 - 720 + centre
    shift = float(months.median())
    finding = phrase("On clear days the light is centred {where}", where=_from_noon(shift))
    shifted = phrase("{finding}.", finding=finding), rows.clock.described, _remedy(shift, rows)
    if abs(shift) > _HOPELESS:
        raise InputError(f"{rows.source}: the times are shifted. {' '.join(map(COMMAND_LINE.say, shifted))}")
    astray = months[months.abs() > _MONTH_LIMIT]
    sound = (months.abs() < _RECORD_LIMIT).mean() > 0.2
    if len(astray) and (sound or abs(shift) <= _RECORD_LIMIT):
        problem = _some_months(astray, len(months), rows)
    elif abs(shift) > _RECORD_LIMIT:
        problem = serious("shifted-times", phrase("The record's times look shifted."), *shifted)
    else:
        return shift, f"{COMMAND_LINE.say(finding)}, so the stamps agree with the sun."
    warn(problem)
    return shift, problem.worded()


def _monthly_shifts(rows: Rows, sun: Sun) -> pd.Series:
    """Median shift in minutes over the brightest quarter of each month's days, by (year, month)."""
    energy = np.nan_to_num(rows.values["ghi"]) * rows.length * rows.wanted("ghi")
    angle = sun.hour_angle(rows.into_year + rows.length // 2)
    parts = {"energy": energy, "x": energy * np.cos(angle), "y": energy * np.sin(angle)}
    days = pd.DataFrame(parts).groupby(rows.year * 365 + rows.into_year // DAY).sum()
    year, day = np.divmod(days.index.to_numpy(), 365)
    days = days.assign(year=year, month=MONTH_OF_HOUR[day * 24]).reset_index(drop=True)
    # Under 10 W/m² there is no day to speak of; light that is even round the clock has no centre.
    days = days[(days["energy"] > 10 * DAY) & (np.hypot(days["x"], days["y"]) > 0.2 * days["energy"])]
    by_month = days.groupby(["year", "month"])["energy"]
    clear = days[(by_month.rank(pct=True) > 0.75) & (by_month.transform("size") >= 15)]
    minutes = np.degrees(np.arctan2(clear["y"], clear["x"])) * 4
    return minutes.groupby([clear["year"], clear["month"]]).median()


def _from_noon(shift: float) -> Phrase:
    if not round(shift):
        return phrase("on solar noon")
    if shift > 0:
        return phrase("{minutes:.0f} min after solar noon", minutes=shift)
    return phrase("{minutes:.0f} min before solar noon", minutes=-shift)


def _remedy(shift: float, rows: Rows) -> Phrase:
    """The options that would centre the light. The sun cannot tell which of them is true."""
    step, clock = np.median(rows.length) / 60, rows.clock
    fits: list[Option | Phrase] = []
    lateness = {"end": 0.0, "middle": step / 2, "start": step}
    for stamp, late in lateness.items():
        if abs(shift + late - lateness[clock.stamp]) < _RECORD_LIMIT / 2:
            fits.append(Option(f"--stamp {stamp}", f"stamp={stamp!r}"))
    if clock.offset is not None and abs(shift - 30 * round(shift / 30)) < _RECORD_LIMIT / 2:
        zone = (clock.offset + round(shift / 30) / 2 + 12) % 24 - 12
        fits.append(zone_option(offset_label(zone).removesuffix("+00:00")))
    if not fits:
        return advice(
            "Check {options} and the sign of {lon}.", options=[TIME_ZONE, STAMP, UTC_OFFSET], lon=LON
        )
    either = reduce(lambda first, second: phrase("{first} or {second}", first=first, second=second), fits)
    return advice(
        "{option} would fit, if {lon} and {offset} are right.", option=either, lon=LON, offset=UTC_OFFSET
    )


def _some_months(astray: pd.Series, total: int, rows: Rows) -> Notice:
    names = [phrase("{month} {year}", month=_MONTHS[month], year=year) for year, month in astray.index]
    fact = phrase(
        "The record's times look shifted in {count} of {total} months ({months}): there the light is centred "
        "{where}.",
        count=len(astray),
        total=total,
        months=[*names[:_LISTED], *["..."] * (len(names) > _LISTED)],
        where=_from_noon(astray.median()),
    )
    remedy = advice(
        "{remedy}; otherwise correct those stamps, or {exclude} the year.",
        remedy=rows.clock.daylight_advice,
        exclude=Option("--exclude", "exclude"),
    )
    return serious("shifted-months", fact, remedy)
