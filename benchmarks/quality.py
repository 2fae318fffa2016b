"""Time and memory of quality control and averaging, as the number of daily rows grows tenfold.

python benchmarks/quality.py

The tables are made in memory, so parsing is not included. One value in a thousand is impossible,
and one station in twenty has a sensor that steps down.
"""

import time
import tracemalloc

import numpy as np
import pandas as pd

from solargrid._stations.normals.dataset import stations_dataset
from solargrid._stations.quality.screen import screen
from solargrid._stations.quality.summary import summarise
from solargrid._tables import Table
from solargrid.radiation._geometry import daily_day_length, daily_extraterrestrial

DATES = pd.date_range("1991-01-01", periods=10_000)


def daily_frame(stations: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    lat, lon = rng.uniform(30, 45, stations), rng.uniform(100, 115, stations)
    day = DATES.day_of_year.to_numpy()
    sunny = rng.beta(1.2, 1, (stations, len(day))) * 0.95
    ghi = (0.22 + 0.52 * sunny) * daily_extraterrestrial(lat[:, None], day) * rng.normal(1, 0.04, sunny.shape)
    ghi[::20, 7000:] *= 0.75
    ghi[rng.random(ghi.shape) < 0.001] = -1
    station = pd.Categorical(np.arange(stations).astype(str)).repeat(len(day))
    place = {"lat": lat.repeat(len(day)), "lon": lon.repeat(len(day)), "elevation": 500.0}
    values = {"ghi": ghi.ravel(), "sunshine": (sunny * daily_day_length(lat[:, None], day)).ravel()}
    values["temp"] = rng.normal(15, 8, ghi.size)
    return pd.DataFrame({"station": station, **place, "date": np.tile(DATES, stations), **values})


def run(frame: pd.DataFrame) -> None:
    result = screen(frame, drop_suspect=False, dem=None)
    stations_dataset(result, Table(frame), summarise(result, {}))


def main() -> None:
    run(daily_frame(2))  # loads the libraries
    print("      rows  seconds  table MB  extra MB at peak")
    seconds = []
    for stations in (100, 1000):
        frame = daily_frame(stations)
        start = time.process_time()
        run(frame)
        seconds.append(time.process_time() - start)
        tracemalloc.start()
        run(frame)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"{len(frame):10,} {seconds[-1]:8.2f} {frame.memory_usage().sum() / 1e6:9.0f} {peak / 1e6:9.0f}"
        )
    print(f"Ten times the rows take {seconds[1] / seconds[0]:.1f} times as long.")


if __name__ == "__main__":
    main()
