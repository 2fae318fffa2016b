"""A record at its own time step: in order, each time once, in local standard time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import (
    COMMAND_LINE,
    Phrase,
    advice,
    phrase,
    serious,
    warn,
)
from solargrid._tables import Table
from solargrid._tmy.cleaning.clock import Clock, intervals
from solargrid._tmy.hours.calendar import HOUR, place_in_year
from solargrid._tmy.hours.exclusions import Excluded
from solargrid._tmy.hours.notes import warn_and_note
from solargrid._tmy.hours.variables import REQUIRED, VARIABLES, Values

_MOST_CONFLICTS = 0.05  # of the stamps; daylight saving repeats 0.01 %


@dataclass
class Rows:
    start: np.ndarray  # seconds since 1970
    length: np.ndarray  # seconds
    values: Values  # sunshine is a share of the interval
    where: Callable[[int], str]  # a row's place in the user's file
    source: str  # what messages call the record
    clock: Clock
    excluded: Excluded

    def __post_init__(self) -> None:
        self.year, self.into_year, _ = place_in_year(self.start)

    def wanted(self, name: str) -> np.ndarray:
        """Rows of the years that are not excluded. Faults in the others are not worth a message."""
        return ~np.isin(self.year, self.excluded.get(name, []) + self.excluded.get("all", []))

    def remove(self, name: str, bad: np.ndarray, reason: Phrase, notes: list[str]) -> None:
        """Make the values missing, and say how many and where."""
        if not bad.any():
            return
        values, wanted = self.values[name], self.wanted(name)
        count, present = np.count_nonzero(bad & wanted), np.count_nonzero(~np.isnan(values) & wanted)
        first = int((bad & wanted).argmax())
        found = phrase(
            "{variable}: {count:,} of {present:,} values are {reason} (first {value:g}, at {place})",
            variable=name, count=count, present=present, reason=reason, value=values[first],
            place=self.where(first),
        )  # fmt: skip
        if name in REQUIRED and count > present / 2:
            raise InputError(
                f"{COMMAND_LINE.say(found)}. Check that the column is in {VARIABLES[name].unit}; name "
                "another unit with --column, or a mark for missing values with --missing."
            )
        if count:
            removed = phrase("{found}; treated as missing.", found=found)
            warn_and_note(serious("impossible-values", removed), notes)
        values[bad] = np.nan


def make_rows(table: Table, times: np.ndarray, clock: Clock, excluded: Excluded, notes: list[str]) -> Rows:
    source = ", ".join(table.labels)
    frame = table.frame
    names = [name for name in (*VARIABLES, "pressure_msl") if name in frame and frame[name].notna().any()]
    for name in REQUIRED:
        if name not in names:
            column = VARIABLES[name].column
            raise InputError(
                f"{source} has no values of {column}, which a typical year needs. If another column holds "
                f"them, name it: --column HEADER={column}."
            )
    order = np.argsort(times, kind="stable")
    data, times = frame[names].iloc[order].astype(float), times[order]
    if (np.diff(times) == 0).any():
        data, times = _merge_repeats(data, times, table, clock, notes)
    start, length = intervals(times, clock.stamp, source)
    values = {name: data[name].to_numpy(copy=True) for name in names}
    if "sunshine" in values:
        values["sunshine"] *= HOUR / length
    labels = data.index
    return Rows(start, length, values, lambda row: table.where(labels[row]), source, clock, excluded)


def _merge_repeats(
    data: pd.DataFrame, times: np.ndarray, table: Table, clock: Clock, notes: list[str]
) -> tuple[pd.DataFrame, np.ndarray]:
    """One row per time. Values that disagree are dropped, since nothing says which is right."""
    distinct, first = np.unique(times, return_index=True)
    low, high = (pick.reduceat(data.to_numpy(), first) for pick in (np.fmin, np.fmax))
    disagree = high - low > 1e-6
    conflicts = np.flatnonzero(disagree.any(axis=1))
    notes.append(f"Rows that repeat a time, merged: {len(times) - len(distinct):,}.")
    if conflicts.size:
        one, other = (table.where(data.index[first[conflicts[0]] + k]) for k in (0, 1))
        problem = phrase(
            "Times that appear again with other values: {count:,}, first at {one} and {other}.",
            count=conflicts.size, one=one, other=other,
        )  # fmt: skip
        if conflicts.size > _MOST_CONFLICTS * len(distinct):
            raise InputError(
                f"{COMMAND_LINE.say(problem)} Give the record of one station, with stamps that hold the "
                "date, the hour (0-24) and the minute."
            )
        dropped = phrase("Those values are treated as missing.")
        warn(serious("repeated-times", problem, dropped, advice("{remedy}.", remedy=clock.daylight_advice)))
    return pd.DataFrame(np.where(disagree, np.nan, low), data.index[first], data.columns), distinct
