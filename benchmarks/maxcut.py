"""Max-cut on Gset: the relaxation beside pymanopt, and cuts beside simulated annealing."""

import statistics
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import sdpviz
from benchmarks.common import DATA, print_table, reference, timed
from sdpviz.run import Run
from sdpviz.settings import Settings

GRAPHS = ("G1", "G11", "G14", "G22", "G32", "G43", "G55", "G67")
SEEDS = range(3)
PEER_RANK = 24


class Reached(Exception):
    """Ends pymanopt's closed loop."""


def pymanopt_seconds(graph: Any, target: float, seed: int) -> float:
    """TrustRegions until the target, with sparse derivatives that share the product C·V."""
    import pymanopt

    matrix, offset = graph.adjacency / 4, graph.weights.sum() / 2
    manifold = pymanopt.manifolds.Oblique(PEER_RANK, graph.nodes)
    kept: list[Any] = [None, None]

    def product(point: Any) -> Any:
        if kept[0] is not point:
            kept[:] = point, (matrix @ point.T).T
        return kept[1]

    @pymanopt.function.numpy(manifold)
    def cost(point: Any) -> float:
        value = float(np.sum(point * product(point)))
        if offset - value >= target:
            raise Reached
        return value

    gradient = pymanopt.function.numpy(manifold)(lambda point: 2 * product(point))
    hessian = pymanopt.function.numpy(manifold)(lambda point, u: 2 * (matrix @ u.T).T)
    problem = pymanopt.Problem(
        manifold, cost, euclidean_gradient=gradient, euclidean_hessian=hessian
    )
    start = np.random.default_rng(seed).standard_normal((graph.nodes, PEER_RANK))
    start /= np.linalg.norm(start, axis=1, keepdims=True)
    optimizer = pymanopt.optimizers.TrustRegions(verbosity=0, min_gradient_norm=1e-12)
    began = time.perf_counter()
    try:
        optimizer.run(problem, initial_point=start.T)
    except Reached:
        return time.perf_counter() - began
    raise RuntimeError("pymanopt stopped short of the reference value")


def our_seconds(graph: Any, target: float, seed: int) -> tuple[float, float]:
    """The loop of ``solve``: wall time, with set-up and scoring, to the target and the proof."""
    began, reached = time.perf_counter(), None
    run = Run(sdpviz.MaxCut(graph), "auto", Settings(seed=seed), {}, snapshot_bytes=0)
    for step in run:
        if reached is None and step.objective >= target:
            reached = time.perf_counter() - began
    assert run.status == "optimal" and reached is not None
    return reached, time.perf_counter() - began


def relaxation_rows(graphs: dict[str, Any], known: dict[str, Any]) -> Iterator[list[Any]]:
    ratios = []
    for name, graph in graphs.items():
        target = float(known[name]["sdp_value"]) * (1 - 1e-6)
        peer = statistics.median(pymanopt_seconds(graph, target, seed) for seed in SEEDS)
        ours = np.median([our_seconds(graph, target, seed) for seed in SEEDS], axis=0).tolist()
        ratios.append([peer / seconds for seconds in ours])
        yield [name, peer, *ours, *(f"{ratio:.1f}×" for ratio in ratios[-1])]
    means = np.exp(np.log(ratios).mean(axis=0))
    yield ["geometric mean", "", "", "", *(f"{mean:.1f}×" for mean in means)]


def annealed_cut(graph: Any, seconds: float, seed: int) -> float:
    """The better of one long cooling and four short ones, each sized to fill the time."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    edges = graph.tails, graph.heads, graph.weights
    model = dimod.BinaryQuadraticModel.from_numpy_vectors(np.zeros(graph.nodes), edges, 0, "SPIN")

    def sample(sweeps: int, reads: int) -> float:
        sampler = SimulatedAnnealingSampler()
        return sampler.sample(model, num_sweeps=sweeps, num_reads=reads, seed=seed).first.energy

    sample(100, 1)
    short, long = (timed(lambda s=sweeps: sample(s, 1), 1)[0] for sweeps in (200, 2200))
    sweeps = int(seconds / ((long - short) / 2000))  # Its set-up is not counted against it.
    return (graph.weights.sum() - min(sample(sweeps, 1), sample(sweeps // 4, 4))) / 2


def our_cut(graph: Any, seconds: float, seed: int) -> tuple[float, float]:
    """A certified solve, then polish for the rest of the time. Returns the cut and the time."""

    def solve(polish: float) -> float:
        return sdpviz.solve(sdpviz.MaxCut(graph), seed=seed, polish_seconds=polish).value

    solving, _ = timed(lambda: solve(0), 1)
    return timed(lambda: solve(max(0.01, 0.97 * seconds - solving)), 1)[::-1]


def cut_rows(graphs: dict[str, Any], known: dict[str, Any]) -> Iterator[list[Any]]:
    shares = []
    for name, graph in graphs.items():
        best = float(known[name]["best_known_cut"])
        peer = statistics.mean(annealed_cut(graph, 1, seed) for seed in SEEDS)
        ours, seconds = np.mean([our_cut(graph, 1, seed) for seed in SEEDS], axis=0).tolist()
        shares.append([peer / best, ours / best])
        yield [name, f"{best:,.0f}", *(f"{1 - share:.3%}" for share in shares[-1]), seconds]
    yield ["geometric mean", "", *(f"{1 - m:.3%}" for m in np.exp(np.log(shares).mean(axis=0))), ""]


def main() -> None:
    known = {row["name"]: row for row in reference("gset/reference.csv")}
    graphs = {name: sdpviz.read_graph(DATA / "gset" / f"{name}.txt") for name in GRAPHS}
    sdpviz.solve(sdpviz.MaxCut(graphs["G11"]))
    header = ["graph", "pymanopt s", "ours s", "certified s", "speed-up", "certified speed-up"]
    print_table("Max-cut relaxation to 1e-6", header, relaxation_rows(graphs, known))
    header = ["graph", "best known", "dwave-samplers short by", "ours short by", "our seconds"]
    print_table("Cuts in one second", header, cut_rows(graphs, known))


if __name__ == "__main__":
    main()
