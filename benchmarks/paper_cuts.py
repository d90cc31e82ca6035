"""Cuts before any polish, against Table 1 of Sun's paper. ``--full`` takes all of its graphs."""

import sys
from collections.abc import Iterator
from statistics import mean
from typing import Any

import sdpviz
from benchmarks.common import DATA, print_table, reference

METHODS = {"V": ("admm-vector", 1), "MR1": ("admm-matrix", 1), "MRR": ("admm-matrix", None)}
ONE_OF_EACH_FAMILY = {f"G{k}" for k in (1, 6, 11, 14, 18, 22, 27, 32, 35, 39, 43, 48, 51)}


def main(full: bool = False) -> None:
    graphs = [row for row in reference("gset/reference.csv") if row["paper_v"]]
    shares: dict[str, list[float]] = {method: [] for method in METHODS}

    def rows() -> Iterator[list[Any]]:
        for row in graphs if full else (g for g in graphs if g["name"] in ONE_OF_EACH_FAMILY):
            graph = sdpviz.read_graph(DATA / "gset" / f"{row['name']}.txt")
            problem, cells = sdpviz.MaxCut(graph).with_rounding("eigenspaces"), [row["name"]]
            for method, (solver, rank) in METHODS.items():
                cut = sdpviz.solve(problem, solver, rank=rank, polish_seconds=0).plain_value
                printed = int(row[f"paper_{method.lower()}"])
                shares[method].append(cut / printed)
                cells += [f"{cut:,.0f}", f"{printed:,}"]
            yield [*cells, f"{int(row['best_known_cut']):,}"]

    header = ["Graph", *(name for m in METHODS for name in (m, "paper")), "Best known"]
    print_table("Cuts before polish", header, rows())
    print_table(
        "Against the paper",
        ["Method", "Matches or beats it", "Mean ratio", "Lowest ratio"],
        (
            [method, f"{sum(s >= 1 for s in found)} of {len(found)}", mean(found), min(found)]
            for method, found in shares.items()
        ),
    )


if __name__ == "__main__":
    main("--full" in sys.argv)
