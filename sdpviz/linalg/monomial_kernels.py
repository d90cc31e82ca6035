"""Sums over the entries of a moment matrix that stand for one monomial, and the way back.

``index`` lists the monomial of each entry of the blocks' lower triangles, row by row.
"""

import numpy as np

from sdpviz.arrays import Array
from sdpviz.linalg.compiled import kernel


@kernel
def add_by_monomial(sizes: Array, index: Array, matrix: Array, sums: Array) -> None:
    """Add half of A(matrix) to ``sums``: a diagonal entry has no mirror image."""
    start = listed = 0
    for size in sizes:
        for i in range(size):
            row, monomials = matrix[start : start + i + 1], index[listed : listed + i + 1]
            for j in range(np.uint64(i)):
                sums[monomials[j]] += row[j]
            sums[monomials[i]] += row[i] / 2
            start, listed = start + size, listed + i + 1


@kernel
def subtract_by_monomial(sizes: Array, index: Array, matrix: Array, values: Array) -> None:
    """Subtract A*(values) from ``matrix``."""
    start = listed = 0
    for size in sizes:
        for i in range(size):
            row, monomials = matrix[start : start + i + 1], index[listed : listed + i + 1]
            for j in range(np.uint64(i + 1)):
                row[j] -= values[monomials[j]]
            start, listed = start + size, listed + i + 1
