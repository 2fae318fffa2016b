"""Terrain shade beside GRASS r.sun: the beam that is lost, and the time. Then Iran at 30″.

python benchmarks/shade.py      # needs Debian's grass-core and ../shared/data; about seven minutes
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pyproj
import rasterio
import xarray as xr
from rasterio.enums import Resampling
from rasterio.windows import Window

import solargrid as sg
from solargrid._atlas.dataset import atlas_dataset
from solargrid._fields.terrain import elevation_field
from solargrid._regions.grid import Grid
from solargrid._shade.exposure import LEVEL
from solargrid._shade.ground import Ground
from solargrid._shade.places import shade_of_cells
from solargrid.radiation._beam import CLEAR, afternoons, by_month

DATA = Path(__file__).parents[2] / "shared" / "data"
GRASS = shutil.which("grass")
DAYS = {6: 162, 12: 344}  # whose sun is nearest the month's mean
Months = dict[int, np.ndarray]


def lost_in_grass(dem: Path, folder: Path, options: str = "") -> tuple[Months, float]:
    """Per cent of the beam on the horizontal, and the CPU seconds that a day with shadows takes."""
    sun = f"r.sun --q elevation=dem slope_value=0 aspect_value=270 nprocs=1 {options}"
    lines = ["set -e; TIMEFORMAT=%U", 'r.in.gdal --q -o input="$1" output=dem', "g.region raster=dem"]
    for day in DAYS.values():
        lines += [
            f"{sun} -p day={day} beam_rad=open{day}",
            f"{{ time {sun} day={day} beam_rad=shaded{day} 2>/dev/null; }} 2>>seconds",
            f"r.mapcalc --q 'lost{day} = 100 - 100 * shaded{day} / open{day}'",
            f"r.out.gdal --q --o -c input=lost{day} output=lost{day}.tif",
        ]
    (folder / "seconds").write_text("")
    (folder / "run.sh").write_text("\n".join(lines))
    command = ["grass", "--tmp-location", dem, "--exec", "bash", "run.sh", dem]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    lost = {}
    for month, day in DAYS.items():
        with rasterio.open(folder / f"lost{day}.tif") as file:
            lost[month] = file.read(1)
    return lost, float(np.loadtxt(folder / "seconds").mean())


def middle_of(dem: Path, path: Path, finer: int = 1) -> Path:
    """Six kilometres square of the canyon, interpolated to cells ``finer`` times smaller."""
    window, size = Window(400, 200, 200, 200), 200 * finer
    with rasterio.open(dem) as file:
        transform = file.window_transform(window) * rasterio.Affine.scale(1 / finer)
        profile = file.profile | {"width": size, "height": size, "dtype": "float32", "transform": transform}
        heights = file.read(
            window=window, out_shape=(1, size, size), out_dtype="float32", resampling=Resampling.bilinear
        )
    with rasterio.open(path, "w", **profile) as file:
        file.write(heights)
    return path


def lost_in_grass_on_finer_cells(dem: Path, folder: Path, finer: int = 3) -> Months:
    """For the cells of `middle_of`.

    r.sun moves each step of a ray to the nearest cell's centre, up to 30° off the sun's bearing. The same
    ground and the same steps on smaller cells shrink that error. ``finer`` is odd, so that centres coincide.
    """
    fine = middle_of(dem, folder / "fine.tif", finer)
    lost = lost_in_grass(fine, folder, f"step=0.25 distance_step={finer}")[0]
    return {month: values[finer // 2 :: finer, finer // 2 :: finer] for month, values in lost.items()}


def grid_of(dem: Path) -> Grid:
    with rasterio.open(dem) as file:
        return Grid(pyproj.CRS(file.crs), file.transform, file.shape, None)


def lost_here(dem: Path) -> Months:
    grid = grid_of(dem)
    whole, ground = (slice(0, grid.shape[0]), slice(0, grid.shape[1])), Ground(elevation_field(dem), grid)
    sun = shade_of_cells(ground, whole, np.ones(grid.shape, bool), [LEVEL])[0].on(LEVEL).sun
    return {month: 100 - 100 * sun[:, month - 1].reshape(grid.shape) for month in DAYS}


def rms(difference: np.ndarray, block: int = 1) -> float:
    means = xr.DataArray(difference, dims=("y", "x")).coarsen(y=block, x=block, boundary="trim").mean()
    return float(np.sqrt((means**2).mean()))


def seconds_here(dem: Path) -> float:
    """CPU time for the whole layer, twelve months and the year, on the DEM's own cells."""
    grid = grid_of(dem)
    ghi = 0.65 * sg.radiation.monthly_extraterrestrial(34.3)[:, None, None] * np.ones(grid.shape, "float32")
    atlas = atlas_dataset({"ghi": ghi, "ghi_annual": ghi.mean(axis=0)}, grid, None)
    start = time.process_time()
    sg.layers(atlas, "shaded", dem=dem)
    return time.process_time() - start


