"""What a header means. Every word must fit, so "GHI uncertainty" is never taken for GHI."""

import re
from functools import lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from solargrid._tables.words.text import fold
from solargrid._tables.words.units import AMOUNTS, FACTORS, MEASURES, POWERS, ZEROS
from solargrid._tables.words.vocabulary import ZONE_NAME, ideas


class Meaning(NamedTuple):
    variable: str
    unit: str = ""
    period: str = ""  # "day", "month" or "year", if the header says what an amount was summed over
    scale: float = 1.0  # 0.1 for "tenths of a degree", -1 for "degrees west"
    origin: str = ""  # "satellite" or "reanalysis", if the header says so of radiation

    @property
    def name(self) -> str:
        """The standard column name."""
        period = "" if (self.variable, self.period) == ("sunshine", "day") else self.period
        tenths = "tenths" if self.scale == 0.1 else ""
        return "_".join(filter(None, (self.variable, self.origin, tenths, self.unit, period)))


_STEP = "daily monthly annual hourly measured value mast"
_SUM = f"{_STEP} total day month year hour"
_LIGHT = f"{_SUM} radiation insolation solar sun satellite reanalysis"
_WHEN = "interval utc local gregorian hijri solar start end"

# Variable, the ideas its header must have, and those it may have besides a unit. The first fit wins.
_RULES = [
    (variable, frozenset(needed.split()), frozenset(f"{needed} {allowed}".split()))
    for variable, needed, allowed in [
        ("station", "station", "id"),
        ("id", "id", ""),
        ("name", "name", "station"),
        ("lat", "lat", "station deg north south s dms ddmm"),
        ("lon", "lon", "station deg east west w dms ddmm"),
        ("lat", "lat deg min", "station north south s"),
        ("lon", "lon deg min", "station east west w s"),
        ("lat_minutes", "lat min", ""),
        ("lon_minutes", "lon min", ""),
        ("lat_minutes", "lat minute", ""),
        ("lon_minutes", "lon minute", ""),
        ("x", "x", "m deg"),
        ("y", "y", "m deg"),
        ("elevation", "elevation", "station sea"),
        ("zone", "zone", "id name"),
        ("utc_offset", "utc offset", "hour"),
        ("date", "date", f"{_WHEN} time hour day dmy mdy ymd"),
        ("time", "time", f"{_WHEN} hour dmy mdy ymd"),
        ("date", "year month", "gregorian hijri solar day"),
        ("year", "year", "gregorian hijri solar"),
        ("month", "month", "gregorian hijri solar id name"),
        ("day", "day", "month"),
        ("doy", "doy", ""),
        ("hour", "hour", _WHEN),
        ("minute", "minute", ""),
        ("minute", "min", ""),
        ("sunshine", "insolation hour", f"{_SUM} radiation"),  # as French-speaking services call it
        ("sunshine", "insolation minute", f"{_SUM} radiation"),
        ("dni", "direct normal", _LIGHT),
        ("dhi", "diffuse", f"{_LIGHT} horizontal sky"),
        ("ghi", "radiation", f"{_LIGHT} global horizontal"),
        ("ghi", "global m2", f"{_LIGHT} horizontal"),
        ("ghi", "solar m2", _LIGHT),
        ("sunshine", "sunshine", f"{_SUM} sun solar id"),
        ("sunshine", "sun hour", f"{_SUM} id"),
        ("cloud", "cloud", f"{_STEP} total sky relative"),
        ("dewpoint", "dew", f"{_STEP} temp deg"),
        *((name, f"{temp} {extreme}", f"{_STEP} deg atmospheric") for temp in ("temp", "t c")
          for name, extreme in (("tmax", "max"), ("tmin", "min"), ("temp", ""))),
        ("rh", "humidity", f"{_STEP} relative"),
        ("pressure_msl", "pressure sea", f"{_STEP} atmospheric"),
        ("pressure", "pressure", f"{_STEP} station atmospheric"),
        ("wind_dir", "wind direction", f"{_STEP} north"),
        ("wind", "wind", f"{_STEP} speed"),
        ("source", "source", ""),
        ("element", "element", "name"),
        ("unit", "unit", ""),
        ("value", "value", ""),
    ]
]  # fmt: skip
_ORIGINS = frozenset({"satellite", "reanalysis"})
_ZONE = re.compile(r"(?<!etc/)(?:utc|gmt) ?([+-]) ?(\d{1,2})(?::?(\d\d)|(\.\d+))?")


