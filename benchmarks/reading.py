"""Time and memory of reading a daily station table, as its rows grow tenfold.

python benchmarks/reading.py [ROWS]

Each reading runs in a process of its own, beside pandas.read_csv on the same file, which parses the
numbers and checks nothing. ROWS is ten million unless given. Needs Linux or macOS, and 600 MB of disk.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from solargrid import InputError
from solargrid._tables import read_station_table
from solargrid._tables.common import limits

DAYS = 10_000
HEADER = "station,lat,lon,elevation_m,date,ghi_mj_m2_day,sunshine_h,temp_c\n"


def write_daily(path: Path, stations: int) -> None:
    rng = np.random.default_rng(0)
    days = pd.DataFrame(
        rng.uniform([8, 0, 0], [28, 11, 30], (DAYS, 3)), pd.date_range("1991-01-01", periods=DAYS)
    )
    lines = days.to_csv(header=False, float_format="%.2f").splitlines(keepends=True)
    with path.open("w") as stream:
        stream.write(HEADER)
        for station, (lat, lon) in enumerate(rng.uniform([25, 45], [38, 60], (stations, 2))):
            place = f"{station:05},{lat:.3f},{lon:.3f},1200,"
            stream.write(place + place.join(lines))


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(reader: str, path: Path) -> tuple[float, float, float]:
    """CPU seconds, the rise in peak memory, and the size of the result in MB."""
    before, start = peak_mb(), time.process_time()
    frame = pd.read_csv(path) if reader == "pandas" else read_station_table(path).frame
    return time.process_time() - start, peak_mb() - before, frame.memory_usage().sum() / 1e6


def time_refusal(what: str, path: Path) -> None:
    start = time.process_time()
    try:
        read_station_table(path)
    except InputError as error:
        print(f"{what}: refused in {time.process_time() - start:.1f} s. {str(error).split('. ')[0]}.")
    else:
        sys.exit(f"{what}: not refused.")


def refusals(path: Path) -> None:
    path.write_text(
        HEADER + "".join(f"{i},30,50,9,2020-01-01,9,9,9\n" for i in range(50 * limits.MAX_STATIONS))
    )
    time_refusal("Too many stations", path)
    path.write_bytes(b"month,sunshine_h\n" + b"1,5\n" * (limits.MAX_ROWS + 1))
    time_refusal("Too many rows", path)
    with path.open("r+b") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    time_refusal("Too many bytes", path)


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000_000
    seconds = []
    print("      rows  reader     seconds  peak MB  result MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "daily.csv"
        for stations in (rows // DAYS // 10, rows // DAYS):
            write_daily(path, stations)
            for reader in ("pandas", "solargrid"):
                with multiprocessing.get_context("spawn").Pool(1) as pool:
                    taken, peak, size = pool.apply(measure, (reader, path))
                seconds.append(taken)
                print(f"{stations * DAYS:10,}  {reader:9} {taken:8.2f} {peak:8.0f} {size:10.0f}")
        print(f"Ten times the rows take {seconds[3] / seconds[1]:.1f} times as long,")
        print(f"and {seconds[3] / seconds[2]:.1f} times as long as pandas.read_csv.")
        refusals(path)


if __name__ == "__main__":
    main()
