"""Speed and memory of raster sampling: python benchmarks/rasters.py

Grids are compared with SciPy's map_coordinates on the same cells, and points with rasterio's sample.
"""

import resource
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import from_origin
from rasterio.windows import Window
from scipy.ndimage import map_coordinates

from solargrid._fields.background import background_field
from solargrid._fields.radiation_map import radiation_map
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
    months = background_field().sample_grid(np.arange(28, 37, 0.25), np.arange(48, 57, 0.25))
    where = np.meshgrid((lat - 28) * 4, (lon - 48) * 4)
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


def tiles_of_dem(path: Path) -> None:
    """The corner of the large raster, as one file and as 64 tiles."""
    (folder := path.parent / "tiles").mkdir()
    side = 1024
    with rasterio.Env(GDAL_CACHEMAX=2**25), rasterio.open(path) as file:
        for top, left in product(range(0, 8 * side, side), repeat=2):
            window = Window(left, top, side, side)
            own = file.profile | {"width": side, "height": side, "transform": file.window_transform(window)}
            with rasterio.open(folder / f"{top}_{left}.tif", "w", **own) as tile:
                tile.write(file.read(window=window))
    lat, lon = np.linspace(38, 34, 2 * TILE), np.linspace(45, 49, 2 * TILE)
    one, many = (
        seconds(lambda s=source: elevation_field(s).sample_grid(lat, lon), 2) for source in (path, folder)
    )
    print(f"64 tiles take {many / one:.1f} times as long as the same cells of one file")


def country_map(path: Path) -> None:
    """As the Global Solar Atlas gives Iran: 250 m cells in strips, with no data beyond a border."""
    size = {"width": 8000, "height": 6000, "count": 1, "dtype": "float32", "nodata": np.nan}
    place = {"crs": "EPSG:4326", "transform": from_origin(44, 40, 0.0025, 0.0025)}
    x = np.linspace(-1, 1, 8000, dtype="f4")
    with (
        rasterio.Env(GDAL_CACHEMAX=2**25),
        rasterio.open(path, "w", compress="deflate", zlevel=1, **size, **place) as file,
    ):
        for top in range(0, 6000, 200):
            y = (np.arange(top, top + 200, dtype="f4")[:, None] - 3000) / 3000
            ghi = np.where(x * x + y * y < 1, 5.6 + 0.4 * y + 0.1 * np.sin(40 * x), np.nan).round(3)
            file.write(ghi, 1, window=Window(0, top, 8000, 200))

    def mapped() -> None:
        field = radiation_map(path)
        for lat, lon in product(
            *(np.array_split(np.linspace(a, b, 2 * TILE), 2) for a, b in ((40, 25), (44, 64)))
        ):
            field.sample_grid(lat, lon), field.weight.sample_grid(lat, lon)

    def read() -> None:
        with rasterio.Env(GDAL_CACHEMAX=2**25), rasterio.open(path) as file:
            for top in range(0, 6000, 200):
                file.read(window=Window(0, top, 8000, 200))

    ours, peak = seconds(mapped), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"a 250 m map: {ours:.1f} s, {ours / seconds(read):.0f} times one reading, peak {peak:.0f} MB")


if __name__ == "__main__":
    grids()
    with tempfile.TemporaryDirectory() as folder:
        country_map(Path(folder) / "ghi_kwh_m2_day.tif")
        for layout in (False, True):
            large_dem(Path(folder) / "dem.tif", layout)
        tiles_of_dem(Path(folder) / "dem.tif")
