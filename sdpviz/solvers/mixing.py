"""The mixing method (Wang, Chang and Kolter), with adaptive over-relaxation."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sdpviz.linalg.lanes import LANES
from sdpviz.linalg.mixing_kernels import Sweeper
from sdpviz.options import option
from sdpviz.problems.base import Iterate
from sdpviz.problems.unit_diagonal import UnitDiagonalProblem
from sdpviz.solvers.base import Iterates, Setup, Solver
from sdpviz.solvers.growth import widen
from sdpviz.solvers.overrelaxation import Overrelaxation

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
        "movement": "distance from the best directions",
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
        schedule, done = Overrelaxation(), 0
        events: tuple[str, ...] = ()
        while done < _MOST_SWEEPS:
            count = self.sweeps or min(1 + done // 5, longest)
            omegas = schedule.take(count) if self.omega is None else np.full(count, self.omega)
            moved = sweeper.sweep(omegas)
            done, omega, movement = done + len(omegas), float(omegas[-1]), float(moved[-1])
            schedule.observe(moved)
            if omega < omegas[0]:
                events += ("ω dips, so that fast oscillations die out.",)
            precision = np.finfo(np.float32 if sweeper.is_single else np.float64).eps
            at_floor = movement < 4 * precision / math.sqrt(2 - omega)
            settled = at_floor and not sweeper.is_single
            quantities = {"omega": omega, "sweeps": done, "movement": movement}
            failed = yield Iterate(sweeper.factor(), events, quantities, settled=settled)

            events = ()
            if wider := widen(problem, failed, setup, LANES):
                sweeper.load(wider[0], np.float32 if sweeper.is_single else np.float64)
                events = (wider[1],)
            elif settled:
                return
            elif at_floor:
                sweeper.load(sweeper.factor(), np.float64)
                events = ("Single precision is used up: continuing in double.",)
