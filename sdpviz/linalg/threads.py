"""Sharing a kernel's rows between threads.

Kernels are serial and release the GIL, so plain Python threads run them side by side, and several
runs can do so at once. The ranges do not depend on the thread count, so neither do the results.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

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
