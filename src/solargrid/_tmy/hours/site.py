"""Where the station is, and which standard time it keeps."""

import math
import re
from dataclasses import dataclass

from solargrid._errors import InputError
from solargrid._messages import (
    advice,
    phrase,
    serious,
    warn,
)
from solargrid._tmy.hours.notes import LON, UTC_OFFSET

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-]?)(\d{1,2}(?:[.,]\d+)?)(?::?([0-5]\d))?", re.IGNORECASE)
# Western China, the furthest inhabited land from its clock, is a little over 3 hours off.
_FURTHEST_FROM_SUN = 3.5


@dataclass(frozen=True)
class Site:
    lat: float
    lon: float
    elevation: float
    utc_offset: float


def make_site(lat: float, lon: float, elevation: float, utc_offset: float | str) -> Site:
    lat = _within("--lat", lat, -90, 90, "degrees north")
    lon = _within("--lon", lon, -180, 360, "degrees east")
    elevation = _within("--elevation", elevation, -450, 9000, "metres")
    offset = parse_offset(utc_offset, "--utc-offset")
    if offset is None:
        raise InputError(f"--utc-offset cannot be {utc_offset!r}. Give hours east of UTC: 2, 3.5 or +03:30.")
    site = Site(lat, round(lon - 360, 8) if lon > 180 else lon, elevation, offset)
    if is_far_from_sun(offset, site.lon) and abs(lat) < 66:
        far = phrase(
            "{zone} is far from the local time at longitude {lon:g}, which is about {local}.",
            zone=offset_label(offset), lon=site.lon, local=offset_label(round(site.lon / 15)),
        )  # fmt: skip
        meaning = advice(
            "{offset} is the station's standard time, whatever the record's stamps are in; it and {lon} are "
            "both positive east.",
            offset=UTC_OFFSET, lon=LON,
        )  # fmt: skip
        warn(serious("far-time-zone", far, meaning))
    return site


def is_far_from_sun(utc_offset: float, lon: float) -> bool:
    return abs((utc_offset - lon / 15 + 12) % 24 - 12) > _FURTHEST_FROM_SUN


def _within(option: str, value: float, low: float, high: float, unit: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not low <= number <= high:
        raise InputError(f"{option} cannot be {value!r}. Give {unit}, from {low} to {high}.")
    return number


def parse_offset(text: float | str, option: str) -> float | None:
    """Hours east of UTC, or None if the text is not an offset.

    >>> parse_offset("UTC+3:30", "--utc-offset"), parse_offset(-5, "--utc-offset")
    (3.5, -5.0)
    >>> [parse_offset(text, "--utc-offset") for text in ("+0330", "330", "3,5", "5.75", "10")]
    [3.5, 3.5, 3.5, 5.75, 10.0]
    """
    match = _OFFSET.fullmatch(str(text).strip())
    if not match:
        return None
    hours = (float(match[2].replace(",", ".")) + int(match[3] or 0) / 60) * (-1 if match[1] == "-" else 1)
    if not -12 <= hours <= 14 or hours % 0.25:
        raise InputError(
            f"{option} {text} is no time zone. Give hours east of UTC, from -12 to 14 in quarters of an "
            "hour: three and a half is 3.5 or +03:30."
        )
    return hours + 0.0  # never -0.0


def offset_label(hours: float) -> str:
    minutes = round(abs(hours) * 60)
    return f"UTC{'-' if hours < 0 else '+'}{minutes // 60:02d}:{minutes % 60:02d}"
