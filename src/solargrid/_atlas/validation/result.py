"""The result of `validate`, as tables, as text and as JSON."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from solargrid._atlas import jupyter
from solargrid._atlas.fitting.describe import METHOD_NAMES
from solargrid._messages import PYTHON
from solargrid._units import MONTH_NAMES

_SCHEMES = {"leave-one-out": "One station hidden at a time", "spatial-blocks": "Whole neighbourhoods hidden"}
_METHODS = {method: PYTHON.say(name) for method, name in METHOD_NAMES.items()}
_WORST = 10
_LEGEND = "Errors are in % of mean radiation; 'in 90 %' is the share inside that interval."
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
    """The result of `validate`. Print it to read it.

    Errors are in per cent of the mean observed; ``coverage_90`` is the share inside the 90 % interval.
    Columns that start with ``annual_`` are for annual means, and the others for monthly means.
    """

    truth: str  # "measured", "estimated", or "doubtful" where the measurements are implausible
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
        return "\n\n".join([f"{self.note}\n{_LEGEND}", *(_as_text(*table) for table in self._tables())])

    def _repr_html_(self) -> str:
        schemes, own = self.summary["scheme"].nunique(), list(self.summary["method"]).index(self.method)
        return jupyter.summary([self.note, _LEGEND]) + "".join(
            jupyter.table(title, rows, folded=n >= schemes, bold=own if n < schemes else None)
            for n, (title, rows) in enumerate(self._tables())
        )

    def _tables(self) -> Iterator[tuple[str, list[list[str]]]]:
        """Each with its title: one for each scheme, then the details."""
        monthly, name = len(self.by_month) > 0, _METHODS[self.method]
        for scheme, table in self.summary.groupby("scheme", sort=False):
            title = _SCHEMES.get(str(scheme), "Scattered groups of stations hidden")
            yield f"{title} ({scheme})", _rows(table["method"].map(_METHODS), table, monthly)
        ingredients = _rows(self.contributions["ingredient"], self.contributions)
        yield "What each ingredient adds to co-kriging", ingredients
        if monthly:
            months = self.by_month["month"].map(lambda month: MONTH_NAMES[month - 1])
            yield f"{name} by month", _rows(months, self.by_month)
        worst = self.by_station.sort_values("rmse_pct", ascending=False, kind="stable").head(_WORST)
        unnamed = (worst["name"] == "") | (worst["name"] == worst["station"])
        labels = worst["station"].where(unnamed, worst["station"] + " " + worst["name"])
        count = len(self.by_station)
        more = f": the worst {_WORST} of {count} (--json has all)" * (count > _WORST)
        yield f"{name} by station{more}", _rows(labels, worst, annual=False)


def _rows(labels: pd.Series, table: pd.DataFrame, annual: bool = True) -> list[list[str]]:
    keys = [key for key in _FORMATS if key in table and (annual or not key.startswith("annual"))]
    columns = [
        [_FORMATS[k][0], *("-" if pd.isna(v) else _FORMATS[k][1].format(v) for v in table[k])] for k in keys
    ]
    names = ["", *(" ".join(str(label).split()) for label in labels)]
    return [list(row) for row in zip(names, *columns, strict=True)]


def _as_text(title: str, rows: list[list[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ([name.ljust(first), *map(str.rjust, cells, widths)] for name, *cells in rows)
    return "\n".join([title, *("  " + "  ".join(line) for line in lines)])
