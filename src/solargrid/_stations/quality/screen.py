"""Run every check on a table, and average what passes."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solargrid._messages import phrase
from solargrid._stations.climate.courses import courses
from solargrid._stations.climate.misreadings import Misreading, misreadings
from solargrid._stations.quality import consistency, coverage, history, limits, positions
from solargrid._stations.quality.elevation import fill_elevation
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.quality.origin import settle_origin
from solargrid._stations.records.by_year import ByYear
from solargrid._stations.records.means import LongTerm, Months, fill_polar_night, long_term
from solargrid._stations.records.rows import Rows, Sites, split
from solargrid._stations.records.sky import Sky
from solargrid._stations.records.variables import SOLAR
from solargrid._types import RasterSource

# A long-term mean is suspect if leaving out its suspect values moves it by more than a pyranometer's error.
MATERIAL_SHIFT = 0.02
_MISREAD = {
    "unit": ("wrong_unit", phrase("far from the climate of the place, as if in another unit")),
    "shift": ("shifted_months", phrase("the months seem shifted against the seasons of the place")),
}


@dataclass
class Screened:
    sites: Sites
    rows: Rows  # at the table's own time step, with the masks of suspect values
    means: dict[str, LongTerm]
    flag: np.ndarray  # (station, 13): the long-term ghi is suspect
    monthly: bool
    findings: Findings
    dropped: bool
    measured: int  # the number of possible ghi values
    by_year: ByYear
    misread: list[Misreading]


def screen(
    frame: pd.DataFrame,
    *,
    drop_suspect: bool,
    dem: RasterSource | None,
    stated: Collection[str] = (),
    sunshine_totals: bool = False,
) -> Screened:
    sites, rows = split(frame)
    found = Findings()
    settle_origin(frame, sites, rows, found)
    misplaced = positions.flag_misplaced(sites, rows, found)
    fill_elevation(sites, dem, found)
    sky = Sky(sites, daily=bool(rows.day.any()))
    # A wrong position explains any climate, and has its own finding.
    seasons = {} if found.has("all_") else courses(sites, rows, sky, ~misplaced)
    misread = misreadings(seasons, sites.lat, stated, sunshine_totals)
    for block in rows.in_blocks():
        _check_rows(block, sky, found)
    for each in misread:
        _act_on(each, rows, found)
    measured = int(np.isfinite(rows.values.get("ghi", [])).sum())
    grouping = Months(rows, sky)
    months = _check_months(rows, grouping, sky, found)
    if misplaced.any():
        for variable in rows.values:
            months.mark(variable, misplaced[months.site])

    def climatology(variable: str, values: np.ndarray) -> LongTerm:
        mean, years = long_term(months, values, len(sites))
        return LongTerm(fill_polar_night(mean, sky) if variable in SOLAR else mean, years)

    means = {variable: climatology(variable, values) for variable, values in months.values.items()}
    monthly = bool(rows.month.any())
    coverage.note_gaps(means, len(sites), monthly, found)
    for variable, mask in months.suspect.items():
        rows.mark(variable, mask[grouping.group])
    flag = np.zeros((len(sites), 13), bool)
    for variable, mask in rows.suspect.items():
        if drop_suspect:
            rows.blank(variable, mask)
            months.values[variable] = grouping.mean(variable, rows.values[variable])[0]
            means[variable] = climatology(variable, months.values[variable])
            continue
        trusted = grouping.mean(variable, np.where(mask, np.nan, rows.values[variable]))[0]
        months.mark(
            variable, ~(np.abs(months.values[variable] - trusted) <= MATERIAL_SHIFT * np.abs(trusted))
        )
        if variable == "ghi":
            flag = _shifted(means["ghi"].mean, climatology("ghi", trusted).mean, rows, mask)
    by_year = ByYear.of(months, len(sites), monthly)
    return Screened(sites, rows, means, flag, monthly, found, drop_suspect, measured, by_year, misread)


def _act_on(misread: Misreading, rows: Rows, found: Findings) -> None:
    """Also the values that happen to be possible are wrong."""
    check, reason = _MISREAD["shift" if misread.kind == "shift" else "unit"]
    rule, chosen = (
        Rule(check, "impossible" if misread.certain else "suspect", reason),
        np.isin(rows.site, misread.sites),
    )
    for variable in misread.variables or ("",):
        found.add(rule, variable, misread.sites)
    for variable in misread.variables or list(rows.values):
        (rows.blank if misread.certain else rows.mark)(variable, chosen)


def _check_rows(rows: Rows, sky: Sky, found: Findings) -> None:
    limits.remove_impossible(rows, sky, found)
    consistency.flag_diffuse(rows, found)
    if rows.day.any():
        limits.flag_too_bright(rows, rows.day > 0, sky, found)
        consistency.flag_inconsistent_days(rows, sky, found)


def _check_months(rows: Rows, grouping: Months, sky: Sky, found: Findings) -> Rows:
    months = grouping.rows({})
    for variable, values in rows.values.items():
        months.values[variable], count = grouping.mean(variable, values)
        coverage.note_incomplete(variable, months, count, found)
    limits.flag_too_bright(months, np.ones(len(months), bool), sky, found)
    limits.flag_endless_sunshine(months, sky, found)
    consistency.flag_inconsistent_months(months, sky, found)
    history.flag_departures(months, sky, found)
    return months


def _shifted(mean: np.ndarray, clean: np.ndarray, rows: Rows, suspect: np.ndarray) -> np.ndarray:
    touched = np.zeros(mean.shape, bool)
    touched[rows.site[suspect], rows.month[suspect]] = True
    return touched & ~np.isnan(mean) & ~(np.abs(mean - clean) <= MATERIAL_SHIFT * clean)
