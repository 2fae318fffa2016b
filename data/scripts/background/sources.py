"""The packaged climatologies from which the background is predicted, on one grid of 0.25°."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy import fft, ndimage, sparse
from scipy.sparse.linalg import spsolve

from solargrid._fields.sea import sea_field
from solargrid._fields.terrain import elevation_field
from solargrid._units import MONTH_WEIGHTS, WATT
from solargrid.radiation import monthly_extraterrestrial

STEP = 0.25
LAT, LON = np.arange(90, -90 - STEP / 2, -STEP), np.arange(-180, 180, STEP)
H0 = monthly_extraterrestrial(LAT).T[:, :, None].astype("float32")  # (month, lat, 1)
ANNUAL_H0 = np.tensordot(MONTH_WEIGHTS, H0, 1).astype("float32")
_SHARES = (MONTH_WEIGHTS[:, None, None] * H0 / ANNUAL_H0).astype("float32")
# Near the polar night H / H0 is a ratio of two small numbers, and reaches 15.
LEAST_H0 = 0.5  # kWh/m²/day
_ROW_KM = 111.2 * STEP


def annual(monthly: np.ndarray) -> np.ndarray:
    """The mean over the months, each weighted by its share of the year's sun."""
    return (monthly * _SHARES).sum(axis=0)


def blur(values: np.ndarray, km: float) -> np.ndarray:
    """Under a Gaussian of that sigma, on the last two axes."""
    values = ndimage.gaussian_filter1d(values.astype("float32"), km / _ROW_KM, axis=-2, mode="nearest")
    sigma = km / (_ROW_KM * np.cos(np.radians(LAT)).clip(0.1))
    damping = np.exp(-2 * (np.pi * sigma[:, None] * fft.rfftfreq(len(LON))) ** 2).astype("float32")
    return fft.irfft(fft.rfft(values) * damping)


def blur_with_gaps(values: np.ndarray, km: float, far: np.ndarray | float) -> np.ndarray:
    """`blur` of the cells that have data. Away from them it widens, and fades into ``far``."""
    known, departure = np.isfinite(values), 0.0
    for reach in (4 * km, km):
        departure = (blur(np.nan_to_num(values - far), reach) + 0.03 * departure) / (
            blur(known, reach) + 0.03
        )
    return far + departure


def regrid(values: np.ndarray, lat: np.ndarray, lon: np.ndarray, order: int) -> np.ndarray:
    """From (..., lat, lon) round the whole Earth to our grid, by splines of that order."""

    def matrix(source: np.ndarray, target: np.ndarray, mode: str) -> np.ndarray:
        position = [(target - source[0]) / (source[1] - source[0])]
        impulses = np.eye(len(source), dtype="float32")
        return np.array([ndimage.map_coordinates(i, position, order=order, mode=mode) for i in impulses])

    return matrix(lat, LAT, "nearest").T @ values.astype("float32") @ matrix(lon, LON, "grid-wrap")


def merra(folder: Path) -> tuple[np.ndarray, np.ndarray]:
    """MERRA-2's monthly clearness index, and that of the brightest tenth of its days."""
    with np.load(next(folder.rglob("merra2_*.npz"))) as file:
        values, odds, lat, lon = file["xk"], file["pk"], file["lat"], file["lon"]
    h0, rows = monthly_extraterrestrial(lat)[:, None], np.arange(-90.0, 91, 3)
    with np.errstate(invalid="ignore"):
        odds = odds / np.nansum(odds, -1, keepdims=True, dtype=float)
        bright = np.diff(np.nancumsum(odds, -1, dtype=float).clip(0.9, 1), prepend=0.9)
        means = [np.nansum(values * w, -1) / np.nansum(w, -1) / WATT.per_kwh for w in (odds, bright)]
    k = np.full((2, 12, len(rows), len(lon)), np.nan)
    k[:, :, np.searchsorted(rows, lat)] = np.moveaxis(means / np.where(h0 < LEAST_H0, np.nan, h0), -1, 1)
    filled = np.array([[_harmonic_fill(month) for month in kind] for kind in k])
    # The pattern fits coasts and ranges best when it is moved west by one of MERRA-2's own cells.
    mean, brightest = regrid(filled, rows, lon - 0.625, 3)
    return mean.clip(0.1, 0.9), brightest.clip(0.2, 0.95)


def _harmonic_fill(k: np.ndarray) -> np.ndarray:
    """Make every gap the mean of its four neighbours: the smoothest surface that meets the data."""
    rows, columns = k.shape
    down = sparse.eye(rows, k=1)
    along = sparse.eye(columns, k=1) + sparse.eye(columns, k=1 - columns)
    links = sparse.kron(down, sparse.eye(columns)) + sparse.kron(sparse.eye(rows), along)
    laplacian = sparse.csgraph.laplacian(links + links.T).tocsr()
    flat, gaps = k.ravel().copy(), np.isnan(k).ravel()
    flat[gaps] = spsolve(laplacian[gaps][:, gaps], -laplacian[gaps][:, ~gaps] @ flat[~gaps])
    return flat.reshape(k.shape)


def gldas(folder: Path) -> Callable[[str], np.ndarray]:
    """A column of pvcz's table of annual means as a map, NaN at sea."""
    table = pd.read_csv(next(folder.rglob("*ver0p2*.csv")), low_memory=False)
    # The table's longitudes are rounded, so rows are placed by the mask.
    with np.load(next(folder.rglob("*_info.npz"))) as file:
        land = file["keepers"].reshape(600, 1440)

    def column(name: str) -> np.ndarray:
        cells = np.full((720, 1440), np.nan, "float32")
        cells[120:720][land] = table[name]
        known = np.isfinite(cells)
        total, weight = regrid(
            np.array([np.nan_to_num(cells), known]), LAT[:0:-1] + STEP / 2, LON + STEP / 2, 1
        )
        return total / np.where(weight > 0.1, weight, np.nan)

    return column


def era5(folder: Path) -> tuple[np.ndarray, np.ndarray]:
    """Monthly air temperature in °C and rain in mm, whatever the file's labels say."""
    with xr.open_dataset(next(folder.rglob("era5_*.nc"))) as file:
        temperature, rain = (np.roll(file[name].to_numpy(), len(LON) // 2, -1) for name in ("t2m", "tp"))
    return temperature, rain.clip(0)


def terrain() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each cell's mean height in km, the standard deviation of height within it, and the share of sea."""
    offsets = (-STEP / 3, 0, STEP / 3)
    km = (
        np.array(
            [
                elevation_field().sample_grid((LAT + y).clip(-89.9, 89.9), LON + x)[0]
                for y in offsets
                for x in offsets
            ]
        )
        / 1000
    )
    return km.mean(axis=0), km.std(axis=0), sea_field().sample_grid(LAT.clip(-89.9, 89.9), LON)[0]