def even_slope(like: Path, folder: Path, degrees: float = 28) -> tuple[float, float, float]:
    """December's loss on a plane that faces north: exactly, here and in r.sun."""
    rise, path = np.tan(np.radians(degrees)), folder / "plane.tif"
    with rasterio.open(like) as file:
        profile = file.profile | {"width": 61, "height": 61, "dtype": "float32"}
    with rasterio.open(path, "w", **profile) as file:
        file.write(1000 + 30 * rise * np.mgrid[:61, :61][0], 1)
    sun = afternoons(34.4, 1000, CLEAR)
    exact = by_month(sun.beam * sun.up * (sun.up < -rise * sun.north)) / by_month(sun.beam * sun.up)
    return (
        100 * exact[11],
        lost_here(path)[12][30, 30],
        lost_in_grass(path, folder, "step=0.05")[0][12][30, 30],
    )


def iran(folder: Path) -> str:
    command = [
        sys.executable, "-m", "solargrid", "map", DATA / "networks" / "iran.csv", "--region", "Iran",
        "--resolution", "30s", "--dem", DATA / "grids" / "iran_dem_30s.tif", "--layers", "shaded,pv",
        "--out", folder / "iran",
    ]  # fmt: skip
    start, child = (
        time.monotonic(),
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL),
    )
    _, status, used = os.wait4(child.pid, 0)
    assert status == 0
    cpu = used.ru_utime + used.ru_stime
    return f"{time.monotonic() - start:.0f} s, {cpu:.0f} s of CPU, {used.ru_maxrss / 1024:.0f} MB"


def main() -> None:
    warnings.simplefilter("ignore")
    dem = DATA / "grids" / "big_tujunga_dem_utm.tif"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print(f"Iran at 30″ with shaded and pv: {iran(folder)}", flush=True)
        seconds, ours, (theirs, day) = seconds_here(dem), lost_here(dem), lost_in_grass(dem, folder)
        print(
            f"Twelve months: {seconds:.1f} s; r.sun, one day: {day:.1f} s; "
            f"{12 * day / seconds:.0f} times faster"
        )
        for month in DAYS:
            sizes = ", ".join(f"{rms(ours[month] - theirs[month], n):.1f} at {30 * n} m" for n in (1, 10, 30))
            print(
                f"Month {month}: {ours[month].mean():.1f} % lost, r.sun {np.nanmean(theirs[month]):.1f} %; "
                f"RMS {sizes}"
            )
        ours = lost_here(middle_of(dem, folder / "middle.tif"))
        for finer in (1, 3, 5):
            theirs = lost_in_grass_on_finer_cells(dem, folder, finer)
            gaps = ", ".join(f"{rms(ours[month] - theirs[month]):.1f} in month {month}" for month in DAYS)
            print(f"The middle, r.sun on {30 // finer} m cells: RMS {gaps}", flush=True)
        print(
            "An even slope: {:.1f} % lost exactly, {:.1f} % here, {:.1f} % in r.sun".format(
                *even_slope(dem, folder)
            )
        )


if __name__ == "__main__":
    main()
