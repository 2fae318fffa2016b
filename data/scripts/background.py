"""Build data/reference/background.npz: the monthly clearness index of the world, from MERRA-2.

pip download --no-deps gsee-climate-data==1.0.0
python -m zipfile -e gsee_climate_data-1.0.0-py3-none-any.whl gsee
python data/scripts/background.py gsee
"""

import argparse
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from solargrid._units import WATT
from solargrid.radiation import monthly_extraterrestrial

TARGET = Path(__file__).parents[1] / "reference" / "background.npz"
LAT = np.arange(-90.0, 91, 3)
# Near the polar night H / H0 is a ratio of two small numbers, and reaches 15.
LEAST_H0 = 0.5  # kWh/m²/day


def clearness(package: Path) -> tuple[np.ndarray, np.ndarray]:
    """K as (month, lat, lon), NaN where the source has none, and the longitudes."""
    with np.load(next(package.rglob("merra2_*.npz"))) as file:
        values, odds, lat, lon = file["xk"], file["pk"], file["lat"], file["lon"]
    h0 = monthly_extraterrestrial(lat)[:, None]
    with np.errstate(invalid="ignore"):
        radiation = np.nansum(values * odds, -1) / np.nansum(odds, -1) / WATT.per_kwh
    k = np.full((12, len(LAT), len(lon)), np.nan)
    k[:, np.searchsorted(LAT, lat)] = (radiation / np.where(h0 < LEAST_H0, np.nan, h0)).transpose(2, 0, 1)
    return k, lon.astype(float)


def harmonic_fill(k: np.ndarray) -> np.ndarray:
    """Make every gap the mean of its four neighbours: the smoothest surface that meets the data."""
    rows, columns = k.shape
    down = sparse.eye(rows, k=1)
    along = sparse.eye(columns, k=1) + sparse.eye(columns, k=1 - columns)
    links = sparse.kron(down, sparse.eye(columns)) + sparse.kron(sparse.eye(rows), along)
    laplacian = sparse.csgraph.laplacian(links + links.T).tocsr()
    flat, gaps = k.ravel().copy(), np.isnan(k).ravel()
    flat[gaps] = spsolve(laplacian[gaps][:, gaps], -laplacian[gaps][:, ~gaps] @ flat[~gaps])
    return flat.reshape(k.shape)


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the background clearness index.")
    parser.add_argument("package", type=Path, help="the unpacked gsee-climate-data wheel")
    k, lon = clearness(parser.parse_args().package)
    filled = np.array([harmonic_fill(month) for month in k])
    np.savez_compressed(
        TARGET, clearness_per_10000=np.round(filled * 1e4).astype(np.uint16), lat=LAT, lon=lon
    )


if __name__ == "__main__":
    main()
