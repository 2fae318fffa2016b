"""Cloud Optimized GeoTIFFs, written piece by piece in bounded memory."""

from __future__ import annotations

import errno
import os
import shutil
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
from affine import Affine
from rasterio.crs import CRS
from rasterio.enums import Resampling
from rasterio.windows import Window

_BLOCK = 256


def small_cache() -> rasterio.Env:
    """Write inside this: GDAL's block cache would otherwise grow to a twentieth of the machine's memory."""
    return rasterio.Env(GDAL_CACHEMAX=48 * 2**20)


class CogWriter:
    """Collects windows in a scratch file beside ``path``; ``finish`` turns that into the COG.

    A COG keeps its overviews before its data, so it cannot be written in one pass.
    """

    def __init__(
        self,
        path: Path,
        *,
        shape: tuple[int, int],
        crs: str | CRS,
        transform: Affine,
        bands: Sequence[str],
        unit: str,
        title: str,
    ) -> None:
        self.path, self.scratch = path, path.with_name(f"{path.name}.scratch")
        self._bytes = self._digest = 0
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
        self._bytes += 4 * int(np.count_nonzero(np.isfinite(values)))
        self._digest += _digest(values)
        self._require_room(values.nbytes)
        with small_cache():
            self._file.write(values, window=Window(window[1].start, window[0].start, *values.shape[:0:-1]))

    def finish(self) -> None:
        with small_cache():
            self._require_room(self._bytes * 4 // 3)  # about what the overviews and the COG take
            # Here, band by band: the COG driver would take three times as long, and far more memory.
            if factors := _overview_factors(max(self._file.shape)):
                self._file.build_overviews(factors, Resampling.average)
            self._file.close()
            rasterio.shutil.copy(
                self.scratch, self.path, driver="COG", blocksize=_BLOCK, compress="deflate", level=1,
                predictor="yes", bigtiff="if_safer", num_threads=2,
            )  # fmt: skip
            self._verify()
        self.scratch.unlink()

    def _require_room(self, size: int) -> None:
        """Stop early and clearly; GDAL prints a line for every block that does not fit."""
        if shutil.disk_usage(self.path.parent).free < size:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _verify(self) -> None:
        """GDAL does not report every failed write, so read the values back."""
        with rasterio.open(self.path, num_threads=2) as file:
            corners = product(range(0, file.height, _BLOCK), range(0, file.width, 4 * _BLOCK))
            windows = (Window(left, top, 4 * _BLOCK, _BLOCK) for top, left in corners)
            digest = sum(_digest(file.read(window=window)) for window in windows)
        if digest != self._digest:
            raise OSError(f"{self.path.name} came out incomplete")

    def close(self) -> None:
        self._file.close()
        self.scratch.unlink(missing_ok=True)


def _overview_factors(size: int) -> list[int]:
    """Halve until one block holds the whole."""
    return [2 << level for level in range(((size - 1) // _BLOCK).bit_length())]


def _digest(values: np.ndarray) -> int:
    """A checksum that does not depend on how the cells are cut into pieces."""
    return int(np.where(np.isnan(values), 0, values.view("uint32")).sum(dtype="uint64"))
