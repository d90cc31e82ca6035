"""The experiments of the Burer-Monteiro ADMM paper."""

from collections.abc import Iterator

from sdpviz.experiments.presets.base import (
    Preset,
    Size,
    generated,
    gset,
    optimum,
    safe_rank,
    seconds_to_reach,
)
from sdpviz.experiments.summary import Chart
from sdpviz.experiments.trials import Row, Trial
from sdpviz.generators.rotations import RandomBlocks
from sdpviz.result import Result

_PAPER = "Chen and Goulart"
_OPTIONS = {"tol": 1e-4, "polish_seconds": 0}
_LEVELS = ("1e-2", "1e-4")
_COLUMNS = ("seconds_to_1e-2", "seconds_to_1e-4", "iterations")
_CHARTS = (
    Chart("Time to 1e-2", "instance", "seconds_to_1e-2", log=True),
    Chart("Time to 1e-4", "instance", "seconds_to_1e-4", log=True),
)


def _accuracy(trial: Trial, result: Result) -> Row:
    """The paper's (47), whose objective has no constant term."""
    best = optimum(trial, result)
    scale = result.problem.gap(best, getattr(result.problem, "offset", 0.0))
    return {f"seconds_to_{e}": seconds_to_reach(result, best, scale * float(e)) for e in _LEVELS}


def _cuts(size: Size) -> Iterator[Trial]:
    for instance, nodes in gset(size, ("G1", "G32", "G57", "G67"), 400):
        options = _OPTIONS | {"rank": safe_rank(nodes)}
        yield from (Trial(instance, s, s, options) for s in ("admm-bm", "rgd", "rtr"))


GSET = Preset(
    title="ADMM-BM on Gset",
    paper=f"{_PAPER}, Figure 1",
    claim="ADMM-BM always reaches a relative gap of 1e-4 before RGD and RTR do.",
    setup="Rank ⌈√(2n)⌉ and ρ = ‖C‖. The full size takes G1, G57, G67 and, for G34, its sibling "
    "G32. The classroom size draws three 400-node graphs like Gset's.",
    runs=_cuts,
    seeds=(3, 3),
    charts=_CHARTS,
    columns=_COLUMNS,
    measure=_accuracy,
)


def _rotations(size: Size) -> Iterator[Trial]:
    shapes = [(300, 0.02), (600, 0.02), (600, 0.002)]
    if size.full:
        shapes = [(300, 0.02), (3000, 0.02), (3000, 0.002), (15000, 0.002)]
    for rows, density in shapes:
        instance = generated(f"n = {rows}, {density:.1%}", RandomBlocks(rows // 3, density))
        options = _OPTIONS | {"rank": safe_rank(2 * rows)}
        yield from (Trial(instance, s, s, options) for s in ("prox-admm-bm", "rgd", "rtr"))


ROTATIONS = Preset(
    title="ADMM-BM on rotations",
    paper=f"{_PAPER}, Figure 2",
    claim="Proximal ADMM-BM always beats RGD and RTR up to a relative gap of 1e-4, and is faster "
    "on sparser costs.",
    setup="Random sparse costs over 3×3 orthogonal blocks, of n rows and the given density, with "
    "ρ = μ = ‖C‖₂.",
    runs=_rotations,
    seeds=(2, 3),
    charts=_CHARTS,
    columns=_COLUMNS,
    measure=_accuracy,
)
