"""What is missing: incomplete months, stations without some months, and rows that cannot be used."""

import numpy as np

from solargrid._stations.means import MOST_MISSING_DAYS, LongTerm
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.rows import Rows

INCOMPLETE = Rule("incomplete_month", "note", f"month left out: more than {MOST_MISSING_DAYS} days missing")
MISSING_MONTH = Rule("missing_month", "note", "nothing usable for this month in any year")
UNMEASURED_MONTH = Rule("unmeasured_month", "note", "not measured in this month of any year")
ANNUAL_ONLY = Rule("annual_only", "note", "only an annual mean, which monthly results cannot use")
NO_VALUES = Rule("no_values", "note", "no usable radiation, sunshine, cloud or temperature extremes")

_SOURCES = ("ghi", "sunshine", "cloud", "tmax", "tmin")  # from which radiation can be had


def note_incomplete(variable: str, months: Rows, count: np.ndarray, found: Findings) -> None:
    short = np.isnan(months.values[variable]) & (count > 0)
    found.add(INCOMPLETE, variable, months.site[short], year=months.year[short], month=months.month[short])


def is_monthly(means: dict[str, LongTerm]) -> bool:
    """Whether to work with months. Monthly temperatures alone do not outweigh annual radiation."""
    for group in (("ghi", "sunshine", "cloud"), tuple(means)):
        present = [~np.isnan(means[variable].mean) for variable in group if variable in means]
        if any(cells.any() for cells in present):
            return any(cells[:, 1:].any() for cells in present)
    return True


def _gaps(present: np.ndarray) -> np.ndarray:
    """The months that are missing at stations that have others."""
    return present[:, 1:].any(axis=1, keepdims=True) & ~present[:, 1:]


def note_gaps(means: dict[str, LongTerm], stations: int, monthly: bool, found: Findings) -> None:
    known = np.zeros((stations, 13), bool)
    for variable in _SOURCES:
        if variable not in means:
            continue
        present = ~np.isnan(means[variable].mean)
        known |= present
        if monthly:
            unused = np.flatnonzero(present[:, 0] & ~present[:, 1:].any(axis=1))
            found.add(ANNUAL_ONLY, variable, unused, value=means[variable].mean[unused, 0])
    if monthly:
        site, month = np.nonzero(_gaps(known))
        found.add(MISSING_MONTH, "", site, month=month + 1)
    if monthly and "ghi" in means:
        site, month = np.nonzero(_gaps(~np.isnan(means["ghi"].mean)) & known[:, 1:])
        found.add(UNMEASURED_MONTH, "ghi", site, month=month + 1)
    found.add(NO_VALUES, "", np.flatnonzero(~(known.any(axis=1) if monthly else known[:, 0])))
