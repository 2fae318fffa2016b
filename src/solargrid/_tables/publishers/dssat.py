"""Daily weather files of the DSSAT crop models (.WTH), also as NASA POWER and WeatherMan write them."""

import datetime
import re
from collections.abc import Iterable
from functools import partial
from itertools import pairwise

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, NumberedRow
from solargrid._tables.common.sheet import WHOLE_LINES, Format
from solargrid._tables.publishers.top import Top, lines_of, to_float

_COLUMNS = {
    "SRAD": "ghi_mj_m2_day", "TMAX": "tmax_c", "TMIN": "tmin_c", "T2M": "temp_c", "RHUM": "rh_pct",
    "RH2M": "rh_pct", "WEYR": "year", "WEDAY": "doy",
}  # fmt: skip
_DAYS = "@ *(DATE|WEYR|YRDAY)"
_FLAGGED = re.compile(r"([-\d.]+)[A-Za-z]")  # a letter after a value: it was estimated or filled in


def describe(top: Top) -> Format | None:
    about = (
        re.search(r"^(@ *(?:INSI|Latitude)\b.*)\n(.*)", top.text, re.MULTILINE) if "@" in top.text else None
    )
    if not about or not top.find(f"^{_DAYS}"):
        return None
    site = _fields(about[1], about[2])
    keys = {"lat": "LAT", "lon": "LONG", "elevation_m": "ELEV"}
    place = {
        ours: to_float(next((v for k, v in site.items() if end in k.upper()), ""))
        for ours, end in keys.items()
    }
    # The format does not say how its radiation was got; only a file's own remarks may.
    satellite = bool(re.search(r"NASA|\bPOWER\b", top.text))
    days = re.findall(r"^ *\d{4}.*", top.text, re.MULTILINE)
    filled = sum(bool(_FLAGGED.search(day)) for day in days) > len(days) / 2
    return Format(
        name="DSSAT weather",
        origin="satellite" if satellite else "computed" if filled else "measured",
        separator=WHOLE_LINES,
        read=partial(_read, keep_flagged=filled),
        columns=_COLUMNS,
        patterns={"RAIN|WIND|DEWP|TDEW|PAR|EVAP|VAPR|DCO2": "ignore"},
        # The four letters are unique only within one collection, and -99 is no longitude here.
        place={key: np.nan if value == -99 else value for key, value in place.items()}
        | {"name": "" if satellite else site.get("INSI") or site.get("SITE", "")},
    )


def _fields(header: str, line: str) -> dict[str, str]:
    """Each value ends under the end of its name, and may be blank."""
    names = list(re.finditer(r"[^\s@]+", header))
    values = line.split("!")[0].split()
    if len(values) != len(names):
        ends = [name.end() for name in names]
        values = [line[start:end].strip() for start, end in pairwise([0, *ends])]
    return {name[0]: value for name, value in zip(names, values, strict=True)}


def _read(rows: Iterable[NumberedRow], *, keep_flagged: bool) -> list[Block]:
    header, data = "", []
    for number, line in lines_of(rows):
        if line.startswith("@"):
            header = line if re.match(_DAYS, line) else ""
        elif header and line.lstrip()[0].isdigit():
            line = _FLAGGED.sub(
                lambda found: f"{found[1] if keep_flagged else -99} ".rjust(len(found[0])), line
            )
            fields = _fields(header, line)
            if date := fields.pop("DATE", "") or fields.pop("YRDAY", ""):
                year, latest = int(date[:-3] or 0), datetime.date.today().year
                fields |= {
                    "WEYR": str(year if year > 99 else latest - (latest - year) % 100),
                    "WEDAY": date[-3:],
                }
            data.append((number, fields))
    if not data:
        raise InputError("it is a DSSAT weather file without any days. Give one with data in it.")
    names = list(data[0][1])
    return [Block.of(names, [(number, [row.get(name, "") for name in names]) for number, row in data])]
