"""Print the tables of docs/accuracy.md. Takes about a quarter of an hour.

python benchmarks/accuracy.py [FOLDER OF MEASURED DATA] [--only networks|sensor|grids]
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from hidden_stations import (
    DAYS,
    SATELLITE,
    SCENARIOS,
    applies,
    measured,
    plain_pykrige,
    predict_hidden,
    show,
    splits,
)

import solargrid as sg
from solargrid._fields.cloud import cloud_field
from solargrid._fields.covariate import covariate_field
from solargrid._fields.radiation_map import radiation_map

MONTHLY, ANNUAL, COVERED = "Monthly RMSE %", "Annual RMSE %", "Months in 90 % interval"


def networks(data: Path) -> None:
    maps, atlas, rows = [radiation_map(data / file) for file in SATELLITE], data / SATELLITE[0], []
    for name, network in measured(data).items():
        for scenario in (each for each in SCENARIOS if applies(network, each)):
            cases = list(splits(network, scenario))
            ours, with_maps = predict_hidden(cases), predict_hidden(cases, background=maps)
            row = {"network": name, "scenario": scenario, "atlas": atlas_error(atlas, network), **ours.row()}
            row |= {f"{key}, satellite": value for key, value in with_maps.row().items()}
            if scenario in SCENARIOS[:3]:
                row["PyKrige"] = ours.rmse(np.vstack([plain_pykrige(*case) for case in cases]))
            rows.append(row)
    table = pd.DataFrame(rows)
    for title, suffix in (("bundled background", ""), ("satellite maps", ", satellite")):
        by_scenario = table.groupby("scenario")
        summary = {
            "Networks": by_scenario.size(),
            "Annual error": by_scenario[ANNUAL + suffix].agg(spread),
            "Monthly error": by_scenario[MONTHLY + suffix].agg(spread),
            "In the interval": by_scenario[COVERED + suffix].agg(spread, digits=0),
            "PyKrige, monthly": by_scenario["PyKrige"].agg(spread),
            "Atlas, annual": by_scenario["atlas"].agg(spread),
        }
        show(
            f"With the {title}: mean (range), %",
            pd.DataFrame(summary).loc[list(SCENARIOS)].reset_index().to_dict("records"),
        )
    annual = table.pivot(index="network", columns="scenario", values=ANNUAL)[
        ["none", "sunshine", "five", "all"]
    ]
    annual.insert(0, "Atlas", table.groupby("network")["atlas"].first())
    annual["five, satellite"] = table.query("scenario == 'five'").set_index("network")[f"{ANNUAL}, satellite"]
    show(
        "Annual error by network, %",
        annual.loc[table["network"].unique()]
        .map(lambda v: "" if np.isnan(v) else f"{v:.1f}")
        .reset_index()
        .to_dict("records"),
    )


def spread(values: pd.Series, digits: int = 1) -> str:
    return (
        ""
        if values.isna().all()
        else "{:.{d}f} ({:.{d}f}-{:.{d}f})".format(*values.agg(["mean", "min", "max"]), d=digits)
    )


def atlas_error(path: Path, network: xr.Dataset) -> float:
    """The Global Solar Atlas as it is, at the stations that it reaches."""
    lat, lon = network["lat"].to_numpy(), network["lon"].to_numpy()
    atlas, truth = covariate_field(path), np.average(network["ghi"], axis=1, weights=DAYS)
    reached = (lat < 60) & np.isfinite(truth)
    return float(
        100 * np.sqrt(np.mean((atlas.sample(lat, lon)[0] - truth)[reached] ** 2)) / truth[reached].mean()
    )


def sensor(data: Path) -> None:
    """Each station in turn reads a quarter low."""
    rows = []
    for name, network in measured(data).items():
        if name not in ("Saudi Arabia", "Korea", "Netherlands"):
            continue
        cases, rises, reported = list(splits(network, "all"))[:10], [], 0
        sound = predict_hidden(cases)
        for station in network["station"].to_numpy():
            reported += station in sg.fit(dimmed(network, station)).parameters["outliers"]
            spoiled = predict_hidden([(dimmed(shown, station), hidden) for shown, hidden in cases])
            rises.append(100 * (spoiled.rmse(skip=station) / sound.rmse(skip=station) - 1))
        counts = {"Network": name, "Reported": f"{reported} of {len(rises)}"}
        rows.append(counts | {"Mean rise in error %": np.mean(rises), "Worst rise %": np.max(rises)})
    show("One sensor reading 25 % low", rows)


def dimmed(stations: xr.Dataset, station: str) -> xr.Dataset:
    return stations.assign(ghi=stations["ghi"].where(stations["station"] != station, 0.75 * stations["ghi"]))


def grids(data: Path) -> None:
    with xr.open_dataset(data / "grids/cru_cloud_half_degree.nc") as file:
        cloud = cloud_field(
            next(array for array in file.data_vars.values() if array.ndim == 3).load(), [], []
        )
    atlas = xr.load_dataarray(data / SATELLITE[0])[0].drop_vars("band")
    noise = atlas.copy(data=np.random.default_rng(0).normal(5, 1, atlas.shape))
    variants = {
        "Noise as a covariate": {"covariates": [covariate_field(noise)]},
        "The Atlas as a covariate": {"covariates": [covariate_field(atlas)]},
        "The Atlas as the background": {"background": [radiation_map(data / SATELLITE[0])]},
        "CRU cloud, 0.5°": {"cloud": cloud},
    }
    ratios: dict[str, dict[str, list[float]]] = {name: {"all": [], "five": []} for name in variants}
    for network in (each for each in measured(data).values() if each["lat"].max() < 60):
        for scenario in ("all", "five"):
            cases = list(splits(network, scenario))[:10]
            alone = predict_hidden(cases).rmse()
            for name, options in variants.items():
                ratios[name][scenario].append(predict_hidden(cases, **options).rmse() / alone)
    rows = [
        {"Grid": name} | {key: spread(pd.Series(r), 2) for key, r in found.items()}
        for name, found in ratios.items()
    ]
    show("Monthly error with a further grid, as a multiple of that without it: mean (range)", rows)


def main() -> None:
    parts = {part.__name__: part for part in (networks, sensor, grids)}
    parser = argparse.ArgumentParser(description="Accuracy at hidden stations.")
    parser.add_argument("data", nargs="?", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for name in arguments.only:
        parts[name](arguments.data)


if __name__ == "__main__":
    main()
