"""The result of a calibration: coefficients, and the evidence for them."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from solargrid._io.safe_writing.atomic import replacing_file
from solargrid._stations.calibration.points import default
from solargrid._stations.models.coefficient_file import write_coefficients
from solargrid._stations.models.coefficients import Coefficients

EQUATIONS = {
    "angstrom": "Ångström-Prescott, K = a + b n/N",
    "berlyand": "Berlyand, K = K0 (1 − a n − b n²)",
    "hargreaves": "Hargreaves, K = a √(Tmax − Tmin)",
}
_SCORES = {
    "r2": ("R²", "{:.3f}"),
    "bias_pct": ("bias %", "{:+.1f}"),
    "rmse_pct": ("RMSE %", "{:.1f}"),
    "cv_rmse_pct": ("cross-validated %", "{:.1f}"),
    "default_bias_pct": ("default bias %", "{:+.1f}"),
    "default_rmse_pct": ("default RMSE %", "{:.1f}"),
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Calibration(Coefficients):
    """``table`` has a row for each group and season; the pooled fit has a blank group.

    ``table.attrs["overall"]`` scores the whole set, and ``points`` are the records that were fitted.
    """

    table: pd.DataFrame = field(default_factory=pd.DataFrame)
    points: pd.DataFrame = field(default_factory=pd.DataFrame)
    by: str = "pooled"
    shrink: bool = True
    inputs: tuple[Path, ...] = ()

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a .json, .csv or .xlsx file that ``coefficients=`` and ``--coefficients`` read."""
        records = []
        for record in self.table.to_dict("records"):
            group = record.pop("group")
            records.append(({} if self.by == "pooled" else {self.by: group}) | record)
        about = {"method": self.method, "cross_validation": self.table.attrs["left_out"]}
        with replacing_file(path, overwrite=overwrite, inputs=self.inputs) as temporary:
            write_coefficients(temporary, self.model, records, about)

    @property
    def method(self) -> str:
        return "least squares, shrunk toward the default" if self.shrink else "plain least squares"

    def __repr__(self) -> str:
        step = "daily" if self.points["day"].notna().any() else "monthly"
        overall = self.table.attrs["overall"]
        values = default(self.model).coefficients
        defaults = ", ".join(f"{name} = {value:g}" for name, value in zip("ab", values, strict=False))
        return "\n".join(
            [
                f"{EQUATIONS[self.model]}; default {defaults}",
                f"{len(self.points):,} {step} records at {self.points['station'].nunique()} station(s); "
                f"{self.method}",
                "",
                pd.DataFrame(map(self._line, self.table.to_dict("records"))).to_string(index=False),
                "",
                f"± is one standard error. Errors are those of {step} values, as a share of mean radiation.",
                _verdict(overall["cv_rmse_pct"], overall["default_rmse_pct"], self.table.attrs["left_out"]),
            ]
        )

    def _line(self, record: dict[Any, Any]) -> dict[str, Any]:
        line = {"fit" if self.by == "pooled" else self.by: record["group"] or "pooled"}
        line |= {"season": record["season"], "n": record["n"]}
        line |= {c: f"{record[c]:.4f} ± {record[f'{c}_stderr']:.4f}" for c in "ab" if c in record}
        return line | {
            title: "-" if pd.isna(record[key]) else form.format(record[key])
            for key, (title, form) in _SCORES.items()
        }


def _verdict(unseen: float, published: float, left_out: str) -> str:
    if pd.isna(unseen):
        return "There are too few records to cross-validate."
    verdict = (
        f"With each {left_out} left out in turn, RMSE is {unseen:.1f} %; the default's is {published:.1f} %."
    )
    return verdict + (" The calibration gains nothing: keep the default." if unseen >= published else "")
