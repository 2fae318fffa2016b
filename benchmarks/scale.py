"""Time and peak memory of whole commands, for docs/performance.md. Linux only; takes a few minutes.

python benchmarks/scale.py [FOLDER OF MEASURED DATA] [--only start|iran|world|many]
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from hidden_stations import show
from speed import network

DEPENDENCIES = "numpy, xarray, rioxarray, geopandas, pykrige, cartopy.crs, matplotlib.pyplot"


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def row(self, job: str, base: "Cost | None" = None) -> dict[str, Any]:
        ratio = (
            f"{self.seconds / base.seconds:.1f} × time, {self.megabytes / base.megabytes:.1f} × memory"
            if base
            else ""
        )
        return {
            "Job": job,
            "Seconds": f"{self.seconds:.1f}",
            "Peak MB": round(self.megabytes),
            "Against the row above": ratio,
        }


def python(*arguments: object) -> Cost:
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"Failed: {arguments}")
        return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def solargrid(*arguments: object) -> Cost:
    return python("-m", "solargrid", *arguments)


def start(data: Path) -> list[dict[str, Any]]:
    imports = min(python("-c", f"import {DEPENDENCIES}") for _ in range(3))
    demo = min(solargrid("demo") for _ in range(3))
    return [
        imports.row("Importing the required libraries"),
        demo.row("The Yemen demo, with plots and report", imports),
    ]


def iran(data: Path) -> list[dict[str, Any]]:
    job = ["map", data / "networks/iran.csv", "--region", "Iran", "--dem", data / "grids/iran_dem_30s.tif"]
    small, large = (
        solargrid(*job, "--resolution", size, "--no-plots", "--out", "out")
        for size in ("30s", f"{30 / 10**0.5}s")
    )
    return [
        small.row("Iran at 30″, 76 stations, with a DEM"),
        large.row("The same with ten times the cells", small),
    ]


def world(data: Path) -> list[dict[str, Any]]:
    job = [
        "map",
        data / "native/wmo_normals_9120_TSUN.csv",
        "--region",
        "world",
        "--resolution",
        0.25,
        "--out",
        "out",
    ]
    return [solargrid(*job).row("World land at 0.25°, 1,841 stations, with plots and report")]


def many(data: Path) -> list[dict[str, Any]]:
    with TemporaryDirectory() as folder:
        network(5000, gaps=0.05, box=(0, 10, 30, 30)).to_csv(
            table := Path(folder, "stations.csv"), index=False
        )
        cost = solargrid(
            "map", table, "--region", "0,10,30,30", "--resolution", 0.1, "--no-plots", "--out", "out"
        )
    return [cost.row("5,000 made-up stations with gaps, 60,000 cells")]


def main() -> None:
    parts = {part.__name__: part for part in (start, iran, world, many)}
    parser = argparse.ArgumentParser(description="Time and memory of whole commands.")
    parser.add_argument("data", nargs="?", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    show("Whole commands", [row for name in arguments.only for row in parts[name](arguments.data.resolve())])


if __name__ == "__main__":
    main()
