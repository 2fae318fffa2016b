"""The same tiles through Dask: as a lazy array, or streamed from a cluster.

Each task carries its own piece of the user's rasters, so workers need solargrid but none of the files.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from numbers import Integral
from typing import Any
from uuid import uuid4

import numpy as np

from solargrid._atlas.dataset import TILE
from solargrid._atlas.gridding.mapper import Mapper, ahead
from solargrid._atlas.method.places import Grids
from solargrid._errors import InputError, SolargridError
from solargrid._fields.terrain import elevation_field
from solargrid._progress import progress
from solargrid._regions.grid import Grid, Window
from solargrid._version import __version__

_CONNECT_TIMEOUT = 10  # seconds


def lazy_stack(mapper: Mapper, chunks: Any) -> Any:
    """``mapper.whole()`` as a Dask array."""
    array, dask = _optional("dask.array"), _optional("dask")
    shared = dask.delayed(_without_files(mapper), traverse=False)
    sizes = _chunk_sizes(chunks, mapper.grid.shape)
    name, graph = f"solargrid-{uuid4().hex}", dict(shared.dask)
    for i, rows in enumerate(_spans(sizes[0])):
        for j, columns in enumerate(_spans(sizes[1])):
            graph[name, 0, i, j] = (_Task(mapper, (rows, columns)), shared.key)
    return array.Array(graph, name, ((mapper.depth,), *sizes), meta=np.empty((0, 0, 0), "float32"))


@contextmanager
def connected(address: str) -> Iterator[Any]:
    distributed = _optional("distributed")
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler` and give the address "
            "that it prints, or leave out --scheduler to work on this computer."
        ) from error
    with client:
        _check_workers(client, address)
        yield client


def cluster_tiles(mapper: Mapper, client: Any) -> Iterator[tuple[Window, dict[str, np.ndarray]]]:
    # A task rather than scattered data, so that the scheduler can make it again if its worker dies.
    shared = client.submit(_Constant(_without_files(mapper)), key=f"solargrid-model-{uuid4().hex}")
    windows = [window for window in mapper.grid.windows(TILE) if mapper.grid.mask(window).any()]

    def start(window: Window) -> tuple[Window, Any]:
        return window, client.submit(_Task(mapper, window), shared, key=f"solargrid-tile-{uuid4().hex}")

    waiting = ahead(start, windows, 2 * sum(client.nthreads().values()))
    for window, future in progress(waiting, len(windows), "Mapping"):
        try:
            stack = future.result()
        except Exception as error:
            raise SolargridError(
                f"The cluster did not finish the map ({type(error).__name__}: {error}). "
                "See the logs of its scheduler and workers."
            ) from error
        yield window, mapper.variables(stack)


class _Task:
    def __init__(self, mapper: Mapper, window: Window) -> None:
        self._window, self._grids = window, mapper.grids.detached(_bounds(mapper.grid, window))

    def __call__(self, mapper: Mapper) -> np.ndarray:
        return replace(mapper, grids=self._grids).window(self._window)


class _Constant:
    def __init__(self, value: Any) -> None:
        self._value = value

    def __call__(self) -> Any:
        return self._value


def _without_files(mapper: Mapper) -> Mapper:
    return replace(mapper, grids=Grids(mapper.grids.monthly, elevation_field()))


def _bounds(grid: Grid, window: Window) -> tuple[float, float, float, float]:
    lon, lat = (grid.x[window[1]], grid.y[window[0]]) if grid.is_lonlat else grid.lonlat(window)
    lon, lat = (
        values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1) for values in (lon, lat)
    )
    return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())


def _chunk_sizes(chunks: Any, shape: tuple[int, int]) -> tuple[tuple[int, ...], ...]:
    """Months always stay together, since they share the work."""
    if isinstance(chunks, Mapping):
        wanted = [chunks.get(axis, TILE) for axis in ("y", "x")] if set(chunks) <= {"month", "y", "x"} else []
    else:
        wanted = list(chunks[-2:]) if isinstance(chunks, tuple | list) else [chunks] * 2
    wanted = [TILE if size is True or size == "auto" else size for size in wanted]
    if len(wanted) != 2 or not all(
        isinstance(size, Integral) and (int(size) > 0 or size == -1) for size in wanted
    ):
        raise InputError(
            f"chunks is {chunks!r}. Give cells per side, such as 512, {{'y': 512, 'x': 1024}} or 'auto'."
        )
    return _optional("dask.array.core").normalize_chunks(tuple(wanted), shape)


def _spans(sizes: tuple[int, ...]) -> list[slice]:
    return [slice(int(end - size), int(end)) for size, end in zip(sizes, np.cumsum(sizes), strict=True)]


def _check_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_CONNECT_TIMEOUT)
    except TimeoutError as error:
        raise InputError(
            f"The scheduler at {address} has no workers. Start some: dask worker {address}"
        ) from error
    # A lambda is sent as code, so it runs even where solargrid is missing.
    found = client.run(lambda: __import__("solargrid").__version__, on_error="return")
    if wrong := [
        worker
        for worker, version in found.items()
        if version != __version__ and not isinstance(version, OSError)
    ]:
        raise InputError(
            f"The worker {wrong[0]} lacks solargrid {__version__}. Install that version on every worker."
        )


def _optional(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            'Chunks and clusters need Dask. In solargrid\'s folder, run: pip install ".[dask]"'
        ) from error
