"""FAO's CLIMWAT: the .pen file of a station's long-term monthly means."""

import re
from collections.abc import Iterable

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, NumberedRow
from solargrid._tables.common.sheet import WHOLE_LINES, Format
from solargrid._tables.publishers.top import Top, lines_of, to_float

_HEADERS = ["month", "tmax_c", "tmin_c", "rh_pct", "wind run", "sunshine_h", "ghi_mj_m2_day", "ETo"]


def describe(top: Top) -> Format | None:
    site = top.cells(1, ",") if re.match(r'"?Location\b', top.text) else []
    if len(site) < 6 or site[4] not in ("N.L.", "S.L."):
        return None
    lat = to_float(site[3])
    return Format(
        name="FAO CLIMWAT",
        origin="computed",  # from the sunshine, with Ångström's formula
        separator=WHOLE_LINES,
        read=_read,
        columns={"wind run": "ignore", "ETo": "ignore"},
        place={
            "name": site[1],
            "lat": -abs(lat) if site[4] == "S.L." else lat,
            "lon": site[5],
            "elevation_m": site[2],
        },
    )


def _read(rows: Iterable[NumberedRow]) -> list[Block]:
    lines = list(lines_of(rows))[1:]
    data = [(number, [month, *line.split()]) for month, (number, line) in enumerate(lines, 1)]
    if len(data) != 12 or any(len(row) != len(_HEADERS) for _, row in data):
        raise InputError(
            "it is a CLIMWAT file without twelve rows of seven numbers. Give the .pen file; .cli holds rain."
        )
    return [Block.of(_HEADERS, data)]
