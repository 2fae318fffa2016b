"""Read one station's hourly or finer record."""

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.columns.unknown import nothing_measured
from solargrid._tables.common.context import Context
from solargrid._tables.common.options import NO_OPTIONS, TableOptions
from solargrid._tables.common.part import Part
from solargrid._tables.common.sheet import ORIGINS
from solargrid._tables.common.table import Table
from solargrid._tables.records import places
from solargrid._tables.records.clock import read_times, stamp_of
from solargrid._tables.records.periods import TIME_KEYS
from solargrid._tables.records.rows import take_origins
from solargrid._tables.records.short_steps import read_short_steps
from solargrid._tables.stages import read_parts
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import label, listing
from solargrid._tables.words.units import HOURLY_MEASURES
from solargrid._types import TableSource

_TIME = (*TIME_KEYS, "hour", "minute")
_WANTED = frozenset(
    {*_TIME, *HOURLY_MEASURES, "utc_offset", "ghi_origin", "station", "name", "lat", "lon", "elevation"}
)


def read_hourly(source: TableSource, options: TableOptions = NO_OPTIONS) -> Table:
    """Rows in file order, with ``time`` as written, ``utc_offset`` where stated, and radiation in W/m².

    The frame's ``attrs`` hold "stamp" ("start", "middle", "end" or None), "site" (what the file says of its
    place) and "ghi_origin".
    """
    context = Context(options, _WANTED, hourly=True)
    parts, tables, origins = [], [], set()
    read = read_parts(source, context, sheets_asked=options.sheets)
    context.check_given()
    site = _site(read, context)
    for part in read:
        with context.attempt(part.label):
            origin = ORIGINS[int(np.max(take_origins(part, context)))]
            tables.append(_read_rows(part, context))
            parts.append(part)
            origins |= {origin} if "ghi" in tables[-1] else set()
    context.settle(go_on=bool(parts))
    context.keep_only(parts, read)
    names = [name for name in ("time", "utc_offset", *HOURLY_MEASURES) if any(name in t for t in tables)]
    columns = {n: np.concatenate([t.get(n, np.full(len(t["time"]), np.nan)) for t in tables]) for n in names}
    table = context.table(columns, np.concatenate([table["origin"] for table in tables]))
    table.frame.attrs.update(
        stamp=_stamp(parts, context),
        site=site,
        ghi_origin=max(origins, key=ORIGINS.index, default="measured"),
    )
    return table


def _stamp(parts: list[Part], context: Context) -> str | None:
    said = {end for part in parts for end in stamp_of(part, context)}
    if len(said) > 1:
        raise InputError(
            f"{listing(context.labels)}: some stamps start their interval and others end it. Keep to one "
            "kind."
        )
    return said.pop() if said else None


def _site(parts: list[Part], context: Context) -> dict[str, str | float]:
    site: dict[str, str | float] = {}
    ids = {text for part in parts if "station" in part.keys for text in part.keys["station"].values} - {""}
    if len(ids) > 1:
        raise InputError(
            f"{listing(context.labels)} holds several stations: {listing(sorted(ids))}. Keep the rows of one."
        )
    for part in parts:
        places.settle_coordinates(part, context)
        for key in ("lat", "lon", "elevation"):
            values = part.numbers.get(Meaning(key), np.zeros(0))
            if len(known := values[~np.isnan(values)]):
                site[key] = float(known[0])
        if zone := label(part.format.standard_time):
            site["utc_offset"] = float(zone)
        for key in ("station", "name"):
            if key in part.keys and part.keys[key].values[0]:
                site["name"] = part.keys[key].values[0]
    return site


def _read_rows(part: Part, context: Context) -> dict[str, np.ndarray]:
    if not part.has(*HOURLY_MEASURES):
        raise nothing_measured(part, context)
    context.format = part.format
    time, offset = read_times(part, context)
    steps = np.diff(np.sort(time.view(np.int64)))
    steps = steps[steps > 0]
    hours = float(np.median(steps.astype(float))) / 3600 if len(steps) else 1.0
    return {
        "time": time,
        "utc_offset": offset,
        "origin": part.origins,
        **read_short_steps(part, hours, context),
    }
