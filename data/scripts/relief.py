"""Build data/reference/relief.h5: the lie of the land around every place, which shapes its cloud.

It reads pvlib's elevation grid and reference/sea_share.h5 through the installed solargrid:

python data/scripts/relief.py
"""

from pathlib import Path

import h5py
import numpy as np
from scipy.ndimage import gaussian_filter1d

from solargrid._fields.sea import sea_field
from solargrid._fields.terrain import elevation_field

TARGET = Path(__file__).parents[1] / "reference" / "relief.h5"
FINE, KEPT = 1 / 15, 3  # degrees at which it is computed, and one cell in how many is stored
LAT, LON = np.arange(90 - FINE / 2, -90, -FINE), np.arange(FINE / 2 - 180, 180, FINE)
ROW_KM = 111.2 * FINE
COLUMN_KM = ROW_KM * np.cos(np.radians(LAT)).clip(0.05)
SIGMA, SEA_SIGMA = 30, 20  # km; the sea share is already blurred by the second


def blur(values: np.ndarray, km: float) -> np.ndarray:
    values = gaussian_filter1d(values, km / ROW_KM, axis=0, mode="nearest")
    rows = zip(values, COLUMN_KM, strict=True)
    return np.array([gaussian_filter1d(row, km / step, mode="wrap") for row, step in rows])


def gradients(values: np.ndarray) -> list[np.ndarray]:
    """Northward and eastward, per 50 km."""
    eastward = (np.roll(values, -1, axis=1) - np.roll(values, 1, axis=1)) / 2
    return [-np.gradient(values, axis=0) * 50 / ROW_KM, eastward * 50 / COLUMN_KM[:, None]]


def main() -> None:
    km = elevation_field().sample_grid(LAT, LON)[0].astype(float) / 1000
    mean = blur(km, SIGMA)
    roughness = np.sqrt(np.maximum(blur(km**2, SIGMA) - mean**2, 0))
    sea = blur(sea_field().sample_grid(LAT, LON)[0], np.sqrt(SIGMA**2 - SEA_SIGMA**2))
    bands = np.array([roughness, *gradients(mean), *gradients(sea)])[:, KEPT // 2 :: KEPT, KEPT // 2 :: KEPT]
    # The tanh keeps the Himalaya from carrying too far what was learned in hills.
    packed = np.round(128 + 127 * np.tanh(bands)).astype(np.uint8)
    with h5py.File(TARGET, "w") as file:
        file.create_dataset("relief", data=packed, chunks=(5, 100, 200), compression=9, track_times=False)


if __name__ == "__main__":
    main()
