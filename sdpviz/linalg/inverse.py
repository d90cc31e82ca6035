"""Solving with a sparse positive definite matrix, for preconditioners."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from sdpviz.arrays import Array
from sdpviz.linalg.cholesky import Elimination
from sdpviz.linalg.cost import Cost

_ALWAYS_CHEAP, _LARGEST_DENSE = 300, 4000


def sparse_inverse(
    cost: Cost, elimination: Elimination | None, shift: float
) -> Callable[[Array], Array] | None:
    """B ↦ (C + shift·I)⁻¹B, or None where the factor would be mostly dense or too large.

    A graph that fills in so much is well connected, and iterations on it converge quickly anyway.
    """
    from scipy.sparse.linalg import splu

    if elimination is None:
        return None
    order = elimination.order
    dense = cost.size - (len(elimination.starts) - 1)
    if dense > min(max(_ALWAYS_CHEAP, cost.size // 4), _LARGEST_DENSE):
        return None
    shifted = (cost.matrix + shift * sp.eye_array(cost.size))[order][:, order]
    factor = splu(shifted.T, "NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})

    def solve(right: Array) -> Array:
        solution = np.empty_like(right)
        solution[order] = factor.solve(right[order])
        return solution

    return solve
