"""Build data/reference/sea_share.h5: the share of sea around every place, from Natural Earth's land.

npm pack world-atlas@2.0.2 && tar xf world-atlas-2.0.2.tgz
python data/scripts/sea_share.py package
"""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np
from rasterio.enums import MergeAlg
from rasterio.features import rasterize
from rasterio.transform import from_origin
from scipy.ndimage import gaussian_filter1d

TARGET = Path(__file__).parents[1] / "reference" / "sea_share.h5"
ROWS, COLUMNS, STEP = 1800, 3600, 0.1
FINE = 5  # the coast is drawn on cells this many times smaller
SIGMA = 20 / 111.2 / STEP  # 20 km, in rows


def rings(package: Path) -> Iterator[np.ndarray]:
    """Every coastline of the TopoJSON file, unbroken at 180°."""
    topology = json.loads((package / "land-10m.json").read_text())
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + origin for arc in topology["arcs"]]
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        for indexes in polygon:
            ring = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indexes])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            if abs(ring[-1, 0] - ring[0, 0]) > 180:  # it circles the South Pole
                if np.ptp(ring[:, 1]) < 1:  # the edge of the map, and no coast
                    continue
                ring = np.vstack([ring, (ring[-1, 0], -90), (ring[0, 0], -90), ring[0]])
            yield ring


def sea_share(package: Path) -> np.ndarray:
    """Of each cell. A place inside an odd number of coastlines is land, so the Caspian is sea."""
    shapes = [
        {"type": "Polygon", "coordinates": [(ring + np.array([shift, 0])).tolist()]}
        for ring in rings(package)
        for shift in (-360, 0, 360)
        if len(ring) > 3 and ring[:, 0].min() + shift < 180 and ring[:, 0].max() + shift > -180
    ]
    transform = from_origin(-180, 90, STEP / FINE, STEP / FINE)
    inside = rasterize(
        shapes, (ROWS * FINE, COLUMNS * FINE), transform=transform, merge_alg=MergeAlg.add, dtype="uint8"
    )
    return 1 - (inside % 2).reshape(ROWS, FINE, COLUMNS, FINE).mean(axis=(1, 3))


def blur(share: np.ndarray) -> np.ndarray:
    share = gaussian_filter1d(share, SIGMA, axis=0, mode="nearest")
    widths = SIGMA / np.cos(np.radians(90 - STEP * (np.arange(ROWS) + 0.5))).clip(0.01)
    return np.array([gaussian_filter1d(row, w, mode="wrap") for row, w in zip(share, widths, strict=True)])


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the share of sea.")
    parser.add_argument("package", type=Path, help="the unpacked world-atlas package")
    share = np.round(255 * blur(sea_share(parser.parse_args().package))).astype(np.uint8)
    with h5py.File(TARGET, "w") as file:
        file.create_dataset("sea", data=share, chunks=(200, 400), compression=9, track_times=False)


if __name__ == "__main__":
    main()
