"""The compiled sweep of the mixing method, and the layout that makes it fast."""

import math
from typing import Any

import numpy as np

from sdpviz.arrays import Array
from sdpviz.linalg.compiled import inlined, kernel
from sdpviz.linalg.cost import Cost
from sdpviz.linalg.lanes import LANES, load, padded_zeros, spread, store, total
from sdpviz.linalg.ordering import independent_order, inverse, permuted
from sdpviz.linalg.product_kernels import CACHED_BYTES, gather, look_ahead
from sdpviz.linalg.threads import ROWS_PER_RANGE, over_ranges


class Sweeper:
    """Holds a factor with its rows in colour order, padded to whole vectors."""

    def __init__(self, cost: Cost) -> None:
        self._order, self._ends = independent_order(cost.rows)
        self._place = inverse(self._order)
        self._starts, self._columns, values = permuted(cost.rows, self._order)
        # An update ignores its row's scale, so each row is scaled into single precision's range.
        sums = cost.row_sums[self._order]
        sums[sums == 0] = 1
        self._exact = values / np.repeat(sums, np.diff(self._starts))
        self._basis = cost.basis[self._order]
        self._weighted = self._basis * cost.weights / sums[:, None]
        self.is_low_rank = bool(cost.weights.size)

    def load(self, factor: Array, dtype: Any) -> None:
        self.rank = factor.shape[1]
        self._rows = padded_zeros(*factor.shape, dtype)
        self._rows[self._place, : self.rank] = factor
        self._values = self._exact.astype(dtype, copy=False)

    @property
    def is_single(self) -> bool:
        return self._rows.dtype == np.float32

    def factor(self) -> Array:
        """A copy in the problem's row order, normalised in double precision."""
        out = np.empty((len(self._rows), self.rank))
        over_ranges(lambda a, b: _export(self._rows, self._place, out, a, b), 0, len(out))
        return out

    def sweep(self, omega: float, count: int) -> Array:
        """Sweep ``count`` times. Returns each sweep's root mean square of ‖update - row‖."""
        size, width = self._rows.shape
        arrays = self._starts, self._columns, self._values, self._rows

        def run(first: int, last: int, times: int = 1) -> Array:
            moved, scratch = np.zeros(times), padded_zeros(1, width, self._rows.dtype)
            _sweeps(*arrays, scratch, omega, first, last, moved)
            return moved

        moved = np.zeros(count)
        if self.is_low_rank:
            for index in range(count):
                moments, scratch = self._basis.T @ self._rows, np.empty((1, width))
                low_rank = self._basis, self._weighted, moments
                moved[index] = _low_rank_sweep(*arrays, *low_rank, scratch, omega)
        elif size < 4 * ROWS_PER_RANGE:
            moved = run(0, size, count)
        else:
            for index in range(count):
                for first, last in zip([0, *self._ends], self._ends, strict=False):
                    moved[index] += np.sum(over_ranges(run, int(first), int(last)))
        return np.sqrt(moved / size)


@inlined
def _relax(rows: Array, i: int, gradient: Array, squares: Any, omega: float) -> Any:
    """v ← normalize(v + ω(u - v)) with u = -g/‖g‖. Returns the lanes of ‖u - v‖²."""
    length = moved = spread(0.0, rows)
    one = rows.dtype.type(1)
    norm = total(squares)
    if norm > 1e-30:  # A row with no gradient keeps its vector.
        downhill = spread(-one / math.sqrt(norm), rows)
        for at in range(0, rows.shape[1], LANES):
            step = downhill * load(gradient, 0, at) - load(rows, i, at)
            relaxed = load(rows, i, at) + spread(omega, rows) * step
            store(gradient, 0, at, relaxed)
            moved += step * step
            length += relaxed * relaxed
        shrink = spread(one / math.sqrt(total(length)), rows)
        for at in range(0, rows.shape[1], LANES):
            store(rows, i, at, shrink * load(gradient, 0, at))
    return moved


@kernel
def _sweeps(
    starts: Array,
    columns: Array,
    values: Array,
    rows: Array,
    gradient: Array,
    omega: float,
    first: int,
    last: int,
    moved: Array,
) -> None:
    far = rows.size * rows.itemsize > CACHED_BYTES
    for sweep in range(len(moved)):
        steps = spread(0.0, rows)
        for i in range(np.uint64(first), np.uint64(last)):
            if far:
                look_ahead(starts, columns, rows, np.int64(i))
            squares = spread(0.0, rows)
            for at in range(0, rows.shape[1], LANES):
                part = gather(starts, columns, values, rows, np.int64(i), at)
                store(gradient, 0, at, part)
                squares += part * part
            steps += _relax(rows, i, gradient, squares, omega)
        moved[sweep] = total(steps)


@kernel
def _low_rank_sweep(
    starts: Array,
    columns: Array,
    values: Array,
    rows: Array,
    basis: Array,
    weighted: Array,
    moments: Array,
    gradient: Array,
    omega: float,
) -> float:
    """As :func:`_sweeps`, keeping ``moments`` = basisᵀ·rows current after every row."""
    steps = spread(0.0, rows)
    for i in range(len(rows)):
        squares = spread(0.0, rows)
        for at in range(0, rows.shape[1], LANES):
            part = gather(starts, columns, values, rows, i, at)
            for k in range(basis.shape[1]):
                others = load(moments, k, at) - spread(basis[i, k], rows) * load(rows, i, at)
                store(moments, k, at, others)
                part += spread(weighted[i, k], rows) * others
            store(gradient, 0, at, part)
            squares += part * part
        steps += _relax(rows, i, gradient, squares, omega)
        for at in range(0, rows.shape[1], LANES):
            for k in range(basis.shape[1]):
                own = spread(basis[i, k], rows) * load(rows, i, at)
                store(moments, k, at, load(moments, k, at) + own)
    return total(steps)


@kernel
def _export(rows: Array, place: Array, out: Array, first: int, last: int) -> None:
    for i in range(first, last):
        row, squares = rows[place[i]], 0.0
        for k in range(out.shape[1]):
            squares += np.float64(row[k]) * np.float64(row[k])
        shrink = 1 / math.sqrt(squares)
        for k in range(out.shape[1]):
            out[i, k] = row[k] * shrink