def _units(variable: str, found: frozenset[str]) -> list[tuple[str, set[str]]]:
    """Each unit that the ideas spell, with the ideas it uses up; lastly no unit."""
    spelled = [(unit, set(ideas(unit))) for unit in FACTORS.get(variable, ())]
    if variable == "sunshine":
        spelled.insert(0, ("min", {"minute"}))
    return [*((unit, used) for unit, used in spelled if used <= found), ("", set())]


def _period(variable: str, unit: str, found: frozenset[str]) -> str:
    if variable not in AMOUNTS or unit in POWERS:
        return ""
    for period in ("day", "month", "year"):
        if period in found:
            return period
    # "Monthly mean of daily totals" is per day; "monthly" alone could be either.
    return "day" if "daily" in found and not {"monthly", "total"} <= found else ""


def _scale(variable: str, found: frozenset[str]) -> float:
    if variable in ("lat", "lon"):
        backward = found & {"south", "west", "w"} or (
            variable == "lat" and "s" in found and "min" not in found
        )
        return -1.0 if backward and not found & {"north", "east"} else 1.0
    return 0.1 if "tenths" in found and variable != "cloud" else 1.0


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning | None:
    """The variable and unit that a header names, or None.

    >>> meaning("Global radiation (MJ/m2/day)").name
    'ghi_mj_m2_day'
    """
    text = fold(header)
    if text == "sunshine_h":  # the one standard name that leaves its period unsaid
        return Meaning("sunshine", "h", "day")
    if text == "ghi_origin":
        return Meaning(text)
    if text == "data":  # Portuguese. Among other words it is as likely to be English.
        return Meaning("date")
    if len(text) == 1 and text not in "xy":
        return None
    found = ideas(_ZONE.sub("utc", text))
    if found in ({"lat", "s"}, {"lon", "s"}) and re.search(r"sec|ثانيه|\"|''", text):  # else S is south
        return Meaning(f"{min(found)}_seconds")
    for variable, needed, allowed in _RULES:
        if not needed <= found:
            continue
        for unit, used in _units(variable, found):
            tenths = {"tenths"} if unit and variable != "cloud" else set()
            if found <= allowed | used | tenths:
                if variable in ("lat", "lon") and found & {"dms", "ddmm", "min"}:
                    unit = "ddmm" if "ddmm" in found else "dms"
                period, origin = _period(variable, unit, found), min(found & _ORIGINS, default="")
                return Meaning(variable, unit, period, _scale(variable, found), origin)
    return None


def resembles(header: str) -> str | None:
    """The measured variable that an unknown header mentions, if any."""
    found = ideas(header)
    return next((v for v, needed, _ in _RULES if v in MEASURES and needed <= found), None)


def stated_unit(header: str, variable: str) -> Meaning | None:
    """The unit of ``variable`` that a header spells, whatever its other words mean.

    >>> stated_unit("Globalstrahlung (kWh/m²/day)", "ghi").name
    'ghi_kwh_m2_day'
    """
    # A single letter is a unit only in brackets or at the end: the H of "H_sun" is none.
    found = ideas(re.sub(r"^[^\W\d_](?![^\W_])", "", header))
    unit = _units(variable, found)[0][0]
    if not unit:
        return None
    return Meaning(variable, unit, _period(variable, unit, found), _scale(variable, found))


def stated_offset(header: str) -> float | None:
    """Hours ahead of UTC, for a header such as "Time (UTC+3:30)"."""
    if zone := _ZONE.search(fold(header)):
        hours = int(zone[2]) + int(zone[3] or 0) / 60 + float(zone[4] or 0)
        return -hours if zone[1] == "-" else hours
    return 0.0 if "utc" in ideas(header) else None


def zone_named(name: str) -> ZoneInfo | None:
    """The zone with such a name as Asia/Tehran, in any case."""
    key = next((key for key in available_timezones() if key.lower() == name.lower()), None)
    return ZoneInfo(key) if key else None


def stated_zone(text: str) -> ZoneInfo | None:
    found = re.search(ZONE_NAME, fold(text))
    return zone_named(found[0]) if found else None


def scaled(values: Any, found: Meaning) -> Any:
    factor, zero = FACTORS[found.variable][found.unit], ZEROS.get(found.unit, 0)
    return values if (found.scale, factor, zero) == (1, 1, 0) else (values * found.scale - zero) * factor
