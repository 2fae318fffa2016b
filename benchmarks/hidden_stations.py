"""Hide stations of a network and predict them, with solargrid and with plain PyKrige."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pykrige.ok import OrdinaryKriging

import solargrid as sg

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
Split = tuple[xr.Dataset | None, xr.Dataset]  # shown, hidden


NETWORKS = {
    "Saudi Arabia": "saudi", "Africa": "africa", "East Africa": "east_africa", "Colombia": "colombia",
    "Oceania": "oceania", "Japan": "japan", "Korea": "korea", "Switzerland": "switzerland",
    "Netherlands": "netherlands", "Sweden": "sweden",
}  # fmt: skip
ONLY = {"sunshine": ["sunshine"], "cloud": ["cloud"], "temperature": ["tmax", "tmin"]}
SCENARIOS = ("all", "five", "mixed", *ONLY, "none")
SATELLITE = ("grids/gsa_ghi_annual.tif", "grids/nasa_sse_ghi_monthly.tif")


def measured(data: Path) -> dict[str, xr.Dataset]:
    return {name: sg.read_stations(data / f"networks/{file}.csv") for name, file in NETWORKS.items()}


def applies(network: xr.Dataset, scenario: str) -> bool:
    if scenario == "mixed":
        return "sunshine" in network and network["sunshine"].notnull().mean() > 0.8
    needed = ONLY.get(scenario, ["ghi"])
    return all(name in network and network[name].notnull().any("month").sum() > 6 for name in needed)


def splits(network: xr.Dataset, scenario: str) -> Iterator[Split]:
    if scenario == "none":
        yield None, network
        return
    count, random = network.sizes["station"], np.random.default_rng(2024)
    for _ in range({"five": 20, "mixed": 4}.get(scenario, 1)):
        order = random.permutation(count)
        groups = (
            [order[5:]] if scenario == "five" else np.array_split(order, 5 if scenario == "mixed" else 10)
        )
        for hidden in groups:
            shown = network.drop_isel(station=hidden)
            if scenario == "mixed":
                keeps = random.permutation(shown.sizes["station"]) < 5
                shown = shown.assign(ghi=shown["ghi"].where(xr.DataArray(keeps, dims="station")))
            elif scenario in ONLY:
                shown = shown[ONLY[scenario]].dropna("station", how="all")
            yield shown, network.isel(station=hidden)


def plain_pykrige(shown: xr.Dataset, hidden: xr.Dataset) -> np.ndarray:
    """Ordinary kriging of each month, spherical variogram, with FAO-56 where nothing is measured."""
    values = shown["ghi"].to_numpy()
    if np.isnan(values).any() and "sunshine" in shown:
        values = np.where(np.isnan(values), sg.estimate(shown, model="angstrom")["ghi"], values)
    (lon, lat), targets = ((part["lon"].to_numpy() % 360, part["lat"].to_numpy()) for part in (shown, hidden))
    models = (
        OrdinaryKriging(lon[known], lat[known], month[known], "spherical", coordinates_type="geographic")
        for month, known in zip(values.T, np.isfinite(values.T), strict=True)
    )
    return np.column_stack([model.execute("points", *targets)[0] for model in models])


@dataclass
class Outcome:
    truth: np.ndarray  # (predictions, month)
    predicted: xr.Dataset
    station: np.ndarray

    def rmse(self, predicted: np.ndarray | None = None, skip: str | None = None) -> float:
        error = (self.predicted["ghi"].to_numpy() if predicted is None else predicted) - self.truth
        return float(100 * np.sqrt(np.nanmean(error[self.station != skip] ** 2)) / np.nanmean(self.truth))

    def row(self) -> dict[str, float]:
        monthly = np.abs(self.predicted["ghi"].to_numpy() - self.truth)
        annual = np.abs(
            self.predicted["ghi_annual"].to_numpy() - np.average(self.truth, axis=1, weights=DAYS)
        )
        return {
            "Monthly RMSE %": self.rmse(),
            "Annual RMSE %": 100 * np.sqrt(np.nanmean(annual**2)) / np.nanmean(self.truth),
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
