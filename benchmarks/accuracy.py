"""Print the tables of docs/accuracy.md. Takes a few minutes.

python benchmarks/accuracy.py [FOLDER OF MEASURED DATA] [--only networks|mountains|sensor|grids]
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from hidden_stations import Split, plain_pykrige, predict_hidden, show, splits

import solargrid as sg

MEASURED = {"Korea": "korea.csv", "Netherlands": "netherlands.csv", "Saudi Arabia": "saudi.csv"}
BOXES = {"Alps": (5.8, 45.5, 16.5, 48.2), "Turkey": (26, 36, 45, 42)}


def measured(data: Path) -> dict[str, xr.Dataset]:
    return {name: sg.read_stations(data / "networks" / file) for name, file in MEASURED.items()}


def from_sunshine(stations: xr.Dataset) -> xr.Dataset:
    """The stations with a whole year of sunshine, their Ångström estimates standing in for measurements."""
    estimated = sg.estimate(stations, model="angstrom")[["ghi"]].dropna("station")
    return sg.read_stations(estimated.drop_attrs(deep=False))


def iran(data: Path) -> xr.Dataset:
    return from_sunshine(sg.read_stations(data / "networks/iran.csv"))


def beside_pykrige(name: str, network: xr.Dataset, scenario: str) -> dict[str, Any]:
    cases = list(splits(network, scenario))
    outcome = predict_hidden(cases)
    plain = outcome.rmse(np.vstack([plain_pykrige(*case) for case in cases]))
    label = {"Network": f"{name} ({network.sizes['station']})", "Pyranometers": scenario}
    return label | outcome.row() | {"PyKrige RMSE %": plain, "Ratio": outcome.rmse() / plain}


def networks(data: Path) -> None:
    rows, without = [], []
    for name, network in measured(data).items():
        has_sunshine = "sunshine" in network
        rows += [beside_pykrige(name, network, each) for each in ("all", "five", "mixed")[: 2 + has_sunshine]]
        without += [beside_pykrige(name, network, "none")] if has_sunshine else []
    show("Against hidden pyranometers", rows + without)
    print(f"\nMean ratio, where there are pyranometers: {np.mean([row['Ratio'] for row in rows]):.2f}")


def mountains(data: Path) -> None:
    world, found = sg.read_stations(data / "native/wmo_normals_9120_TSUN.csv"), {"Iran": iran(data)}
    for name, (west, south, east, north) in BOXES.items():
        inside = (world.lon > west) & (world.lon < east) & (world.lat > south) & (world.lat < north)
        found[name] = from_sunshine(world.isel(station=inside))
    rows = [
        beside_pykrige(name, network, each) for name, network in found.items() for each in ("all", "five")
    ]
    show("Against Ångström estimates in mountains", rows)


def sensor(data: Path) -> None:
    """Each station in turn reads a quarter low."""
    rows = []
    for name, network in measured(data).items():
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
        fine = next(array for array in file.data_vars.values() if array.ndim == 3).load()
    coarse = fine.coarsen(dict.fromkeys(fine.dims[1:], 10)).mean(keep_attrs=True)
    rows = []
    for name, network in (measured(data) | {"Iran": iran(data)}).items():
        for scenario in ("all", "five"):
            cases: list[Split] = list(splits(network, scenario))[:20]
            satellite = mock_satellite(network)
            noise = [
                satellite.copy(data=np.random.default_rng(seed).normal(5, 1, satellite.shape))
                for seed in range(3)
            ]
            variants = {
                "Noise": [{"covariates": [each]} for each in (*noise[:2], noise[2].isel(month=0, drop=True))],
                "Mock satellite map": [{"covariates": [satellite]}],
                "CRU cloud, 0.5°": [{"cloud": fine}],
                "CRU cloud, 5°": [{"cloud": coarse}],
            }
            alone = predict_hidden(cases).rmse()
            ratios = {
                key: max(predict_hidden(cases, **o).rmse() for o in options) / alone
                for key, options in variants.items()
            }
            rows.append({"Network": name, "Pyranometers": scenario} | ratios)
    show("Error with a further grid, as a multiple of the error without it (noise: the worst of three)", rows)


def mock_satellite(network: xr.Dataset) -> xr.DataArray:
    """A map that has seen every station, as a satellite has; but it is 10 % high, noisy, and in W/m²."""
    lat, lon = network["lat"].to_numpy(), network["lon"].to_numpy()
    box = (lon.min() - 1, lat.min() - 1, lon.max() + 1, lat.max() + 1)
    ghi = sg.fit(network).grid(box, 0.1)["ghi"]
    return ghi.copy(
        data=ghi.to_numpy() * 1.1 / 0.024 * np.random.default_rng(7).normal(1, 0.03, ghi.shape)
    ).drop_attrs(deep=False)


def main() -> None:
    parts = {part.__name__: part for part in (networks, mountains, sensor, grids)}
    parser = argparse.ArgumentParser(description="Accuracy at hidden stations.")
    parser.add_argument("data", nargs="?", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for name in arguments.only:
        parts[name](arguments.data)


if __name__ == "__main__":
    main()
