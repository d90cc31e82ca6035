"""Sharing a kernel's rows between threads.

Kernels are serial and release the GIL, so plain Python threads run them side by side, and several
runs can do so at once. The ranges do not depend on the thread count, so neither do the results.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")
ROWS_PER_RANGE = 16_384
MOST_RANGES = 8


def thread_count() -> int:
    """From ``SDPVIZ_THREADS``, else ``OMP_NUM_THREADS``, else the cores that we may use."""
    for name in ("SDPVIZ_THREADS", "OMP_NUM_THREADS"):
        if (text := os.environ.get(name, "")).isdecimal() and int(text) > 0:
            return int(text)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """Keyed on the process too, since a forked child has none of its parent's threads."""
    return ThreadPoolExecutor(threads, thread_name_prefix="sdpviz-kernel")


def over_ranges(work: Callable[[int, int], T], start: int, stop: int) -> list[T]:
    """``work(first, last)`` for ranges that cover ``start:stop``, and its results in order."""
    pieces = min((stop - start) // ROWS_PER_RANGE // 2 * 2, MOST_RANGES)
    if pieces < 2:
        return [work(start, stop)]
    cuts = [start + (stop - start) * piece // pieces for piece in range(pieces + 1)]
    work(start, start)  # Compile on the caller's thread, whose clock stops for it.
    threads = thread_count()
    spread = map if threads == 1 else _pool(threads, os.getpid()).map
    return list(spread(work, cuts[:-1], cuts[1:]))


class _SerialBlas:
    """Holds BLAS to one thread while any run is inside.

    NumPy and SciPy each bring a thread pool whose workers spin after a call. A solver that
    alternates small calls to both can run thirty times slower than on one thread.
    """

    def __init__(self) -> None:
        self._lock, self._inside = threading.Lock(), 0
        self._limiter: Any = None

    def __enter__(self) -> None:
        with self._lock:
            self._inside += 1
            if self._inside == 1 and os.environ.get("OPENBLAS_NUM_THREADS") != "1":
                self._limiter = _blas().limit(limits=1)

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if self._inside == 0 and self._limiter:
                self._limiter = self._limiter.restore_original_limits()


serial_blas = _SerialBlas()


def parallel_blas(worthwhile: bool) -> AbstractContextManager[Any]:
    """For a single call that is large enough to gain from all threads."""
    threads = thread_count()
    return _blas().limit(limits=threads) if worthwhile and threads > 1 else nullcontext()


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  # Its library must be loaded to be found.
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
