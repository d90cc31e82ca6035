"""Sets that a factor is kept in, each with the generalized projection of Sun's equation (4.4).

Each function returns the Y in its set that minimises Σⱼ ½dⱼᵀHⱼdⱼ - pullⱼᵀdⱼ, where D = Y - start
and Hⱼ is the pattern's Hessian for ``factor`` and ``ridge``.
"""

from collections.abc import Callable

import numpy as np

from sdpviz.arrays import Array
from sdpviz.linalg.pattern import Pattern

FactorSet = Callable[[Pattern, Array, float, Array, Array], Array]
_MOST_STEPS = 300


def free(pattern: Pattern, factor: Array, ridge: float, pull: Array, start: Array) -> Array:
    return start + pattern.solve(factor, ridge, pull)


def signs(pattern: Pattern, factor: Array, ridge: float, pull: Array, start: Array) -> Array:
    """±1, at rank one, where each Hⱼ is a number."""
    return np.where(free(pattern, factor, ridge, pull, start) >= 0, 1.0, -1.0)


def nonnegative(pattern: Pattern, factor: Array, ridge: float, pull: Array, start: Array) -> Array:
    return pattern.step_nonnegative(factor, ridge, pull, start)


def projected(project: Callable[[Array], Array]) -> FactorSet:
    """The set whose nearest point ``project`` gives, by projected gradient descent."""

    def step(pattern: Pattern, factor: Array, ridge: float, pull: Array, start: Array) -> Array:
        length, point = 1 / (ridge + pattern.gram_bound(factor)), start
        for _ in range(_MOST_STEPS):
            last, move = point, point - start
            force = pull - ridge * move - pattern.gram_times(factor, move)
            point = project(point + length * force)
            if not np.linalg.norm(point - last) > 1e-2 * length * ridge * np.linalg.norm(move):
                break
        return point

    return step
