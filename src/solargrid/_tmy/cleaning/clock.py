"""From the stamps as written to intervals of local standard time."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import (
    Option,
    Phrase,
    phrase,
)
from solargrid._tables import Table, wall_clock_offsets, zone_named, zone_offsets
from solargrid._tmy.hours.calendar import DAY, HOUR
from solargrid._tmy.hours.site import Site, offset_label, parse_offset

STAMPS = {"end": 1.0, "start": 0.0, "middle": 0.5}  # how far into its interval a stamp lies
TIME_ZONE, STAMP = Option("--time-zone", "time_zone"), Option("--stamp", "stamp")


@dataclass(frozen=True)
class Clock:
    """The conventions in force, in words, each with where it came from."""

    zone: Phrase
    stamp: str  # a key of STAMPS
    stamp_origin: Phrase
    offset: float | None  # of the stamps, in hours from UTC; None if it varies

    @property
    def daylight_advice(self) -> Phrase:
        if self.offset is None:
            return phrase(
                "If the clock does not follow daylight saving, use {local}", local=zone_option("local")
            )
        return phrase(
            "If the clock follows daylight saving, name its zone, as in {zone}",
            zone=zone_option("Asia/Tehran"),
        )

    @property
    def described(self) -> Phrase:
        meanings = {
            "end": phrase("Each ends its interval ({origin}).", origin=self.stamp_origin),
            "start": phrase("Each starts its interval ({origin}).", origin=self.stamp_origin),
            "middle": phrase("Each is the middle of its interval ({origin}).", origin=self.stamp_origin),
        }
        return phrase("Stamps are in {zone}. {meaning}", zone=self.zone, meaning=meanings[self.stamp])


def zone_option(zone: str) -> Option:
    return Option(f"--time-zone {zone}", f"time_zone={zone!r}")


def stamps_standard_time(table: Table, time_zone: str | float | None) -> float | None:
    """Hours east of UTC of the clock that the stamps follow, in winter; None if nothing says."""
    if time_zone is None:
        offsets = table.frame["utc_offset"].dropna()
        return float(offsets.min()) if len(offsets) else None
    zone = _asked_zone(time_zone)
    if not isinstance(zone, ZoneInfo):
        return zone
    last_year = _seconds(table.frame["time"]).max() - DAY * np.arange(365)
    return float(np.nanmin(zone_offsets(last_year, zone, summer=False)))


def standard_times(
    table: Table, site: Site, time_zone: str | float | None, stamp: str | None
) -> tuple[np.ndarray, Clock]:
    """Each row's stamp as seconds since 1970 in local standard time. Options overrule the file."""
    if stamp not in (None, *STAMPS):
        raise InputError(f"--stamp cannot be {stamp!r}. Use end, start or middle.")
    stated = table.frame.attrs.get("stamp")
    origin = phrase("stated in the file") if stated else phrase("assumed; {option} changes it", option=STAMP)
    origin = phrase("as asked") if stamp else origin
    stamp = stamp or stated or "end"
    written = _seconds(table.frame["time"])
    if time_zone is None:
        offsets, zone = _stated_offsets(table, site)
    else:
        offsets, zone = _asked_offsets(time_zone, written, site, stamp)
    shift = np.rint((site.utc_offset - offsets) * HOUR).astype("int64")
    fixed = float(np.min(offsets)) if np.ptp(offsets) == 0 else None
    return written + shift, Clock(zone, stamp, origin, fixed)


def _seconds(times: pd.Series) -> np.ndarray:
    """Rounded, because spreadsheets store 10:00 as 09:59:59.999 and loggers write a few seconds late."""
    seconds = (times.to_numpy("datetime64[ms]").astype("int64") + 500) // 1000
    slow = len(seconds) > 1 and np.median(np.abs(np.diff(seconds))) > 120
    return (seconds + 30) // 60 * 60 if slow else seconds


def _stated_offsets(table: Table, site: Site) -> tuple[np.ndarray | float, Phrase]:
    offsets = table.frame["utc_offset"].to_numpy(float)
    unstated = np.isnan(offsets)
    local = phrase(
        "local standard time, {zone} (assumed; {option} changes it)",
        zone=offset_label(site.utc_offset),
        option=TIME_ZONE,
    )
    if unstated.all():
        return site.utc_offset, local
    zones = [offset_label(hours).removesuffix("+00:00") for hours in np.unique(offsets[~unstated])]
    listed = (
        phrase("{first} and {second}", first=", ".join(zones[:-1]), second=zones[-1])
        if zones[1:]
        else zones[0]
    )
    words = phrase("{zones} (stated in the file)", zones=listed)
    if unstated.any():
        words = phrase(
            "{stated}, and {count:,} that state no zone in {local}",
            stated=words,
            count=unstated.sum(),
            local=local,
        )
    return np.where(unstated, site.utc_offset, offsets), words


def _asked_offsets(
    time_zone: str | float, written: np.ndarray, site: Site, stamp: str
) -> tuple[np.ndarray | float, Phrase]:
    zone = _asked_zone(time_zone)
    if isinstance(zone, ZoneInfo):
        words = phrase("{zone} time, with its daylight saving (as asked)", zone=zone.key)
        return wall_clock_offsets(written, zone, stamp), words
    hours = site.utc_offset if zone is None else zone
    return hours, phrase("{zone} (as asked)", zone=offset_label(hours).removesuffix("+00:00"))


def _asked_zone(time_zone: str | float) -> ZoneInfo | float | None:
    """None is the station's standard time."""
    name = str(time_zone).strip()
    if name.lower() == "local":
        return None
    hours = 0.0 if name.lower() in ("utc", "gmt", "z") else parse_offset(name, "--time-zone")
    if hours is not None:
        return hours
    if not (zone := zone_named(name)):
        raise InputError(
            f"Unknown --time-zone {name!r}. Use UTC, local (standard time), an offset such as +03:30, or, "
            "for a clock that follows daylight saving, a name such as Asia/Tehran or Africa/Tripoli."
        )
    return zone


def intervals(times: np.ndarray, stamp: str, source: str) -> tuple[np.ndarray, np.ndarray]:
    """Start and length in seconds of the interval behind each of the sorted, distinct times.

    The step is found day by day, since a station may change its logger.
    """
    gaps = np.diff(times)
    if not gaps.size or np.median(gaps) > HOUR + 60:
        apart = f"rows {np.median(gaps) / HOUR:g} hours apart" if gaps.size else "a single time"
        raise InputError(f"{source} has {apart}. A typical year needs several years of hourly or finer data.")
    gaps = np.append(gaps, gaps[-1]) if stamp == "start" else np.append(gaps[0], gaps)
    by_day = pd.Series(gaps).groupby(times // DAY)
    # A day with only a few rows says nothing of the step.
    step = by_day.transform("median").where(by_day.transform("size") >= 12).ffill().bfill()
    length = np.minimum(np.minimum(step.fillna(np.median(gaps)).to_numpy("int64"), gaps), HOUR)
    return times - (length * STAMPS[stamp]).astype("int64"), length
