"""Where the station is: as the options say, or else as its record does."""

from typing import Any

from solargrid._errors import InputError
from solargrid._messages import advice, minor, phrase, serious, warn
from solargrid._tables import Table
from solargrid._tmy.cleaning.clock import stamps_standard_time
from solargrid._tmy.hours.notes import ELEVATION, LAT, LON, UTC_OFFSET, warn_and_note
from solargrid._tmy.hours.site import Site, is_far_from_sun, make_site, offset_label

_SAME_PLACE = {LAT: 0.5, LON: 0.5, ELEVATION: 200}  # degrees and metres


def find_site(
    table: Table, options: dict[str, float | str | None], time_zone: str | float | None, notes: list[str]
) -> Site:
    """``options`` has the fields of `Site`, None where not given."""
    stated = table.frame.attrs.get("site", {})
    given = {key: value for key, value in options.items() if value is not None}
    found: dict[str, Any] = {key: stated[key] for key in options if key in stated} | given
    if taken := [key for key in found if key not in given]:
        notes.append(f"Taken from the record: {', '.join(taken)}.")
    # A publisher's download should need no option. Whoever types the position can type the rest.
    if {"lat", "lon"} <= set(taken):
        if "elevation" not in found:
            found["elevation"] = _ground(found["lat"], found["lon"], notes)
        if "utc_offset" not in found and (clock := stamps_standard_time(table, time_zone)) is not None:
            found["utc_offset"] = _standard_time(clock, found["lon"], notes)
    if lacking := [
        option.flag for option in (LAT, LON, ELEVATION, UTC_OFFSET) if option.argument not in found
    ]:
        raise InputError(
            f"Missing option {', '.join(lacking)}: {', '.join(table.labels)} does not state "
            f"{'these' if lacking[1:] else 'it'}. A site is given as in --lat 32.8 --lon 13.4 --elevation 10 "
            "--utc-offset 2, the last being its standard time."
        )
    site = make_site(**found)
    _compare(site, stated)
    return site


def _ground(lat: float, lon: float, notes: list[str]) -> float:
    from solargrid._fields.terrain import elevation_field

    metres = round(float(elevation_field().sample(lat, lon)[0, 0]))
    fact = phrase(
        "The record states no elevation, so that of the bundled 9 km grid is used: {metres} m.", metres=metres
    )
    warn_and_note(minor("elevation-assumed", fact, advice("{option} changes it.", option=ELEVATION)), notes)
    return metres


def _standard_time(clock: float, lon: float, notes: list[str]) -> float:
    """Stamps in UTC say nothing of the place's own time. The sun is placed rightly in any zone."""
    if clock and not is_far_from_sun(clock, lon):
        notes.append(f"The year is in the standard time of the stamps, {offset_label(clock)}.")
        return clock
    offset = round(((lon + 180) % 360 - 180) / 15)
    fact = phrase(
        "The year is in {zone}, the zone nearest the station's longitude.", zone=offset_label(offset)
    )
    remedy = advice("If its clocks keep another standard time, give that with {option}.", option=UTC_OFFSET)
    warn_and_note(minor("time-zone-assumed", fact, remedy), notes)
    return offset


def _compare(site: Site, stated: dict[str, float]) -> None:
    for option, tolerance in _SAME_PLACE.items():
        key = option.argument
        given = getattr(site, key)
        apart = stated.get(key, given) - given
        if abs((apart + 180) % 360 - 180 if option == LON else apart) > tolerance:
            other = phrase(
                "The record gives its {key} as {stated:g}, but {option} is {given:g}, which is used.",
                key=key, stated=stated[key], option=option, given=given,
            )  # fmt: skip
            warn(serious("other-place", other))
