"""Speed and memory of raster sampling: python benchmarks/rasters.py

Grids are compared with SciPy's map_coordinates on the same cells, and points with rasterio's sample.
"""

import resource
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import from_origin
from rasterio.windows import Window
from scipy.ndimage import map_coordinates

from solargrid._bundled import bundled
from solargrid._fields.background import background_field
from solargrid._fields.sampling.field import Field
from solargrid._fields.sea import sea_field
from solargrid._fields.terrain import elevation_field

TILE = 512
SIDE = 20_480  # of the large elevation raster, in cells


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """Processor time, which other programs disturb less than the clock."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def grids() -> None:
    lat, lon = 30 + np.arange(TILE) / 120, 50 + np.arange(TILE) / 120
    for field in (background_field(), sea_field(), elevation_field()):
        each = seconds(partial(field.sample_grid, lat, lon), 5) / (field.bands * TILE**2)
        print(f"{field.name}: {each * 1e9:.1f} ns per cell and band")
    months = np.load(bundled("reference/background.npz"))["clearness_per_10000"] / 1e4
    where = np.meshgrid((lat + 90) / 3, (lon + 180) / 3)
    scipy = seconds(lambda: [map_coordinates(month, where, prefilter=False) for month in months], 2)
    ours = seconds(lambda: background_field().sample_grid(lat, lon), 5)
    print(f"background: {scipy / ours:.0f} times as fast as map_coordinates")


def write_dem(path: Path, tiled: bool) -> None:
    place = {"crs": "EPSG:4326", "transform": from_origin(45, 38, 10 / SIDE, 10 / SIDE)}
    size = {"width": SIDE, "height": SIDE, "count": 1, "dtype": "int16"}
    rows = (1500 + np.random.default_rng(0).integers(-3, 4, (256, SIDE)).cumsum(1)).astype("int16")
    with (
        rasterio.Env(GDAL_CACHEMAX=2**25),
        rasterio.open(path, "w", tiled=tiled, compress="zstd", zstd_level=1, **size, **place) as file,
    ):
        for top in range(0, SIDE, 256):
            file.write(rows, 1, window=Window(0, top, SIDE, 256))


def whole_map(field: Field) -> None:
    for lat in np.array_split(np.linspace(38, 28, 2 * TILE), 2):
        for lon in np.array_split(np.linspace(45, 55, 2 * TILE), 2):
            field.sample_grid(lat, lon)


def rasterio_points(path: Path, lat: np.ndarray, lon: np.ndarray) -> None:
    with rasterio.Env(GDAL_CACHEMAX=2**25), rasterio.open(path) as file:
        list(file.sample(zip(lon, lat, strict=True)))


def large_dem(path: Path, tiled: bool) -> None:
    write_dem(path, tiled)
    lat, lon = np.random.default_rng(1).uniform((28, 45), (38, 55), (2000, 2)).T
    points = seconds(lambda: elevation_field(path).sample(lat, lon))
    tiles = seconds(lambda: whole_map(elevation_field(path)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # on Linux
    ratio = points / seconds(lambda: rasterio_points(path, lat, lon))
    print(
        f"{SIDE**2 / 1e6:.0f} million cells in {'tiles' if tiled else 'strips'}: 2,000 points {points:.1f} s "
        f"({ratio:.1f} times rasterio's), a map of a million cells {tiles:.1f} s, peak {peak:.0f} MB"
    )


if __name__ == "__main__":
    grids()
    with tempfile.TemporaryDirectory() as folder:
        for layout in (True, False):
            large_dem(Path(folder) / "dem.tif", layout)
