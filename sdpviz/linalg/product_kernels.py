"""Compiled products of a sparse matrix, given by its CSR arrays, with rows of a factor."""

from typing import Any

import numpy as np

from sdpviz.arrays import Array
from sdpviz.linalg.compiled import bare_kernel, inlined
from sdpviz.linalg.lanes import LANES, load, prefetch, spread, store

AHEAD = 32
"""How many entries ahead the rows are requested from memory."""
CACHED_BYTES = 2**22
"""Up to this size a factor stays in the cache, and prefetching would only cost."""


@inlined
def gather(starts: Array, columns: Array, values: Array, factor: Array, i: int, at: int) -> Any:
    """Lanes ``at`` onwards of row i of the product. Two sums hide the adder's latency."""
    even = odd = spread(0.0, factor)
    one = np.uint64(1)  # Unsigned indices skip Numba's test for negative ones.
    entry, stop = np.uint64(starts[np.uint64(i)]), np.uint64(starts[np.uint64(i) + one])
    while entry + one < stop:
        even += spread(values[entry], factor) * load(factor, columns[entry], at)
        odd += spread(values[entry + one], factor) * load(factor, columns[entry + one], at)
        entry += one + one
    if entry < stop:
        even += spread(values[entry], factor) * load(factor, columns[entry], at)
    return even + odd


@inlined
def look_ahead(starts: Array, columns: Array, factor: Array, i: int) -> None:
    for entry in range(starts[i] + AHEAD, min(starts[i + 1] + AHEAD, len(columns))):
        for at in range(0, factor.shape[1], 64 // factor.itemsize):
            prefetch(factor, columns[entry], at)


@bare_kernel
def multiply_rows(
    starts: Array, columns: Array, values: Array, factor: Array, out: Array, first: int, last: int
) -> None:
    rank = factor.shape[1]
    far = factor.size * factor.itemsize > CACHED_BYTES
    for i in range(first, last):
        if far:
            look_ahead(starts, columns, factor, i)
        if rank >= LANES:
            for block in range(0, rank, LANES):
                at = min(block, rank - LANES)  # The last block overlaps the one before.
                store(out, i, at, gather(starts, columns, values, factor, i, at))
        else:
            for k in range(rank):
                sum_ = 0.0
                for entry in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
                    sum_ += values[entry] * factor[np.uint32(columns[entry]), k]
                out[i, k] = sum_
