"""A station against its own record: sensors that drift or step, and single months that stand out."""

import numpy as np
import pandas as pd

from solargrid._messages import (
    phrase,
)
from solargrid._stations.quality.consistency import cloud_clearness, share
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.quality.segments import Record, departures
from solargrid._stations.records.rows import Rows
from solargrid._stations.records.sky import Sky

OUTLIER = Rule("outlier", "suspect", phrase("far from the same month of the station's other years"))

SHORTEST_RECORD = 24  # months
# The least change of level that counts, as a change in the radiation. A new kind of sunshine recorder
# or cloud observation can honestly move the level by up to a tenth, and a new pyranometer by 5 % more.
LEAST_STEP, LEAST_STEP_WITH_PYRANOMETER = 0.10, 0.15
# Without a second instrument, a dull or bright half-year cannot be told from a fault.
SHORTEST_STEP, SHORTEST_STEP_UNWITNESSED = 6, 12
_WITNESSES = {"ghi": ("sunshine", "cloud"), "sunshine": ("ghi", "cloud")}
_WORDS = {"ghi": phrase("radiation"), "sunshine": phrase("sunshine"), "cloud": phrase("cloud cover")}


def flag_departures(months: Rows, sky: Sky, found: Findings) -> None:
    """``months`` is sorted by station and time."""
    dated = (months.year > 0) & (months.month > 0)
    if dated.sum() < SHORTEST_RECORD:
        return
    # Each instrument's own account of the clearness index, as a logarithm.
    clearness = {
        "ghi": share(months, "ghi", sky),
        "sunshine": 0.25 + 0.5 * share(months, "sunshine", sky),
        "cloud": cloud_clearness(share(months, "cloud", sky)),
    }
    logs = {name: np.log(np.where(dated, k.clip(0.01), np.nan)) for name, k in clearness.items()}
    for variable in _WITNESSES:
        if variable in months.values:
            _flag_steps(variable, months, logs, sky, found)
            _flag_outliers(variable, months, logs, found)


def _flag_steps(variable: str, months: Rows, logs: dict[str, np.ndarray], sky: Sky, found: Findings) -> None:
    records = {}
    for own in np.split(np.arange(len(months)), np.flatnonzero(np.diff(months.site)) + 1):
        own = own[~np.isnan(logs[variable][own])]
        if len(own) >= SHORTEST_RECORD:
            records[months.site[own[0]]] = (own, *_record(variable, own, months, logs, sky))
    # Ratios are near 1 by construction; the network shows how near in this climate.
    levels = [np.median(record.ratio) for _, _, witness, record in records.values() if witness]
    usual = float(np.median(levels)) * len(levels) / (len(levels) + 2) if levels else 0.0
    for site, (own, compared, witness, record) in records.items():
        least = LEAST_STEP_WITH_PYRANOMETER if "ghi" in (variable, witness) else LEAST_STEP
        shortest = SHORTEST_STEP if witness else SHORTEST_STEP_UNWITNESSED
        for start, stop, change in departures(record, usual if witness else None, least, shortest):
            period = own[(own >= compared[start]) & (own <= compared[stop - 1])]
            details = {"year": months.year, "month": months.month, "value": months.values[variable]}
            rule = _step_rule(variable, witness, change)
            found.add(
                rule, variable, np.full(len(period), site), **{k: v[period] for k, v in details.items()}
            )
            months.suspect.setdefault(variable, np.zeros(len(months), bool))[period] = True


def _record(
    variable: str, own: np.ndarray, months: Rows, logs: dict[str, np.ndarray], sky: Sky
) -> tuple[np.ndarray, str | None, Record]:
    """The rows to compare, the instrument to compare them with, and the series to search."""
    for witness in _WITNESSES[variable]:
        both = own[~np.isnan(logs[witness][own])]
        if len(both) >= max(SHORTEST_RECORD, 0.8 * len(own)):
            # Thinner air and cloud let about 6 % more through per km, which only a pyranometer sees.
            height = 0.06 * sky.km[months.site[own[0]]] * ((variable == "ghi") - (witness == "ghi"))
            ratio = logs[variable][both] - logs[witness][both] - height
            return both, witness, Record(ratio, logs[variable][both], months.month[both])
    return own, None, Record(logs[variable][own], logs[variable][own], months.month[own])


def _step_rule(variable: str, witness: str | None, change: float) -> Rule:
    size = 100 * abs(np.expm1(change))
    if variable == "ghi" and change < 0:
        detail = phrase("reads {size:.0f} % lower than in other years", size=size)
    elif variable == "ghi":
        detail = phrase("reads {size:.0f} % higher than in other years", size=size)
    elif change < 0:
        detail = phrase("implies radiation {size:.0f} % lower than in other years", size=size)
    else:
        detail = phrase("implies radiation {size:.0f} % higher than in other years", size=size)
    if witness:
        detail = phrase("{detail}, given the station's {witness}", detail=detail, witness=_WORDS[witness])
    return Rule("step", "suspect", phrase("{detail}: a sensor drifting or stepping", detail=detail))


def _flag_outliers(variable: str, months: Rows, logs: dict[str, np.ndarray], found: Findings) -> None:
    """Weather does make odd months, so only those that no other instrument can speak for."""
    own = pd.Series(logs[variable])
    same_month = own.groupby(months.site * 13 + months.month)
    anomaly = (own - same_month.transform("median")).where(same_month.transform("count") >= 4)
    # What the other stations saw in the same month is weather.
    same_time = anomaly.groupby(months.year * 13 + months.month)
    shared = same_time.transform("median").where(same_time.transform("count") >= 3, 0)
    by_station = anomaly.abs().groupby(months.site)
    anomaly = np.minimum(anomaly.abs(), (anomaly - shared).abs())
    spread = 1.4826 * by_station.transform("median")
    odd = (anomaly > np.maximum(5 * spread, np.log(1.4))) & (by_station.transform("count") >= SHORTEST_RECORD)
    alone = np.logical_and.reduce([np.isnan(logs[witness]) for witness in _WITNESSES[variable]])
    unexplained = ~months.suspect.get(variable, np.zeros(len(months), bool))
    found.add_rows(OUTLIER, variable, months, odd.to_numpy() & alone & unexplained)
