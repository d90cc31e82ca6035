"""A bound by diagonal dominance, in linear time, for costs whose last row is an anchor."""

import math

import numpy as np
import scipy.sparse as sp

from sdpviz.arrays import EPSILON, Array

_SMOOTHING_STEPS = 40


def anchored_bound(attraction: sp.csr_array, field: Array, factor: Array) -> float:
    """A lower bound on ⟨C, X⟩ over unit-diagonal X ⪰ 0, for C = [[-W, h], [hᵀ, 0]] with W ≥ 0.

    For any u > 0, the matrix Diag(Wu/u) - W is diagonally dominant once scaled by u, so it is
    positive semidefinite. Hence S = Diag d - W ⪰ Diag σ ⪰ 0 wherever σ = d - Wu/u ≥ 0. Let x be
    the anchor's column of X. The rest of X is ⪰ xxᵀ, so for any t, with r = St + h,

        ⟨C, X⟩ + Σd ≥ xᵀSx + 2hᵀx ≥ tᵀSt + 2hᵀt + Σᵢ 2rᵢ(xᵢ - tᵢ) + σᵢ(xᵢ - tᵢ)²,

    and each term of the sum is minimised alone over |xᵢ| ≤ 1.

    At an optimal ``factor`` this is tight, with t the rows' components along the anchor and u the
    lengths of what is left.
    """
    along = (factor[:-1] @ factor[-1]).astype(np.float64)
    across = np.linalg.norm(factor[:-1] - np.outer(along, factor[-1]), axis=1)
    pull = attraction @ along - field
    diagonal = np.hypot(pull, attraction @ across).clip(1e-100)
    # Far from an outline `across` is only noise. A smoothed floor of that size takes its place.
    floor = 1e-9 + 0.01 * math.sqrt(np.abs(pull / diagonal - along).mean())
    for _ in range(_SMOOTHING_STEPS):
        across = attraction @ across / diagonal + floor
    needed = attraction @ across / across
    diagonal = np.maximum(diagonal, needed)
    spare, residual = diagonal - needed, diagonal * along - pull
    moves = np.clip(-residual / spare.clip(1e-100), -1 - along, 1 - along)
    bound = along @ (residual + field) + moves @ (2 * residual + spare * moves) - diagonal.sum()
    sizes = diagonal.sum() + attraction.data.sum() + np.abs(field).sum()
    return float(bound - 8 * EPSILON * (len(field) + 8) * sizes)
