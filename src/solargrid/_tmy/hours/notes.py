"""What the summary says of a record. Some of it is a warning too."""

from solargrid._messages import Notice, Option, warn

LAT, LON, ELEVATION = Option("--lat", "lat"), Option("--lon", "lon"), Option("--elevation", "elevation")
UTC_OFFSET = Option("--utc-offset", "utc_offset")


def warn_and_note(notice: Notice, notes: list[str]) -> None:
    notes.append(notice.worded())
    warn(notice)
