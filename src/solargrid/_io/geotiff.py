"""Cloud Optimized GeoTIFFs, written piece by piece in bounded memory."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.windows import Window

from solargrid._units import MONTH_NAMES

if TYPE_CHECKING:
    import xarray as xr

_BLOCK = 256
# GDAL's block cache would otherwise grow to a twentieth of the machine's memory.
_SETTINGS = {"GDAL_CACHEMAX": 64 * 2**20, "GDAL_PAM_ENABLED": "NO"}


class CogWriter:
    """Collects windows in a scratch file beside ``path``; ``finish`` turns that into the COG.

    A COG keeps its overviews before its data, so it cannot be written in one pass.
    """

    def __init__(
        self,
        path: Path,
        *,
        shape: tuple[int, int],
        crs: Any,
        transform: Any,
        bands: Sequence[str],
        unit: str,
        title: str,
    ) -> None:
        self.path, self.scratch = path, path.with_name(f"{path.name}.scratch")
        self._bytes = 0
        self._file = rasterio.open(
            self.scratch, "w", driver="GTiff", height=shape[0], width=shape[1], count=len(bands),
            dtype="float32", nodata=np.nan, crs=crs, transform=transform, tiled=True, blockxsize=_BLOCK,
            blockysize=_BLOCK, interleave="band", sparse_ok=True, bigtiff="yes",
        )  # fmt: skip
        self._file.descriptions = tuple(bands)
        self._file.units = (unit,) * len(bands)
        self._file.update_tags(long_name=title, units=unit)
        for band in self._file.indexes:
            self._file.update_tags(band, units=unit)

    def write(self, window: tuple[slice, slice], values: np.ndarray) -> None:
        values = np.asarray(values, "float32").reshape(-1, *values.shape[-2:])
        with rasterio.Env(**_SETTINGS):
            self._file.write(values, window=Window(window[1].start, window[0].start, *values.shape[:0:-1]))

    def finish(self) -> None:
        with rasterio.Env(**_SETTINGS):
            self._file.close()
            rasterio.shutil.copy(
                self.scratch, self.path, driver="COG", blocksize=_BLOCK, compress="deflate", level=1,
                predictor="yes", overview_resampling="average", bigtiff="if_safer", num_threads=2,
            )  # fmt: skip
        self.scratch.unlink()

    def close(self) -> None:
        self._file.close()
        self.scratch.unlink(missing_ok=True)


def write_geotiff(array: xr.DataArray, path: str | os.PathLike[str]) -> None:
    """Write a (y, x) or (band, y, x) array that has a CRS; ``long_name`` and ``units`` go with it."""
    import rioxarray  # noqa: F401  (adds the .rio accessor)

    array = array.transpose(..., "y", "x")
    title = str(array.attrs.get("long_name", array.name or ""))
    bands = [title] if array.ndim == 2 else [str(label) for label in array[array.dims[0]].values]
    if array.dims[0] == "month":
        bands = [MONTH_NAMES[month - 1] for month in array["month"].values]
    height, width = array.shape[-2:]
    writer = CogWriter(
        Path(path), shape=(height, width), crs=array.rio.crs, transform=array.rio.transform(), bands=bands,
        unit=str(array.attrs.get("units", "")), title=title,
    )  # fmt: skip
    try:
        for row in range(0, height, 4 * _BLOCK):
            for column in range(0, width, 4 * _BLOCK):
                window = slice(row, row + 4 * _BLOCK), slice(column, column + 4 * _BLOCK)
                writer.write(window, array[..., window[0], window[1]].values)
        writer.finish()
    finally:
        writer.close()
