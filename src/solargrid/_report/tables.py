"""The report's tables, as text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from solargrid._plot.maps.stations import SOURCES
from solargrid._report.facts import Facts
from solargrid._units import MONTH_NAMES, Unit

_MOST_STATIONS, _MOST_FINDINGS = 200, 40
_METHODS = {
    "cokriging": "Co-kriging",
    "ordinary": "Ordinary kriging",
    "idw": "Inverse distance",
    "first-guess": "First guess alone",
}


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Sequence[int]  # the columns that are set flush right
    remark: str = ""


def amount(kwh: float, unit: Unit) -> str:
    """Radiation in the report's unit, to about 0.01 kWh/m²/day."""
    return _number(kwh * unit.per_kwh, 0 if unit.per_kwh > 10 else 2)


def _number(value: float | None, places: int, sign: str = "") -> str:
    return "–" if value is None or np.isnan(value) else f"{value:{sign}z,.{places}f}".replace("-", "−")


def month_table(facts: Facts, unit: Unit) -> Table | None:
    if facts.monthly is None:
        return None
    rows = [
        [name, *(amount(value, unit) for value in values)]
        for name, values in zip(MONTH_NAMES, facts.monthly, strict=True)
    ]
    remark = f"In {unit.label}. Nine tenths of the area lies between the low and the high value."
    return Table(["Month", "Mean", "Low", "High"], rows, (1, 2, 3), remark)


def ranking_table(ranked: pd.DataFrame | None, kind: str, unit: Unit) -> Table | None:
    if ranked is None or not len(ranked):
        return None
    columns = [f"ghi_{name}_kwh_m2_day" for name in ("mean", "min", "max")]
    rows = [
        [str(rank), str(row["name"]), *(amount(row[c], unit) for c in columns), _number(row["area_km2"], 0)]
        for rank, row in enumerate(ranked.to_dict("records"), start=1)
    ]
    return Table(["Rank", kind, "Mean", "Lowest", "Highest", "Area, km²"], rows, (0, 2, 3, 4, 5))


def station_table(stations: xr.Dataset, findings: pd.DataFrame, unit: Unit) -> Table:
    counts = findings[findings["severity"] != "note"].groupby(["station", "severity"], observed=True).size()
    shown = stations.isel(station=slice(_MOST_STATIONS))
    columns = ("lat", "lon", "elevation", "ghi_annual", "source")
    rows = []
    for station, label, lat, lon, height, ghi, sources in zip(
        shown["station"].values,
        station_labels(shown).values(),
        *(shown[name].transpose("station", ...).values for name in columns),
        strict=True,
    ):
        flags = [
            f"{count} {word}".replace(" ", "\u00a0")
            for severity, word in (("impossible", "left out"), ("suspect", "suspect"))
            if (count := counts.get((station, severity)))
        ]
        place = [_number(lat, 2), _number(lon, 2), _number(height, 0)]
        rows.append([label, amount(ghi, unit), _sources(np.atleast_1d(sources)), ", ".join(flags), *place])
    total = stations.sizes["station"]
    remark = f"The first {len(rows)} of {total:,} stations; stations.nc has them all." * (total > len(rows))
    return Table(
        ["Station", "Mean", "Source", "Flags", "Lat.", "Lon.", "Height, m"], rows, (1, 4, 5, 6), remark
    )


def station_labels(stations: xr.Dataset) -> dict[str, str]:
    pairs = zip(map(str, stations["station"].values), map(str, stations["name"].values), strict=True)
    # The mark keeps the brackets in place after a name that is written right to left.
    return {key: key if name in ("", key) else f"{name}\u200e ({key})" for key, name in pairs}


def _sources(months: np.ndarray) -> str:
    used = {SOURCES[key][0]: count for key in SOURCES if (count := int((months == key).sum()))}
    parts = [
        text if count == len(months) else f"{text}: {count} of 12 months" for text, count in used.items()
    ]
    return "; ".join(parts) or "No usable data"


def finding_table(stations: xr.Dataset, findings: pd.DataFrame) -> Table | None:
    grave = findings[findings["severity"] != "note"].fillna({"variable": ""})
    groups = grave.groupby(["station", "variable", "severity", "reason"], sort=False, observed=True).size()
    if groups.empty:
        return None
    labels = station_labels(stations)
    rows = [
        [
            labels.get(station, station),
            "radiation" if variable == "ghi" else variable,
            f"{count:,}",
            f"{severity.capitalize()}: {reason}",
        ]
        for (station, variable, severity, reason), count in groups.head(_MOST_FINDINGS).items()
    ]
    remark = "Impossible values were left out." * bool((grave["severity"] == "impossible").any())
    if len(groups) > len(rows):
        remark += (
            f" These are the first {len(rows)} of {len(groups):,} rows; “solargrid check” lists them all."
        )
    return Table(["Station", "Variable", "Values", "Finding"], rows, (2,), remark)


def score_table(scores: dict | None, used: str) -> Table | None:
    if not scores:
        return None
    rows = [
        [
            _METHODS.get(row["method"], row["method"]) + " (these maps)" * (row["method"] == used),
            _number(row["bias_pct"], 1, "+"),
            *(_number(row[name], 1) for name in ("mae_pct", "rmse_pct", "annual_rmse_pct")),
            _number(None if row["coverage_90"] is None else 100 * row["coverage_90"], 0),
        ]
        for row in scores["scores"]
    ]
    headings = [
        "Method",
        "Bias",
        "Mean absolute error",
        "RMS error",
        "Annual RMS error",
        "Within the 90 % interval, %",
    ]
    return Table(headings, rows, (1, 2, 3, 4, 5), scores["truth"])
