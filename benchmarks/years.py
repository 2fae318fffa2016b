"""Short records brought to one period, and the P90 of a single year, on measured networks.

python benchmarks/years.py DATA_DIR [records] [maps] [p90] [scale]

DATA_DIR holds the networks by year. A hidden station's rows are removed before the table is read, so it
lends nothing. Errors are RMSE as a percentage of the mean, against a station's own means over all the years.
"""

import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import solargrid as sg
from solargrid._stations.variability import variability
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._geometry import daily_day_length, daily_extraterrestrial

GHI = "ghi_mj_m2_day"
NETWORKS = {"switzerland": (1991, 2018), "north_america": (1968, 1990), "korea": (2012, 2023)}
LEAST_SHARE = 0.7  # of the years, in every calendar month, for a station's own means to be the truth
FOLDS = 5


def show(title: str, rows: list[dict[str, object]]) -> None:
    print(f"\n{title}\n{pd.DataFrame(rows).round(2).to_string(index=False)}", flush=True)


class Network:
    def __init__(self, folder: Path, name: str) -> None:
        self.name, self.period = name, NETWORKS[name]
        table = pd.read_csv(folder / f"{name}_by_year.csv", dtype={"station": str})
        self.table = table[table["year"].between(*self.period)]
        stations = sg.read_stations(self.table)
        years = self.period[1] - self.period[0] + 1
        self.truth = stations.sel(station=(stations["ghi_years"] >= LEAST_SHARE * years).all("month"))
        self.long = self.truth["station"].to_numpy()

    def cut(
        self, seed: int, *, only_radiation: bool = False, step: float = 0
    ) -> tuple[pd.DataFrame, np.ndarray]:
        """A third of the long records cut to two years; a quarter of the others may step down."""
        random, table = np.random.default_rng(seed), self.table.copy()
        short, others = np.split(random.permutation(self.long), [len(self.long) // 3])
        for station in short:
            months = table[table["station"] == station].groupby("year")[GHI].count()
            start = random.choice(
                months.index[(months == 12) & (months.reindex(months.index + 1).to_numpy() == 12)]
            )
            gone = (table["station"] == station) & ~table["year"].between(start, start + 1)
            table = table.assign(**{GHI: table[GHI].mask(gone)}) if only_radiation else table[~gone]
        for station in others[: len(others) // 4] if step else ():
            late = (table["station"] == station) & (
                table["year"] > random.integers(self.period[0] + 3, self.period[1] - 2)
            )
            table.loc[late, GHI] *= 1 - step
        return table, short


def folds(stations: np.ndarray, seed: int) -> Iterator[np.ndarray]:
    order = np.random.default_rng(seed + 100).permutation(np.asarray(stations, str))
    return (order[fold::FOLDS] for fold in range(FOLDS))


def rmse(found: np.ndarray, truth: np.ndarray) -> float:
    return float(100 * np.sqrt(np.nanmean((found - truth) ** 2)) / truth.mean())


def records(network: Network, label: str, **how: float) -> dict[str, object]:
    parts = []
    for seed in range(8):
        table, short = network.cut(seed, **how)
        plain, adjusted = (
            sg.read_stations(table, period=p).sel(station=short) for p in (None, network.period)
        )
        parts.append(
            [
                network.truth["ghi"].sel(station=short),
                plain["ghi"],
                adjusted["ghi"],
                adjusted["ghi_period_stderr"],
            ]
        )
    truth, plain, adjusted, stderr = np.concatenate(parts, axis=1)
    row = {
        "network": network.name,
        "cut": label,
        "own years": rmse(plain, truth),
        "adjusted": rmse(adjusted, truth),
    }
    inside = 100 * np.mean(np.abs(adjusted - truth) <= 1.645 * stderr)
    return row | {"ratio": rmse(adjusted, truth) / rmse(plain, truth), "in 90 % interval": inside}


def predicted(stations: xr.Dataset, at: xr.Dataset) -> xr.Dataset:
    return sg.fit(stations).predict(at["lat"], at["lon"], at["elevation"])


def maps(network: Network, *, cut: bool) -> dict[str, object]:
    """Without its single years, a Dataset is mapped as it is."""
    parts = []
    for seed in range(4 if cut else 1):
        table = network.cut(seed)[0] if cut else network.table
        for hidden in folds(network.long, seed):
            shown, at = (
                sg.read_stations(table[~table["station"].isin(hidden)]),
                network.truth.sel(station=hidden),
            )
            parts.append(
                [at["ghi"], *(predicted(each, at)["ghi"] for each in (shown.drop_vars("by_year"), shown))]
            )
    truth, plain, adjusted = np.concatenate(parts, axis=1)
    row = {"network": network.name, "cut": "a third" if cut else "none"}
    return row | {
        "own years": rmse(plain, truth),
        "adjusted": rmse(adjusted, truth),
        "ratio": rmse(adjusted, truth) / rmse(plain, truth),
    }


def p90(network: Network) -> dict[str, object]:
    """Every station with a whole year is hidden in turn."""
    months = network.table.pivot(index=["station", "year"], columns="month", values=GHI).dropna()
    annual = (months @ MONTH_WEIGHTS / 3.6).rename("ghi").reset_index()
    stations, parts = sg.read_stations(network.table), []
    for hidden in folds(annual["station"].unique(), 0):
        model = sg.fit(sg.read_stations(network.table[~network.table["station"].isin(hidden)]))
        at = stations.sel(station=hidden)
        result = model.predict(at["lat"], at["lon"], at["elevation"])
        columns = {"mean": result["ghi_annual"], "stderr": result["ghi_annual_stderr"]}
        columns |= {"cv": variability(model.stations).at(at["lat"], at["lon"]), "station": hidden}
        parts.append(pd.DataFrame(columns))
    years = annual.merge(pd.concat(parts))
    above = years["ghi"] > years["mean"] - 1.2816 * np.hypot(years["stderr"], years["mean"] * years["cv"])
    return {
        "network": network.name,
        "years": len(years),
        "% above one-year P90": 100 * above.mean(),
        "at long records": 100 * above[years["station"].isin(network.long)].mean(),
        "% above long-term P90": 100 * np.mean(years["ghi"] > years["mean"] - 1.2816 * years["stderr"]),
        "learned CV %": 100 * years["cv"].median(),
        "default CV %": 100 * np.median(variability(None).at(stations["lat"], stations["lon"])),
    }


def write_daily(path: Path, stations: int = 700) -> None:
    """Twenty years of days. Each station lacks one month in ten, so that no two years are alike."""
    random, dates = np.random.default_rng(0), pd.date_range("2001-01-01", "2020-12-31")
    day, month, text = (
        dates.day_of_year.to_numpy(),
        (dates.year - 2001) * 12 + dates.month - 1,
        dates.strftime("%Y-%m-%d"),
    )
    shared = random.normal(0, 0.06, 240)
    for number in range(stations):
        lat, lon = round(random.uniform(28, 37), 3), round(random.uniform(49, 60), 3)
        sunny = (
            0.68 + (shared + random.normal(0, 0.03, 240))[month] + random.normal(0, 0.15, len(day))
        ).clip(0, 0.95)
        columns = {"station": f"S{number}", "lat": lat, "lon": lon, "elevation_m": 1200, "date": text}
        columns["ghi_kwh_m2_day"] = ((0.27 + 0.5 * sunny) * daily_extraterrestrial(lat, day)).round(2)
        columns["sunshine_h"] = (sunny * daily_day_length(lat, day)).round(1)
        columns["temp_c"] = (
            17 - 11 * np.cos(2 * np.pi * (day - 15) / 365) + random.normal(0, 3, len(day))
        ).round(1)
        frame = pd.DataFrame(columns)[(random.random(240) > 0.1)[month]]
        frame.to_csv(path, index=False, mode="a", header=not number)


def scale() -> dict[str, object]:
    with tempfile.TemporaryDirectory() as folder:
        write_daily(table := Path(folder) / "daily.csv")
        command = [
            sys.executable,
            "-m",
            "solargrid",
            "map",
            table,
            "--region",
            "Iran",
            "--out",
            f"{folder}/atlas",
        ]
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return {
            "seconds": time.perf_counter() - start,
            "CPU seconds": used.ru_utime + used.ru_stime,
            "peak MB": used.ru_maxrss / 1024,
            "table MB": table.stat().st_size / 1e6,
            "stations.nc MB": (Path(folder) / "atlas/stations.nc").stat().st_size / 1e6,
        }


def main() -> None:
    warnings.simplefilter("ignore", sg.SolargridWarning)
    parts = sys.argv[2:] or ("records", "maps", "p90", "scale")
    if "scale" in parts:
        show("`solargrid map` of 700 stations with 20 years of daily rows", [scale()])
    networks = [Network(Path(sys.argv[1]), name) for name in NETWORKS if set(parts) != {"scale"}]
    if "records" in parts:
        rows = [records(each, "everything") for each in networks]
        rows += [
            records(each, "radiation only", only_radiation=True)
            for each in networks
            if "sunshine_h" in each.table
        ]
        rows += [records(each, "everything; neighbours step 12 %", step=0.12) for each in networks[:2]]
        show("Monthly means of stations cut to two years", rows)
    if "maps" in parts:
        rows = [maps(each, cut=True) for each in networks] + [maps(networks[-1], cut=False)]
        show("Monthly maps at hidden stations", rows)
    if "p90" in parts:
        show("Single years at hidden stations", [p90(each) for each in networks])


if __name__ == "__main__":
    main()
