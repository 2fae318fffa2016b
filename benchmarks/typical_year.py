"""Speed and accuracy of typical years.

    python benchmarks/typical_year.py [FOLDER]

FOLDER holds de_bilt_hourly.csv.gz and seoul_hourly.csv.gz; without it only speed is measured.
"""

import re
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

import solargrid as sg
from solargrid._tmy.selection.fidelity import annual_misses

METHODS = ("sandia", "tmy3", "design-year")
TAJOURA = {"lat": 32.815, "lon": 13.438, "elevation": 10, "utc_offset": 2}
SITES = {
    "de_bilt": {"lat": 52.099, "lon": 5.177, "elevation": 2, "utc_offset": 1},
    "seoul": {"lat": 37.571, "lon": 126.966, "elevation": 86, "utc_offset": 9},
}
WHOLE_YEARS = {"de_bilt": range(2011, 2025), "seoul": range(2013, 2019)}


def ten_minute_record(years: int) -> pd.DataFrame:
    """Made-up weather under Tajoura's sun."""
    ends = pd.date_range("2000-01-01 00:10", f"{2000 + years}", freq="10min")
    middle = (ends - pd.Timedelta(hours=2, minutes=5)).tz_localize("UTC")
    height = np.sin(np.radians(pvlib.solarposition.ephemeris(middle, 32.815, 13.438)["elevation"].to_numpy()))
    random = np.random.default_rng(0)
    clear, warm, windy = random.uniform(size=(3, len(ends) // 144)).repeat(144, axis=1)
    ghi = (0.4 + 0.35 * clear) * 1361 * np.maximum(height, 0)
    columns = {
        "ghi_w_m2": ghi,
        "dhi_w_m2": ghi * (0.7 - 0.5 * clear),
        "temp_c": 18 + 8 * height + 6 * warm,
        "rh_pct": 80 - 40 * clear,
        "wind_m_s": 1 + 5 * windy,
        "wind_dir_deg": random.uniform(0, 360, len(ends)),
    }
    return pd.DataFrame(columns).round(1).set_index(ends).rename_axis("time").reset_index()


def seconds(work: Callable[[], object]) -> float:
    """Processor time, the less of two runs, which a busy machine disturbs least."""
    times = []
    for _ in range(2):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def speed(folder: Path) -> None:
    record, path = ten_minute_record(20), folder / "record.csv"
    record.to_csv(path, index=False)

    def to_epw(method: str) -> None:
        sg.write_tmy(sg.tmy(path, **TAJOURA, method=method), folder / "year.epw", overwrite=True)

    baseline = seconds(lambda: pd.read_csv(path, parse_dates=["time"]).resample("h", on="time").mean())
    print(f"Twenty years of 10-minute data, {len(record):,} rows, from CSV to EPW")
    print(f"  pandas, only reading and averaging  {baseline:5.1f} s")
    for method in METHODS:
        taken = seconds(partial(to_epw, method))
        print(f"  {method:34}  {taken:5.1f} s  {taken / baseline:4.1f} times that")


def accuracy(folder: Path) -> None:
    print("\nAnnual mean, typical year less long term: the whole record, and the worst five-year part")
    for name, site in SITES.items():
        record = pd.read_csv(folder / f"{name}_hourly.csv.gz", parse_dates=[0])
        year = record["time_end_utc"].dt.year
        parts = [record[year.between(first, first + 4)] for first in WHOLE_YEARS[name][:-4]]
        for method in METHODS:
            whole = sg.tmy(record, **site, method=method)
            ghi, temp = annual_misses(whole)
            worst = np.abs([annual_misses(sg.tmy(part, **site, method=method)) for part in parts]).max(axis=0)
            print(
                f"\n{name}, {method}: {ghi:+.1f} %, {temp:+.2f} °C; worst {worst[0]:.1f} %, {worst[1]:.2f} °C"
            )
            dni = re.search(r"Annual DNI.*", whole.summary)
            print(f"  {dni and dni[0]}")
            print(whole.summary.split("Extremes and changes\n")[-1].split("\n\n")[0])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        speed(Path(scratch))
    if len(sys.argv) > 1:
        accuracy(Path(sys.argv[1]))
