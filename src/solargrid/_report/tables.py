"""The report's tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from solargrid._atlas.fitting.describe import METHOD_NAMES
from solargrid._messages import Phrase, phrase
from solargrid._messages.common import month_name
from solargrid._plot.maps.quantities import unit_name
from solargrid._plot.maps.sources import SOURCES
from solargrid._report.sentences import amount
from solargrid._stations.normals.check import reasons

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._languages import Language
    from solargrid._report.facts import Facts, Subject
    from solargrid._report.ranking import Ranking

_MOST_STATIONS, _MOST_FINDINGS = 200, 40
_VARIABLES = {
    "ghi": phrase("radiation"),
    "dhi": phrase("diffuse radiation"),
    "dni": phrase("direct normal irradiation"),
    "sunshine": phrase("sunshine"),
    "cloud": phrase("cloud cover"),
    "temp": phrase("temperature"),
    "tmax": phrase("maximum temperature"),
    "tmin": phrase("minimum temperature"),
    "rh": phrase("humidity"),
    "pressure": phrase("pressure"),
    "pressure_msl": phrase("pressure"),
    "elevation": phrase("elevation"),
    "position": phrase("position"),
}


class Table(NamedTuple):
    headings: Sequence[Phrase]
    rows: Sequence[Sequence[Phrase | str]]
    numbers: Sequence[int]  # the columns whose digits line up
    remark: Sequence[Phrase] = ()


def _number(words: Language, value: float | None, places: int, sign: str = "") -> str:
    return "–" if value is None or np.isnan(value) else words.number(value, f"{sign}z,.{places}f")


def _amount(subject: Subject, kwh: float) -> Phrase | str:
    return "–" if np.isnan(kwh) else amount(kwh, subject.unit)


def month_table(subject: Subject, facts: Facts) -> Table | None:
    if facts.monthly is None:
        return None
    rows = [
        [month_name(month), *(_amount(subject, value) for value in values)]
        for month, values in enumerate(facts.monthly, start=1)
    ]
    remark = phrase(
        "In {unit}. Nine tenths of the area lies between the low and the high value.",
        unit=unit_name(subject.unit.label),
    )
    return Table([phrase("Month"), phrase("Mean"), phrase("Low"), phrase("High")], rows, (1, 2, 3), [remark])


def ranking_table(subject: Subject, ranking: Ranking | None) -> Table | None:
    if ranking is None:
        return None
    words, columns = subject.words, [f"ghi_{name}_kwh_m2_day" for name in ("mean", "min", "max")]
    rows = [
        [words.number(row["rank"]), row["label"], *(_amount(subject, row[c]) for c in columns),
         _number(words, row["area_km2"], 0)]
        for row in ranking.table.to_dict("records")
    ]  # fmt: skip
    kind = phrase("Country") if ranking.of_countries else phrase("Province")
    headings = [
        phrase("Rank"),
        kind,
        phrase("Mean"),
        phrase("Lowest"),
        phrase("Highest"),
        phrase("Area, km²"),
    ]
    return Table(headings, rows, (0, 2, 3, 4, 5))


def station_table(subject: Subject, stations: xr.Dataset, findings: pd.DataFrame) -> Table:
    counts = findings[findings["severity"] != "note"].groupby(["station", "severity"], observed=True).size()
    shown, words = stations.isel(station=slice(_MOST_STATIONS)), subject.words
    columns = ("lat", "lon", "elevation", "ghi_annual", "source")
    rows = []
    for (station, label), lat, lon, height, ghi, sources in zip(
        station_labels(shown).items(),
        *(shown[name].transpose("station", ...).values for name in columns),
        strict=True,
    ):
        left_out, suspect = (counts.get((station, severity), 0) for severity in ("impossible", "suspect"))
        flags = [phrase("{some:,}\u00a0left\u00a0out", some=left_out)] * bool(left_out)
        flags += [phrase("{some:,}\u00a0suspect", some=suspect)] * bool(suspect)
        place = [_number(words, lat, 2), _number(words, lon, 2), _number(words, height, 0)]
        source = sources_of(np.atleast_1d(sources))
        rows.append([label, _amount(subject, ghi), source, phrase("{text}", text=flags), *place])
    total = stations.sizes["station"]
    remark = phrase(
        "The first {some} of {all:,} stations; stations.nc has them all.", some=len(rows), all=total
    )
    headings = [phrase("Station"), phrase("Mean"), phrase("Source"), phrase("Flags")]
    headings += [phrase("Lat."), phrase("Lon."), phrase("Height, m")]
    remarks = [phrase("These values are shown as they came, with the error that they share.")] * bool(
        subject.doubted
    )
    return Table(headings, rows, (1, 4, 5, 6), remarks + [remark] * (total > len(rows)))


def station_labels(stations: xr.Dataset) -> dict[str, Phrase | str]:
    pairs = zip(map(str, stations["station"].values), map(str, stations["name"].values), strict=True)
    return {
        key: key if name in ("", key) else phrase("{name} ({key})", name=name, key=key) for key, name in pairs
    }


def sources_of(months: np.ndarray) -> Phrase:
    parts = [
        name if count == len(months) else phrase("{source}: {some} of 12 months", source=name, some=count)
        for key, (name, _) in SOURCES.items()
        if (count := int((months == key).sum()))
    ]
    return phrase("{text}", text=parts) if parts else phrase("No usable data")


def finding_table(subject: Subject, stations: xr.Dataset, findings: pd.DataFrame) -> Table | None:
    grave = findings[findings["severity"] != "note"].fillna({"variable": ""})
    groups = grave.groupby(["station", "variable", "severity", "reason"], sort=False, observed=True).size()
    if groups.empty:
        return None
    labels, why = station_labels(stations), reasons(stations)
    rows = [
        [
            labels.get(station, station),
            _VARIABLES.get(variable, variable),
            subject.words.number(count, ","),
            phrase("Impossible: {reason}", reason=why.get(reason, reason))
            if severity == "impossible"
            else phrase("Suspect: {reason}", reason=why.get(reason, reason)),
        ]
        for (station, variable, severity, reason), count in groups.head(_MOST_FINDINGS).items()
    ]
    remark = [phrase("Impossible values were left out.")] * bool((grave["severity"] == "impossible").any())
    if len(groups) > len(rows):
        more = phrase(
            "These are the first {some} of {all:,} rows; “solargrid check” lists them all.",
            some=len(rows),
            all=len(groups),
        )
        remark.append(more)
    return Table(
        [phrase("Station"), phrase("Variable"), phrase("Values"), phrase("Finding")], rows, (2,), remark
    )


def score_table(subject: Subject) -> Table | None:
    if subject.scores is None:
        return None
    rows, words = [], subject.words
    for row in subject.scores.to_dict("records"):
        method = METHOD_NAMES.get(row["method"], row["method"])
        rows.append(
            [
                phrase("{method} (these maps)", method=method) if row["method"] == subject.method else method,
                _number(words, row["bias_pct"], 1, "+"),
                *(_number(words, row[name], 1) for name in ("mae_pct", "rmse_pct", "annual_rmse_pct")),
                _number(words, None if row["coverage_90"] is None else 100 * row["coverage_90"], 0),
            ]
        )
    headings = [phrase("Method"), phrase("Bias"), phrase("Mean absolute error"), phrase("RMS error")]
    headings += [phrase("Annual RMS error"), phrase("Within the 90 % interval, %")]
    if subject.truth == "doubtful":  # a bias against such values is not the map's
        headings, rows = [headings[0], *headings[2:]], [[row[0], *row[2:]] for row in rows]
    return Table(headings, rows, range(1, len(headings)))
