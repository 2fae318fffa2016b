"""The result of `validate`, as tables, as text and as JSON."""

import json
from dataclasses import dataclass
from typing import Any

import pandas as pd

from solargrid._atlas.fitting.describe import METHOD_NAMES
from solargrid._units import MONTH_NAMES

_SCHEMES = {"leave-one-out": "One station hidden at a time", "spatial-blocks": "Whole neighbourhoods hidden"}
_WORST = 10
_FORMATS = {
    "bias_pct": ("bias %", "{:+.1f}"),
    "mae_pct": ("MAE %", "{:.2f}"),
    "rmse_pct": ("RMSE %", "{:.2f}"),
    "coverage_90": ("in 90 %", "{:.0%}"),
    "annual_rmse_pct": ("year: RMSE %", "{:.2f}"),
    "annual_coverage_90": ("in 90 %", "{:.0%}"),
    "rmse_pct_without": ("RMSE % without it", "{:.2f}"),
    "error_removed_pct": ("error it removes %", "{:+.1f}"),
}


@dataclass(frozen=True, repr=False, eq=False)
class Validation:
    """Errors are in per cent of the mean observed; ``coverage_90`` is the share inside the 90 % interval.

    Columns that start with ``annual_`` are for annual means, and the others for monthly means.
    """

    truth: str  # "measured" or "estimated"
    note: str  # the same as a sentence
    method: str  # the one that by_month and by_station describe
    summary: pd.DataFrame  # by scheme and method
    by_month: pd.DataFrame
    by_station: pd.DataFrame
    contributions: pd.DataFrame  # co-kriging's error without each ingredient
    variograms: pd.DataFrame
    predictions: pd.DataFrame  # in kWh/m²/day; month 0 is the annual mean

    def to_dict(self) -> dict[str, Any]:
        """The scores as plain JSON types."""
        names = ("summary", "by_month", "by_station", "contributions")
        tables = {name: json.loads(getattr(self, name).to_json(orient="records")) for name in names}
        return {"truth": self.truth, "note": self.note, "method": self.method, **tables}

    def __repr__(self) -> str:
        parts = [
            f"{self.note}\nErrors are in % of mean radiation; 'in 90 %' is the share inside that interval."
        ]
        monthly, name = len(self.by_month) > 0, METHOD_NAMES[self.method]
        for scheme, table in self.summary.groupby("scheme", sort=False):
            title = _SCHEMES.get(str(scheme), "Scattered groups of stations hidden")
            parts.append(_table(f"{title} ({scheme})", table["method"].map(METHOD_NAMES), table, monthly))
        parts.append(
            _table(
                "What each ingredient adds to co-kriging",
                self.contributions["ingredient"],
                self.contributions,
            )
        )
        if monthly:
            parts.append(
                _table(
                    f"{name} by month",
                    self.by_month["month"].map(lambda m: MONTH_NAMES[m - 1]),
                    self.by_month,
                )
            )
        worst = self.by_station.sort_values("rmse_pct", ascending=False, kind="stable").head(_WORST)
        labels = worst["station"].where(
            (worst["name"] == "") | (worst["name"] == worst["station"]),
            worst["station"] + " " + worst["name"],
        )
        more = f": the worst {_WORST} of {len(self.by_station)} (--json has all)" * (
            len(self.by_station) > _WORST
        )
        parts.append(_table(f"{name} by station{more}", labels, worst, annual=False))
        return "\n\n".join(parts)


def _table(title: str, labels: pd.Series, table: pd.DataFrame, annual: bool = True) -> str:
    keys = [key for key in _FORMATS if key in table and (annual or not key.startswith("annual"))]
    columns = [
        [_FORMATS[k][0], *("-" if pd.isna(v) else _FORMATS[k][1].format(v) for v in table[k])] for k in keys
    ]
    columns = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    names = ["", *(" ".join(str(label).split()) for label in labels)]
    rows = zip((name.ljust(max(map(len, names))) for name in names), *columns, strict=True)
    return "\n".join([title, *("  " + "  ".join(row) for row in rows)])
