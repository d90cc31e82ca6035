"""What every benchmark shares: the data, one thread, repeats, peak memory and a printed table."""

import csv
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("SDPVIZ_DATA", ROOT.parent / "shared" / "data"))
THREAD_VARIABLES = ("SDPVIZ_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def threads(count: int) -> dict[str, str]:
    """The environment that holds us and every peer to ``count`` threads."""
    return dict.fromkeys(THREAD_VARIABLES, str(count))


def reference(path: str) -> list[dict[str, str]]:
    with open(DATA / path, newline="") as file:
        return list(csv.DictReader(file))


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The median wall time of ``work``, and its last result. Warm it up first."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        outcome = work()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), outcome


def in_process(code: str, thread_count: int = 1) -> dict[str, Any]:
    """Run ``code`` in a new Python. Returns its dict ``report``, with its peak "megabytes"."""
    ending = (
        "\nimport json, re\n"
        "peak = re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1]\n"
        "print(json.dumps({**report, 'megabytes': int(peak) * 1024 / 1e6}))"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", code + ending], env=os.environ | threads(thread_count), cwd=ROOT
    )
    return json.loads(printed.splitlines()[-1])


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """As Markdown, each row as soon as it is known."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        cells = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
