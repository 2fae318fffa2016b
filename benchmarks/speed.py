"""Time Model.grid against other kriging libraries, for 12 months with standard errors. Takes a few minutes.

python benchmarks/speed.py [--without-rivals]

The rivals' cost is linear in cells and in months, and a million cells would exhaust PyKrige's memory. So each
is timed on one month of a sample, in its fastest tile size, and scaled up. Model.grid is timed whole.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from hidden_stations import show

import solargrid as sg
from solargrid.radiation import monthly_extraterrestrial

BOX = (48.0, 28.0, 58.0, 38.0)
CASES = ((100, 0.01), (1000, 0.02))  # stations, and degrees: a million cells, and a quarter of a million
SILL, RANGE, NUGGET = 1e-3, 8.0, 1e-4
Points = tuple[np.ndarray, np.ndarray]


def network(count: int, gaps: float = 0.0, box: tuple[float, ...] = BOX) -> pd.DataFrame:
    random = np.random.default_rng(0)
    lon, lat = random.uniform(box[:2], box[2:], (count, 2)).T
    clearness = 0.62 + 0.04 * np.sin(lat[:, None] + np.arange(12) / 2) * np.cos(lon[:, None])
    ghi = (clearness + random.normal(0, 0.01, (count, 12))) * monthly_extraterrestrial(lat)
    ghi[random.random(ghi.shape) < gaps] = np.nan
    places = {"station": np.arange(count).astype(str), "lat": lat, "lon": lon}
    columns = {name: np.repeat(values, 12) for name, values in places.items()}
    return pd.DataFrame(columns | {"month": np.tile(np.arange(1, 13), count), "ghi_kwh_m2_day": ghi.ravel()})


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def pykrige(backend: str, stations: Points, values: np.ndarray) -> Callable[[Points], object]:
    from pykrige.ok import OrdinaryKriging

    model = OrdinaryKriging(
        *stations, values, "exponential", {"psill": SILL, "range": RANGE, "nugget": NUGGET}
    )
    return lambda cells: model.execute("points", *cells, backend=backend)


def gstools(stations: Points, values: np.ndarray) -> Callable[[Points], object]:
    import gstools as gs

    return gs.krige.Ordinary(gs.Exponential(2, SILL, RANGE / 3, NUGGET), stations, values)


def gstlearn(stations: Points, values: np.ndarray) -> Callable[[Points], object]:
    import gstlearn as gl

    def database(points: Points) -> gl.Db:
        db = gl.Db()
        db["x"], db["y"] = points
        db.setLocators(["x", "y"], gl.ELoc.X)
        return db

    data = database(stations)
    data["z"] = values
    data.setLocator("z", gl.ELoc.Z)
    model = gl.Model.createFromParam(gl.ECov.EXPONENTIAL, range=RANGE, sill=SILL)
    model.addCovFromParam(gl.ECov.NUGGET, sill=NUGGET)
    model.setDriftIRF(0)
    return lambda cells: gl.kriging(data, database(cells), model, gl.NeighUnique())


def rival_seconds(make: Callable[..., Callable[[Points], object]], table: pd.DataFrame, cells: int) -> float:
    month = table[table["month"] == 1]
    krige = make((month["lon"].to_numpy(), month["lat"].to_numpy()), month["ghi_kwh_m2_day"].to_numpy())
    rates = []
    for pairs in (300_000, 3_000_000, 15_000_000):
        size = pairs // len(month)
        sample = tuple(np.random.default_rng(1).uniform(BOX[:2], BOX[2:], (size, 2)).T.copy())
        rates.append(seconds(partial(krige, sample), 2) / size)
        if rates[-1] * size > 1:
            break
    return 12 * cells * min(rates)


def matrix_rate() -> float:
    """The machine's float32 operations per second."""
    matrix = np.random.default_rng(0).random((3000, 3000), "float32")
    return 2 * 3000**3 / seconds(lambda: matrix @ matrix)


def main() -> None:
    parser = argparse.ArgumentParser(description="Speed of Model.grid.")
    parser.add_argument("--without-rivals", action="store_true")
    rivals = {f"PyKrige, {name}": partial(pykrige, name) for name in ("vectorized", "C")}
    rivals = {} if parser.parse_args().without_rivals else rivals | {"GSTools": gstools, "gstlearn": gstlearn}
    warnings.simplefilter("ignore")
    rate, columns = matrix_rate(), {}
    for count, step in CASES:
        table, cells = network(count), round(10 / step) ** 2
        stations = sg.read_stations(table)
        ours = seconds(partial(sg.fit(stations).grid, BOX, step))
        gappy = seconds(partial(sg.fit(network(count, gaps=0.1)).grid, BOX, step))
        column = {"fit, s": seconds(partial(sg.fit, stations), 2), "Model.grid, s": ours}
        column |= {
            f"{name}, times as long": rival_seconds(make, table, cells) / ours
            for name, make in rivals.items()
        }
        column["With a tenth of the months missing, times as long"] = gappy / ours
        # The two triangular products for the standard errors are all that no method can avoid.
        column["Share of the matrix-multiply rate"] = 2 * count**2 * cells / ours / rate
        columns[f"{count:,} stations × {cells:,} cells"] = column
    rows = pd.DataFrame(columns).rename_axis("Measure").reset_index().to_dict("records")
    show(f"The machine multiplies float32 matrices at {rate / 1e9:.0f} GFLOP/s", rows)


if __name__ == "__main__":
    main()
