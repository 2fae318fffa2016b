"""The Sandia method (Hall and others 1978) and its TMY3 weights: twelve real months, each typical."""

from functools import reduce

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import (
    COMMAND_LINE,
    phrase,
    serious,
    warn,
)
from solargrid._messages.common import month_name
from solargrid._tmy.hours.calendar import MONTH_DAYS, MONTH_OF_HOUR
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.variables import REQUIRED, Values

_INDICES = (
    "temp max", "temp min", "temp mean", "dewpoint max", "dewpoint min", "dewpoint mean",
    "wind max", "wind mean", "ghi mean", "dni mean",
)  # fmt: skip
WEIGHTS = {
    "sandia": dict(zip(_INDICES, (1, 1, 2, 1, 1, 2, 2, 2, 12, 0), strict=True)),
    "tmy3": dict(zip(_INDICES, (1, 1, 2, 1, 1, 2, 1, 1, 5, 5), strict=True)),
}
LEAST_YEARS = 3
SHORTLIST = 5
COMPLETE = 0.8  # of a month's days must be whole for it to compete


def daily_indices(record: Hours, method: str) -> tuple[Values, dict[str, float]]:
    """Each index that the record allows as (years, 365), NaN on a day with a gap; and its weight."""
    indices = {}
    for index, weight in WEIGHTS[method].items():
        name, statistic = index.split()
        daily = getattr(np, statistic)(record.get(name).reshape(-1, 365, 24), axis=2)
        if weight and (name in REQUIRED or not np.isnan(daily).all()):
            indices[index] = daily.round(6)  # equal days must tie, whatever the order of summing
    total = sum(WEIGHTS[method][index] for index in indices)
    return indices, {index: WEIGHTS[method][index] / total for index in indices}


def rank_months(years: np.ndarray, indices: Values, weights: dict[str, float]) -> np.ndarray:
    """Rows of the record from best to worst for each hour, as (years, 8760)."""
    months = [{index: daily[:, days] for index, daily in indices.items()} for days in MONTH_DAYS]
    eligible = [_enough(month["ghi mean"] + month["temp mean"]) for month in months]
    _require_years(years, eligible)
    ranks = [rank_years(month, weights, ok) for month, ok in zip(months, eligible, strict=True)]
    return np.array(ranks).T[:, MONTH_OF_HOUR]


def rank_years(month: Values, weights: dict[str, float], eligible: np.ndarray) -> list[int]:
    """The years of one calendar month, best first. Each index is (years, days)."""
    years = np.flatnonzero(eligible).tolist()
    by_distance = sorted(years, key=lambda year: weighted_distance(month, weights, year))
    shortlist = sorted(by_distance[:SHORTLIST], key=lambda year: departure(month, year))
    if len(shortlist) == SHORTLIST:  # of fewer, the screen would leave no choice at all
        failed = fails_persistence([spells(month, year) for year in shortlist])
        shortlist = [shortlist[place] for place in np.argsort(failed, kind="stable")]
    return [*shortlist, *by_distance[SHORTLIST:], *np.flatnonzero(~eligible).tolist()]


def finkelstein_schafer(sample: np.ndarray, long_term: np.ndarray) -> float:
    """Mean gap between the two cumulative distributions, over the sample's days."""
    own, usual = (np.sort(values[~np.isnan(values)]) for values in (sample, long_term))
    shares = [np.searchsorted(values, own, side="right") / len(values) for values in (own, usual)]
    return float(np.abs(shares[0] - shares[1]).mean())


def weighted_distance(month: Values, weights: dict[str, float], year: int) -> float:
    """A year that lacks an index is judged on the others."""
    held = [index for index in weights if _enough(month[index][year])]
    distances = [finkelstein_schafer(month[index][year], month[index]) for index in held]
    return round(float(np.average(distances, weights=[weights[index] for index in held])), 12)


def departure(month: Values, year: int) -> float:
    """The worst miss of the long-term mean or median of GHI or temperature, in standard deviations."""
    misses = [
        abs(centre(daily[year]) - centre(daily)) / max(np.nanstd(daily), 1e-6)
        for daily in (month["ghi mean"], month["temp mean"])
        for centre in (np.nanmean, np.nanmedian)
    ]
    return round(float(max(misses)), 6)


def spells(month: Values, year: int) -> list[int]:
    """Lengths of the runs of two or more warm, cool or dull days: beyond the 33rd or 67th percentile."""
    temp, ghi = month["temp mean"], month["ghi mean"]
    cool, warm = np.nanpercentile(temp, [33, 67])
    lengths = []
    for days in (temp[year] > warm, temp[year] < cool, ghi[year] < np.nanpercentile(ghi, 33)):
        edges = np.flatnonzero(np.diff(days, prepend=False, append=False))
        lengths += [int(length) for length in edges[1::2] - edges[::2] if length >= 2]
    return lengths


def fails_persistence(runs: list[list[int]]) -> np.ndarray:
    """The month with the longest run, the one with the most runs, and any with none.

    A tie singles out no month. Failing all that tie would often leave only the least typical.
    """
    longest, number = np.array([max(r, default=0) for r in runs]), np.array([len(r) for r in runs])
    failed = number == 0
    for score in (longest, number):
        top = score == score.max()
        failed |= top & (top.sum() == 1)
    return failed


def _enough(daily: np.ndarray) -> np.ndarray:
    return np.mean(~np.isnan(daily), axis=-1) >= COMPLETE


def _require_years(years: np.ndarray, eligible: list[np.ndarray]) -> None:
    """A few thin months are borne, since records with long outages are the rule."""
    counts = np.sum(eligible, axis=1)
    thinnest = [
        phrase(
            "{month} has {years}",
            month=month_name(month + 1),
            years=years[eligible[month]].tolist() or phrase("none"),
        )
        for month in np.argsort(counts, kind="stable")[:3]
        if counts[month] < SHORTLIST
    ]
    if not thinnest:
        return
    listed = reduce(lambda first, second: phrase("{first}; {second}", first=first, second=second), thinnest)
    if counts.min() == 0 or np.median(counts) < LEAST_YEARS:
        raise InputError(
            f"Too few years: most months need {LEAST_YEARS}, and every month one, in which GHI and "
            f"temperature are whole, day and night, on {100 * COMPLETE:.0f} % of the days. "
            f"{COMMAND_LINE.say(listed)}. Add years to the record, or exclude fewer."
        )
    few = phrase(
        "Months with fewer than the {expected} usable years that the method expects: {count} ({months}).",
        expected=SHORTLIST, count=int(np.sum(counts < SHORTLIST)), months=listed,
    )  # fmt: skip
    effect = phrase("They are not screened for persistent weather, and may be far from the climate's mean.")
    warn(serious("few-years", few, effect))
