"""Work on all the cores, without the linear algebra's own threads competing for them."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_MOST_THREADS = 8  # more gain little, and each holds its own buffers


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def one_blas_thread(size: int = 0) -> Iterator[None]:
    """Parallel tasks' threads would compete, and matrices of a small ``size`` run slower on several."""
    with _libraries().limit(limits=1 if size < 500 else None, user_api="blas"):
        yield


@contextmanager
def thread_pool() -> Iterator[ThreadPoolExecutor]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    pool = ThreadPoolExecutor(min(cores, _MOST_THREADS))
    with one_blas_thread():
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
