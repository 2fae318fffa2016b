"""How much a table may hold. Each limit is checked before the work that it bounds."""

from solargrid._errors import InputError

MAX_BYTES = 2 * 10**9  # of text, after unpacking
MAX_SLOW_BYTES = 300 * 10**6  # of workbooks (unpacked) and point layers, which are far slower to read
MAX_LINE_BYTES = 10**6
MAX_FILES = 50_000  # in a folder
MAX_ROWS = 30_000_000
MAX_COLUMNS = 5_000
MAX_STATIONS = 20_000
MAX_SITES = 1_000_000

_SHRINK = "Keep only the stations and years you need, or give monthly means in place of daily values."


def check_bytes(label: str, size: int, *, slow: bool = False) -> None:
    limit = MAX_SLOW_BYTES if slow else MAX_BYTES
    if size > limit:
        remedy = f"Save it as CSV, which may hold {MAX_BYTES / 1e6:,.0f} MB." if slow else _SHRINK
        raise InputError(f"{label} holds more than the limit of {limit / 1e6:,.0f} MB. {remedy}")


def check_rows(label: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{label} has more than the limit of {MAX_ROWS:,} rows. {_SHRINK}")


def check_columns(label: str, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{label} has more than the limit of {MAX_COLUMNS:,} columns. Keep those you need, or give a row "
            "to each station and time."
        )


def check_places(label: str, count: int, *, sites: bool = False) -> None:
    limit, things = (MAX_SITES, "sites") if sites else (MAX_STATIONS, "stations")
    if count > limit:
        raise InputError(
            f"{label} has more than the limit of {limit:,} {things}. Keep those in and around your region. "
            "If the wrong column was taken for the id, name the right one with --column HEADER=station."
        )
