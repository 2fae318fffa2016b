"""``atlas.nc``: the atlas as CF NetCDF, written piece by piece and opened lazily."""

from __future__ import annotations

import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._io import netcdf

_CHUNK = 256


class AtlasWriter:
    """Writes the coordinates and attributes of ``template`` at once, and its variables by window.

    Chunks are compressed here and handed to HDF5 ready-made. That is several times faster than its own
    filter, which uses one core and searches noise for repeats, and it leaves nothing in a cache.
    """

    def __init__(self, path: Path, template: xr.Dataset) -> None:
        self._chunk = (min(_CHUNK, template.sizes["y"]), min(_CHUNK, template.sizes["x"]))
        frame = template.drop_vars(list(template.data_vars)).reset_coords()
        with netcdf.creating(path) as empty:
            # CF 1.8 has no 64-bit integers.
            frame.to_netcdf(empty, engine="netcdf4", encoding={"spatial_ref": {"dtype": "int32"}})
            with netCDF4.Dataset(empty, "a") as file:
                for name, array in template.data_vars.items():
                    variable = file.createVariable(
                        str(name), "<f4", tuple(map(str, array.dims)), compression="zlib", complevel=1,
                        shuffle=True, chunksizes=(1, *self._chunk)[-array.ndim :], fill_value=np.nan,
                        endian="little",
                    )  # fmt: skip
                    variable.setncatts({**array.attrs, "grid_mapping": "spatial_ref"})
        self._open = ExitStack()
        self._file = self._open.enter_context(netcdf.open_hdf5(path, "r+"))
        self._pool = ThreadPoolExecutor(2)

    def write(self, name: str, window: tuple[slice, slice], values: np.ndarray) -> None:
        variable = self._file[name]
        top, left = window[0].start, window[1].start
        for start, size, step, whole in zip(
            (top, left), values.shape[-2:], self._chunk, variable.shape[-2:], strict=True
        ):
            if start % step or (size % step and start + size < whole):  # shares a chunk with another window
                variable[..., top : top + values.shape[-2], left : left + values.shape[-1]] = values
                return
        rows, columns = self._chunk
        pieces = {
            (*band, top + row, left + column): values[band][row : row + rows, column : column + columns]
            for band in np.ndindex(values.shape[:-2])
            for row in range(0, values.shape[-2], rows)
            for column in range(0, values.shape[-1], columns)
        }
        for corner, data in zip(pieces, self._pool.map(self._compress, pieces.values()), strict=True):
            if data:
                variable.id.write_direct_chunk(corner, data)

    def _compress(self, piece: np.ndarray) -> bytes:
        """HDF5's shuffle and deflate filters. Nothing for an empty chunk, which reads back as NaN."""
        if np.isnan(piece).all():
            return b""
        chunk = np.full(self._chunk, np.nan, "<f4")
        chunk[: piece.shape[0], : piece.shape[1]] = piece
        shuffled = np.ascontiguousarray(chunk.view("u1").reshape(-1, 4).T).ravel().data
        # The two low bytes of a value are noise, so the stream opens with them stored as they are.
        noise = 0 if np.isnan(chunk).any() else len(shuffled) // 2
        store, deflate = zlib.compressobj(0), zlib.compressobj(1, wbits=-15, strategy=zlib.Z_RLE)
        head = store.compress(shuffled[:noise]) + store.flush(zlib.Z_SYNC_FLUSH)
        return (
            head + deflate.compress(shuffled[noise:]) + deflate.flush() + zlib.adler32(shuffled).to_bytes(4)
        )

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
        self._open.close()


def open_atlas_file(path: Path, newest_version: int) -> xr.Dataset:
    """Open without loading the maps; they are read when used."""
    import rioxarray  # noqa: F401  (adds the .rio accessor)

    try:
        atlas = netcdf.open_dataset(path, decode_coords="all", cache=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is damaged or is not NetCDF. Run `solargrid map` again.") from error
    version = atlas.attrs.get("format_version")
    if isinstance(version, int | np.integer) and version > newest_version:
        atlas.close()
        raise InputError(
            f"{path} has format version {version}, but this solargrid reads up to {newest_version}. "
            "Upgrade solargrid."
        )
    if "ghi_annual" not in atlas or set(atlas["ghi_annual"].dims) != {"y", "x"}:
        atlas.close()
        raise InputError(
            f"{path} is not an atlas: it has no ghi_annual map. Give what `solargrid map` wrote."
        )
    return atlas
