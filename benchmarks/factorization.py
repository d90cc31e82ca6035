"""Planted rank-5 matrices at the sizes of Table 2 in Sun's paper. ``--full`` takes all twelve."""

import sys
from collections.abc import Iterator
from itertools import product
from typing import Any

from benchmarks.common import in_process, print_table

TABLE = list(product((1000, 3000, 5000, 8000), (0.1, 0.5, 0.8)))
QUICK = [(1000, 0.1), (1000, 0.5), (1000, 0.8), (3000, 0.1), (8000, 0.1)]
CODE = """
import sdpviz

problem = sdpviz.generate("nonnegative", nodes={}, observed={}).problem()
result = sdpviz.solve(problem)
report = result.to_dict(labels=False) | dict(entries=problem.observed.nnz)
"""


def rows(cases: list[tuple[int, float]]) -> Iterator[list[Any]]:
    for size, share in cases:
        report = in_process(CODE.format(size, share))
        errors = (f"{error:.1e}" for error in (report["value"], report["residues"]["withheld"]))
        yield [
            *(f"{size:,}", f"{share:.0%}", f"{report['entries']:,}", report["status"]),
            *(report["iterations"], *errors, report["seconds"], round(report["megabytes"])),
        ]


def main(full: bool = False) -> None:
    header = ["n", "Observed", "Entries", "Status", "Steps", "Error observed", "Error withheld"]
    cases = TABLE if full else QUICK
    print_table("Planted factorization", [*header, "Seconds", "Peak MB"], rows(cases))


if __name__ == "__main__":
    main("--full" in sys.argv)
