"""Relaxations of quadratic problems over ±1: X is positive semidefinite with a unit diagonal."""

from abc import abstractmethod

import numpy as np

from sdpviz.arrays import Array, Random
from sdpviz.linalg.cost import Cost
from sdpviz.manifolds.oblique import Oblique
from sdpviz.problems.base import Answer, Iterate
from sdpviz.problems.factored import FactoredProblem
from sdpviz.rounding.annealing import polish
from sdpviz.rounding.hyperplanes import best_hyperplanes


def typical_size(coefficients: Array) -> float:
    """The median nonzero magnitude, or 1 where all are zero: a problem's ``unit``."""
    sizes = np.abs(coefficients[coefficients != 0])
    return float(np.median(sizes)) if sizes.size else 1.0


class UnitDiagonalProblem(FactoredProblem):
    manifold: Oblique
    default_solver = "mixing"

    def __init__(self, cost: Cost, offset: float = 0.0) -> None:
        self.cost, self.offset, self.manifold = cost, offset, Oblique(cost.size)

    @abstractmethod
    def read_signs(self, signs: Array) -> tuple[float, Array]:
        """The value and the assignment that a vector of ±1 stands for."""

    def round(self, iterate: Iterate, rng: Random, polish_seconds: float | None) -> Answer | None:
        candidates = best_hyperplanes(self.cost, iterate.factor, rng)
        plain, assignment = self.read_signs(candidates[:, 0].astype(np.float64))
        if polish_seconds == 0:
            return Answer(plain, assignment, plain)
        return Answer(*self.read_signs(polish(self.cost, candidates, rng, polish_seconds)), plain)
