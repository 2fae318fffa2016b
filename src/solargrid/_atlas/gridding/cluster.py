"""The same tiles through Dask: as a lazy array, or streamed from a cluster.

Each task carries its own piece of the user's rasters, so workers need solargrid but none of the files.
"""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from numbers import Integral
from types import ModuleType
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import numpy as np

from solargrid._atlas.dataset import TILE
from solargrid._atlas.gridding.mapper import Mapper, ahead
from solargrid._atlas.method.places import Grids
from solargrid._errors import InputError, SolargridError
from solargrid._fields.terrain import elevation_field
from solargrid._messages import advice, minor, phrase, warn
from solargrid._progress import progress
from solargrid._regions.grid import Grid, Window
from solargrid._version import __version__

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_TIMEOUT = 10  # seconds
_LOOK_EVERY = 1  # seconds
_SILENCE = 10  # seconds; a live worker reports to its scheduler several times in that
_PATIENCE = 60  # seconds more, which is enough for a worker to restart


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
def connected(address: str) -> Iterator[Client]:
    distributed = _optional("distributed")
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler` and give the address "
            "that it prints, or leave out --scheduler to work on this computer."
        ) from error
    # It would print tracebacks of a lost connection, which is reported here in plain words.
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        with client:
            _check_workers(client, address)
            yield client
    finally:
        log.disabled = was_disabled


def cluster_tiles(mapper: Mapper, client: Client) -> Iterator[tuple[Window, dict[str, np.ndarray]]]:
    # A task rather than scattered data, so that the scheduler can make it again if its worker dies.
    model = _Constant(_without_files(mapper))
    with _failures_explained():
        shared = client.submit(model, key=f"solargrid-model-{uuid4().hex}")
    windows = [window for window in mapper.grid.windows(TILE) if mapper.grid.mask(window).any()]

    def start(window: Window) -> tuple[Window, Future[np.ndarray]]:
        task = _Task(mapper, window)
        with _failures_explained():
            return window, client.submit(task, shared, key=f"solargrid-tile-{uuid4().hex}")

    waiting = ahead(start, windows, 2 * sum(worker["nthreads"] for worker in _workers(client)))
    for window, future in progress(waiting, len(windows), "Mapping"):
        yield window, mapper.variables(_result(future, client))


@contextmanager
def _failures_explained() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise SolargridError(
            f"The cluster did not finish the map ({type(error).__name__}: {error}). Earlier results are "
            "untouched. See the logs of its scheduler and workers."
        ) from error


def _result(future: Future[np.ndarray], client: Client) -> np.ndarray:
    """A scheduler waits for new workers for ever, so watch that it still hears from some."""

    async def fetch() -> np.ndarray:  # Dask's own timeout would also cut short a slow transfer
        return await future

    with _failures_explained():
        job = asyncio.run_coroutine_threadsafe(fetch(), client.loop.asyncio_loop)  # type: ignore[union-attr]
    known: set[tuple[str, float]] = set()
    heard, warned = time.monotonic(), None
    while not wait([job], _LOOK_EVERY).done:
        # A worker whose machine lost power stays on the list for minutes, but its time stands still.
        reports = {(worker["name"], worker["last_seen"]) for worker in _workers(client)}
        if reports - known:
            known, heard, warned = reports, time.monotonic(), None
        elif warned is None and (not reports or time.monotonic() - heard > _SILENCE):
            warned = time.monotonic()
            lost = phrase(
                "No worker of the Dask cluster answers. Waiting {seconds} s for one before giving up.",
                seconds=_PATIENCE,
            )
            warn(minor("no-workers", lost, advice("One that is started now takes up the work.")))
        elif warned is not None and time.monotonic() - warned > _PATIENCE:
            job.cancel()
            raise SolargridError(
                f"No worker of the Dask cluster has answered for {_PATIENCE} s, so the map is given up. "
                "Earlier results are untouched. Restart the workers, or leave out --scheduler."
            )
    with _failures_explained():
        return job.result()


def _workers(client: Client) -> list[dict[str, Any]]:
    """None if the scheduler itself is silent."""
    with suppress(OSError, RuntimeError):
        if (scheduler := client.scheduler) is not None:
            return list(client.sync(scheduler.identity, callback_timeout=_SILENCE)["workers"].values())
    return []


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


def _check_workers(client: Client, address: str) -> None:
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


def _optional(module: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            'Chunks and clusters need Dask. In solargrid\'s folder, run: pip install ".[dask]"'
        ) from error
