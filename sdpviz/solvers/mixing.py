"""The mixing method (Wang, Chang and Kolter), with adaptive over-relaxation."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sdpviz.arrays import Array
from sdpviz.linalg.lanes import LANES
from sdpviz.linalg.mixing_kernels import Sweeper
from sdpviz.options import option
from sdpviz.problems.base import Iterate
from sdpviz.problems.unit_diagonal import UnitDiagonalProblem
from sdpviz.solvers.base import Iterates, Setup, Solver
from sdpviz.solvers.growth import widen

_FIRST_OMEGA = 1.6
_MOST_SWEEPS = 2_000_000
_STEP_WORK = 4e9


@dataclass(frozen=True)
class Mixing(Solver):
    """For each row in turn: g = Σⱼ Cᵢⱼ vⱼ over j ≠ i, u = -g/‖g‖, v ← normalize(v + ω(u - v)).

    At ω = 1 this is cyclic block-coordinate descent. For ω < 2 the new vector is nearer to u than
    the old one, so every update descends.
    """

    title = "Mixing method"
    summary = (
        "Each vector in turn swings to the best direction given all the others, and a little past "
        "it. The overshoot ω adapts to the observed rate."
    )
    formula = (
        r"u_i = -\frac{\sum_{j \ne i} C_{ij} v_j}{\lVert \sum_{j \ne i} C_{ij} v_j \rVert}, \quad "
        r"v_i \leftarrow \operatorname{normalize}\big(v_i + \omega\,(u_i - v_i)\big)"
    )
    quantities: ClassVar = {
        "omega": "over-relaxation ω",
        "sweeps": "sweeps so far",
        "movement": "typical distance of a vector from its best direction",
    }
    problems = (UnitDiagonalProblem,)

    omega: float | None = option(
        None, "Over-relaxation; 1 is none. Adapts if unset.", kind=float, above=0, below=2
    )
    sweeps: int | None = option(
        None,
        "Sweeps in a step. If unset, a step adds a fifth to the sweeps so far.",
        kind=int,
        low=1,
        high=100_000,
    )

    def iterate(self, problem: UnitDiagonalProblem, setup: Setup) -> Iterates:
        factor = setup.first_factor(problem)
        yield Iterate(factor)
        sweeper = Sweeper(problem.cost)
        # The low-rank term's running sums need double precision throughout.
        sweeper.load(factor, np.float64 if sweeper.is_low_rank else np.float32)
        del factor
        longest = max(1, int(_STEP_WORK / (problem.cost.rows.nnz + 8 * problem.cost.size) / 16))
        omega, done, before = self.omega or _FIRST_OMEGA, 0, math.inf
        events: tuple[str, ...] = ()
        while done < _MOST_SWEEPS:
            count = self.sweeps or min(1 + done // 5, longest)
            moved = sweeper.sweep(omega, count)
            done, movement = done + count, float(moved[-1])
            precision = np.finfo(np.float32 if sweeper.is_single else np.float64).eps
            at_floor = movement < 4 * precision / math.sqrt(2 - omega)
            settled = at_floor and not sweeper.is_single
            quantities = {"omega": omega, "sweeps": done, "movement": movement}
            failed = yield Iterate(sweeper.factor(), events, quantities, settled=settled)

            events = ()
            if wider := widen(problem, failed, setup, LANES):
                sweeper.load(wider[0], np.float32 if sweeper.is_single else np.float64)
                events, movement = (wider[1],), math.inf
            elif settled:
                return
            elif at_floor:
                sweeper.load(sweeper.factor(), np.float64)
                events = ("Single precision is used up: continuing in double.",)
            elif self.omega is None:
                omega = _adapt(omega, np.r_[before, moved], done)
            before = movement


def _adapt(omega: float, moved: Array, done: int) -> float:
    """Young's best ω for the rate seen over the last step, as adaptive SOR estimates it.

    Past the best ω the rate is ω - 1 and says nothing more, so ω rises only while the rate is
    clearly slower than that.
    """
    if done < 6 or not 0 < moved[0] < math.inf:
        return omega
    rate = min(1.0, (moved[-1] / moved[0]) ** (1 / (len(moved) - 1)))
    if rate <= max(omega - 1, 0) ** 0.65:
        return omega
    jacobi = (rate + omega - 1) / (omega * math.sqrt(rate))
    best = 2 / (1 + math.sqrt(max(0.0, 1 - jacobi**2)))
    return max(omega, min(best, 2 - 5 / (done + 9)))
