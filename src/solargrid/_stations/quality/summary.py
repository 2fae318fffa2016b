"""The findings as a few sentences, gravest first: one per kind of trouble, never one per value."""

from collections.abc import Iterator, Mapping
from functools import reduce

import numpy as np
import pandas as pd

from solargrid._messages import (
    Notice,
    Option,
    Phrase,
    advice,
    counted,
    minor,
    phrase,
    serious,
)
from solargrid._stations.climate.remedies import misreading_notices
from solargrid._stations.quality.coordinate_mistakes import SLIPS
from solargrid._stations.quality.findings import Batch
from solargrid._stations.quality.screen import Screened
from solargrid._stations.wording import some

SEE_CHECK = advice("See `solargrid check`.")
# From this share of values above clear sky, the fault lies with the table rather than with a sensor.
_WIDESPREAD = 0.1


def summarise(result: Screened, columns: Mapping[str, str]) -> list[Notice]:
    """``columns`` gives the standard name that each header was read as."""
    longest = "day" if result.rows.day.any() else "month" if result.monthly else "year"
    misread = misreading_notices(result.misread, result.sites, columns, longest, _fate(result))
    return [*_positions(result), *misread, *_values(result), *_origins(result), *_gaps(result)]


def _batches(result: Screened, *names: str) -> list[Batch]:
    """Those of these checks or severities, apart from misreadings, which have their own notices."""
    batches = (b for b in result.findings.batches if b.rule.check not in ("wrong_unit", "shifted_months"))
    return [b for b in batches if b.rule.check in names or b.rule.severity in names]


def _stations(result: Screened, batches: list[Batch]) -> Phrase:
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


def _fate(result: Screened) -> Phrase:
    if result.dropped:
        return phrase("left out")
    option = Option("--drop-suspect", "drop_suspect=True")
    return phrase("kept{unless}", unless=advice(" unless you add {option}", option=option))


def _positions(result: Screened) -> Iterator[Notice]:
    found = [batch for batch in result.findings.batches if batch.variable == "position"]
    rules = [batch.rule for batch in found]
    for rule in (rule for at, rule in enumerate(rules) if rule not in rules[:at]):
        if slip := next((slip for slip in SLIPS if slip.everywhere == rule), None):
            wrong = phrase("{slip}. If so, every result is wrong: correct the table.", slip=slip.opening)
            # The sign of the latitude and a shift of the months have the same effect.
            months = [advice("If the latitude is right, the months are shifted by half a year.")]
            yield serious("coordinates-wrong", wrong, *(months if slip is SLIPS[1] else ()))
            continue
        stations = _stations(result, [batch for batch in found if batch.rule == rule])
        doubt = phrase("Check the position of {stations}: {reason}.", stations=stations, reason=rule.reason)
        fate = [phrase("The values are {fate}.", fate=_fate(result))] if rule.severity == "suspect" else []
        yield serious("position", doubt, *fate)


def _values(result: Screened) -> Iterator[Notice]:
    suspect = [batch for batch in _batches(result, "suspect") if batch.variable != "position"]
    bright = _batches(result, "above_clear_sky")
    if bright and _count(bright) >= _WIDESPREAD * result.measured:
        suspect = [batch for batch in suspect if batch.rule.check != "above_clear_sky"]
        yield _too_bright(result, bright)
    if impossible := _batches(result, "impossible"):
        left_out = counted(
            "{count:,} impossible value, at {stations}, is left out.",
            "{count:,} impossible values, at {stations}, are left out.",
            _count(impossible),
            stations=_stations(result, impossible),
        )
        yield serious("impossible-values", left_out, SEE_CHECK)
    if suspect:
        doubted = counted(
            "{count:,} suspect value, at {stations}, is {fate}.",
            "{count:,} suspect values, at {stations}, are {fate}.",
            _count(suspect),
            stations=_stations(result, suspect),
            fate=_fate(result),
        )
        yield serious("suspect-values", doubted, SEE_CHECK)


def _too_bright(result: Screened, bright: list[Batch]) -> Notice:
    return serious(
        "implausibly-high",
        phrase(
            "The table's radiation is implausibly high: {count:,} of {total:,} values "
            "exceed what a cloudless sky gives, at {stations}.",
            count=min(_count(bright), result.measured),
            total=result.measured,
            stations=_stations(result, bright),
        ),
        phrase("They are {fate}.", fate=_fate(result)),
        phrase("Taken as they are, they give results that are too high."),
    )


def _origins(result: Screened) -> Iterator[Notice]:
    if batches := _batches(result, "mixed_origin"):
        mixed = phrase(
            "The radiation at {at} is of several origins. Only the best is used: measured, then satellite, "
            "reanalysis and computed.",
            at=_stations(result, batches),
        )
        yield serious(
            "mixed-origin", mixed, advice("To use the others too, give them a station id of their own.")
        )


def _gaps(result: Screened) -> Iterator[Notice]:
    gaps = []
    if batches := _batches(result, "incomplete_month"):
        gaps.append(
            counted(
                "too many missing days cost {count:,} monthly mean",
                "too many missing days cost {count:,} monthly means",
                _count(batches),
            )
        )
    if batches := _batches(result, "missing_month"):
        gaps.append(phrase("some calendar months are missing at {at}", at=_stations(result, batches)))
    if batches := _batches(result, "unmeasured_month"):
        at = _stations(result, batches)
        gaps.append(phrase("radiation is measured in only some calendar months at {at}", at=at))
    if batches := _batches(result, "no_values"):
        gaps.append(phrase("nothing is usable at {at}", at=_stations(result, batches)))
    if gaps:
        joined = reduce(lambda first, second: phrase("{first}; {second}", first=first, second=second), gaps)
        yield minor("gaps", phrase("Gaps: {gaps}.", gaps=joined))
    if batches := _batches(result, "elevation_filled"):
        at = _stations(result, batches)
        yield minor("elevation-filled", phrase("Elevation taken from the elevation model for {at}.", at=at))
