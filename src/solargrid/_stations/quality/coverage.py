"""What is missing: incomplete months, stations without some months, and stations without values."""

import numpy as np

from solargrid._messages import (
    phrase,
)
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.records.means import MOST_MISSING_DAYS, LongTerm
from solargrid._stations.records.rows import Rows

INCOMPLETE = Rule(
    "incomplete_month",
    "note",
    phrase("month left out: more than {days} days missing", days=MOST_MISSING_DAYS),
)
MISSING_MONTH = Rule("missing_month", "note", phrase("nothing usable for this month in any year"))
UNMEASURED_MONTH = Rule("unmeasured_month", "note", phrase("not measured in this month of any year"))
NO_VALUES = Rule("no_values", "note", phrase("no usable radiation, sunshine, cloud or temperature extremes"))

_SOURCES = ("ghi", "sunshine", "cloud", "tmax", "tmin")  # from which radiation can be had


def note_incomplete(variable: str, months: Rows, count: np.ndarray, found: Findings) -> None:
    short = np.isnan(months.values[variable]) & (count > 0)
    found.add(INCOMPLETE, variable, months.site[short], year=months.year[short], month=months.month[short])


def _gaps(present: np.ndarray) -> np.ndarray:
    """The months that are missing at stations that have others."""
    return present[:, 1:].any(axis=1, keepdims=True) & ~present[:, 1:]


def note_gaps(means: dict[str, LongTerm], stations: int, monthly: bool, found: Findings) -> None:
    known = np.zeros((stations, 13), bool)
    for variable in _SOURCES:
        if variable in means:
            known |= ~np.isnan(means[variable].mean)
    if monthly:
        site, month = np.nonzero(_gaps(known))
        found.add(MISSING_MONTH, "", site, month=month + 1)
    if monthly and "ghi" in means:
        site, month = np.nonzero(_gaps(~np.isnan(means["ghi"].mean)) & known[:, 1:])
        found.add(UNMEASURED_MONTH, "ghi", site, month=month + 1)
    found.add(NO_VALUES, "", np.flatnonzero(~known.any(axis=1)))
