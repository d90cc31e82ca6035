"""What watching costs, and what starting costs."""

import statistics
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import sdpviz
from benchmarks.common import DATA, print_table, timed
from benchmarks.maxcut import GRAPHS
from sdpviz.samples import sample_graphs

IMPORTS = "import numpy, scipy.sparse, scipy.sparse.linalg, scipy.sparse.csgraph, numba"


def interleaved(*works: Callable[[], Any], repeats: int) -> list[float]:
    """Median times, taken in turn so that a drifting machine slows all alike."""
    rounds = [[timed(work, 1)[0] for work in works] for _ in range(repeats + 1)]
    return [statistics.median(column) for column in zip(*rounds[1:], strict=True)]


def history_ratio(name: str) -> float:
    problem = sdpviz.MaxCut(sdpviz.read_graph(DATA / "gset" / f"{name}.txt"))

    def watched() -> None:
        run = sdpviz.start(problem, polish_seconds=0)
        list(run)
        run.result()

    bare, kept = interleaved(lambda: sdpviz.solve(problem, polish_seconds=0), watched, repeats=5)
    return kept / bare


def main() -> None:
    ratios = [history_ratio(name) for name in GRAPHS]
    row = [*ratios, statistics.geometric_mean(ratios)]
    print_table("A run with history, over a bare solve", [*GRAPHS, "geometric mean"], [row])

    command = Path(sys.executable).with_name("sdpviz")
    commands = [
        [sys.executable, "-c", IMPORTS],
        [command, "solve", sample_graphs()["regular"].path],
        [command, "--help"],
    ]
    works = (partial(subprocess.run, c, check=True, capture_output=True) for c in commands)
    imports, solve, help = interleaved(*works, repeats=9)
    header = ["importing s", "sdpviz solve s", "ratio", "sdpviz --help s"]
    print_table("Start-up with cached kernels", header, [[imports, solve, solve / imports, help]])


if __name__ == "__main__":
    main()
