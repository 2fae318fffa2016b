"""Merge rows for the same station and time. They may complete each other, but not contradict."""

from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.words.text import listing, quoted

Columns = dict[str, Any]  # "station" as Cells, "origin", the time, and the measured values


def merge_repeats(columns: Columns, context: Context) -> Columns:
    key = _row_key(columns)
    if (key[1:] > key[:-1]).all():
        return columns
    order = np.argsort(key, kind="stable")
    key = key[order]
    repeated = np.r_[False, key[1:] == key[:-1]]
    del key
    if not repeated.any():
        return columns
    # Only the rows that take part in a repeat are worked on; ``starts`` divides them into groups.
    involved = repeated | np.r_[repeated[1:], False]
    rows, starts = order[involved], np.flatnonzero(~repeated[involved])
    keep = np.ones(len(order), bool)
    keep[order[repeated]] = False
    merged: Columns = {name: c.take(keep) if isinstance(c, Cells) else c[keep] for name, c in columns.items()}
    targets, twice = (np.cumsum(keep) - 1)[rows[starts]], np.zeros(len(starts), bool)
    for name in [name for name in columns if name in context.measures]:
        values = columns[name][rows]
        low, high = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
        if (apart := high - low > 1e-4 * np.abs(high) + 1e-9).any():
            ends = np.r_[starts[1:], len(rows)]
            groups = [rows[starts[i] : ends[i]] for i in np.flatnonzero(apart)[:3]]
            raise _disagreement(columns, name, groups, int(apart.sum()), context)
        merged[name][targets] = low
        twice |= np.add.reduceat((~np.isnan(values)).astype(np.int32), starts) > 1
    if "ghi_origin" in columns:
        merged["ghi_origin"][targets] = np.fmax.reduceat(columns["ghi_origin"][rows], starts)
    if twice.any():
        context.note(f"Rows that repeat one another were merged, in {twice.sum():,} cases.")
    return merged


def _row_key(columns: Columns) -> np.ndarray:
    key = columns["station"].index.astype(np.int64)
    key *= 10**6
    if "date" in columns:
        key += columns["date"].view(np.int64) // 86400 + 200_000
    else:
        key += columns.get("year", 0) * 12 + columns.get("month", 0)
    return key


def _disagreement(
    columns: Columns, name: str, groups: list[np.ndarray], count: int, context: Context
) -> InputError:
    cases = []
    for rows in groups:
        values = columns[name][rows]
        one, other = sorted(rows[[np.nanargmin(values), np.nanargmax(values)]])
        when = [
            f"{key} {columns[key][one]}".removesuffix("T00:00:00")
            for key in ("date", "year", "month")
            if key in columns
        ]
        where = " and ".join(context.where(columns["origin"][row]) for row in (one, other))
        station = f"station {quoted(columns['station'].at(one))}"
        cases.append(f"{where} ({', '.join([station, *when])})")
    remedy = "Correct or delete one of each pair."
    if count > 3:
        cases.append(f"{count - 3:,} more")
    if len(groups[0]) > 2 or count > 11:
        hint = (
            "name it, as in --column HEADER=hour"
            if "date" in columns
            else "name it, as in --column HEADER=year, =month or =date"
        )
        remedy += (
            f" If a column tells these rows apart, {hint}; if it names the station, add --column "
            "HEADER=station."
        )
        if context.ignored:
            remedy += (
                f" These columns were ignored: {listing([quoted(header) for header in context.ignored])}."
            )
    return InputError(f"Repeated rows disagree on {name}: {'; '.join(cases)}. {remedy}")
