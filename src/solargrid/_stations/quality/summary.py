"""The findings as a few sentences, gravest first: one per kind of trouble, never one per value."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from solargrid._stations.quality.findings import Batch
from solargrid._stations.quality.screen import Screened

SEE_CHECK = "See `solargrid check`."
# From this share of values above clear sky, the fault lies with the table rather than with a sensor.
_WIDESPREAD = 0.1


def some(names: Sequence[str], most: int = 3) -> str:
    """A list in words, cut short if it is long: A, B, C and 4 more."""
    if len(names) > most + 1:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def summarise(result: Screened) -> list[str]:
    return [*_positions(result), *_values(result), *_gaps(result)]


def _batches(result: Screened, *names: str) -> list[Batch]:
    """Those of these checks or severities."""
    return [b for b in result.findings.batches if b.rule.check in names or b.rule.severity in names]


def _stations(result: Screened, batches: list[Batch]) -> str:
    """Named in order of their number of findings."""
    counts = np.bincount(np.concatenate([batch.site for batch in batches]))
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return some([result.sites.label(site) for site in order])


def _count(batches: list[Batch]) -> int:
    """Of values, not findings: one value can fail several checks."""
    keys: dict[str, list[np.ndarray]] = {}
    for batch in batches:
        key = batch.site.astype(np.int64)
        for part, size in (("year", 2**15), ("month", 13), ("day", 32)):
            key = key * size + batch.details.get(part, 0)
        keys.setdefault(batch.variable, []).append(key)
    return sum(len(pd.unique(np.concatenate(own))) for own in keys.values())


def _fate(result: Screened) -> str:
    return "left out" if result.dropped else "kept unless you add --drop-suspect"


def _positions(result: Screened) -> Iterator[str]:
    found = [batch for batch in result.findings.batches if batch.variable == "position"]
    for rule in dict.fromkeys(batch.rule for batch in found):
        if rule.check.startswith("all_"):
            yield f"{rule.reason.capitalize()}. If so, every result is wrong: correct the table."
        else:
            stations = _stations(result, [batch for batch in found if batch.rule == rule])
            fate = f" The values are {_fate(result)}." if rule.severity == "suspect" else ""
            yield f"Check the position of {stations}: {rule.reason}.{fate}"


def _values(result: Screened) -> Iterator[str]:
    suspect = [batch for batch in _batches(result, "suspect") if batch.variable != "position"]
    if bright := _batches(result, "above_clear_sky"):
        measured = result.measured
        if (count := _count(bright)) >= _WIDESPREAD * measured:
            suspect = [batch for batch in suspect if batch.rule.check != "above_clear_sky"]
            yield (
                f"The table's radiation is implausibly high: {min(count, measured):,} of {measured:,} values "
                f"exceed what a cloudless sky gives, at {_stations(result, bright)}. "
                f"They are {_fate(result)}. Any result that uses them is probably too high."
            )
    for kind, batches, fate in (
        ("impossible", _batches(result, "impossible"), "left out"),
        ("suspect", suspect, _fate(result)),
    ):
        if batches:
            count = _count(batches)
            yield (
                f"{counted(count, f'{kind} value')}, at {_stations(result, batches)}, "
                f"{'is' if count == 1 else 'are'} {fate}. {SEE_CHECK}"
            )


def _gaps(result: Screened) -> Iterator[str]:
    gaps = []
    if batches := _batches(result, "incomplete_month"):
        gaps.append(f"too many missing days cost {counted(_count(batches), 'monthly mean')}")
    if batches := _batches(result, "missing_month"):
        gaps.append(f"some calendar months are missing at {_stations(result, batches)}")
    if batches := _batches(result, "unmeasured_month"):
        gaps.append(f"radiation is measured in only some calendar months at {_stations(result, batches)}")
    if batches := _batches(result, "no_values"):
        gaps.append(f"nothing is usable at {_stations(result, batches)}")
    if gaps:
        yield f"Gaps: {'; '.join(gaps)}."
    if batches := _batches(result, "elevation_filled"):
        yield f"Elevation taken from the elevation model for {_stations(result, batches)}."
