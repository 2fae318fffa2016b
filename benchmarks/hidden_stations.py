"""Hide stations of a network and predict them, with solargrid and with plain PyKrige. Used by accuracy.py."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pykrige.ok import OrdinaryKriging

import solargrid as sg

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
Split = tuple[xr.Dataset, xr.Dataset]  # shown, hidden


def splits(network: xr.Dataset, scenario: str) -> Iterator[Split]:
    count, random = network.sizes["station"], np.random.default_rng(2024)
    for _ in range({"all": 2, "five": 30, "mixed": 6, "none": 1}[scenario]):
        order = random.permutation(count)
        groups = (
            [order[5:]] if scenario == "five" else np.array_split(order, 5 if scenario == "mixed" else 10)
        )
        for hidden in groups:
            shown = network.drop_isel(station=hidden)
            if scenario in ("mixed", "none"):
                keeps = random.permutation(shown.sizes["station"]) < (5 if scenario == "mixed" else 0)
                shown = shown.assign(ghi=shown["ghi"].where(xr.DataArray(keeps, dims="station")))
            yield shown, network.isel(station=hidden)


def plain_pykrige(shown: xr.Dataset, hidden: xr.Dataset) -> np.ndarray:
    """Ordinary kriging of each month, spherical variogram, with FAO-56 where nothing is measured."""
    values = shown["ghi"].to_numpy()
    if np.isnan(values).any():
        values = np.where(np.isnan(values), sg.estimate(shown, model="angstrom")["ghi"], values)
    (lon, lat), targets = ((part["lon"].to_numpy() % 360, part["lat"].to_numpy()) for part in (shown, hidden))
    models = (
        OrdinaryKriging(lon, lat, month, "spherical", coordinates_type="geographic") for month in values.T
    )
    return np.column_stack([model.execute("points", *targets)[0] for model in models])


@dataclass
class Outcome:
    truth: np.ndarray  # (predictions, month)
    predicted: xr.Dataset
    station: np.ndarray

    def rmse(self, predicted: np.ndarray | None = None, skip: str | None = None) -> float:
        error = (self.predicted["ghi"].to_numpy() if predicted is None else predicted) - self.truth
        return float(100 * np.sqrt(np.mean(error[self.station != skip] ** 2)) / self.truth.mean())

    def row(self) -> dict[str, float]:
        monthly = np.abs(self.predicted["ghi"].to_numpy() - self.truth)
        annual = np.abs(
            self.predicted["ghi_annual"].to_numpy() - np.average(self.truth, axis=1, weights=DAYS)
        )
        return {
            "Monthly RMSE %": self.rmse(),
            "Annual RMSE %": 100 * np.sqrt(np.mean(annual**2)) / self.truth.mean(),
            "Months in 90 % interval": 100
            * np.mean(monthly <= 1.645 * self.predicted["ghi_stderr"].to_numpy()),
            "Years in 90 % interval": 100
            * np.mean(annual <= 1.645 * self.predicted["ghi_annual_stderr"].to_numpy()),
        }


def predict_hidden(cases: list[Split], **options: Any) -> Outcome:
    results = [sg.fit(s, **options).predict(h["lat"], h["lon"], h["elevation"]) for s, h in cases]
    truth, station = (np.concatenate([hidden[name] for _, hidden in cases]) for name in ("ghi", "station"))
    return Outcome(truth, xr.concat(results, "station"), station)


def show(title: str, rows: list[dict[str, Any]]) -> None:
    table = pd.DataFrame(rows)
    print(f"\n{title}\n\n| {' | '.join(table)} |\n|{'---|' * table.shape[1]}")
    for row in table.itertuples(index=False):
        digits = (0 if "interval" in name else 2 for name in table)
        cells = (f"{v:.{d}f}" if isinstance(v, float) else str(v) for v, d in zip(row, digits, strict=True))
        print(f"| {' | '.join(cells)} |", flush=True)
