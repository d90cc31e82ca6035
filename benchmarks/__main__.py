"""Runs the named benchmarks, or all of them, each in its own process and on one thread."""

import argparse
import os
import platform
import subprocess
import sys
from pathlib import Path

from benchmarks.common import DATA, ROOT, threads

TOPICS = sorted(
    path.stem
    for path in Path(__file__).parent.glob("[a-z]*.py")
    if 'if __name__ == "__main__"' in path.read_text("utf-8")
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    parser.add_argument("--full", action="store_true", help="include the largest sizes")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(TOPICS):
        parser.error(f"unknown topic {unknown.pop()}")
    if not DATA.is_dir():
        parser.error("set SDPVIZ_DATA to the folder of benchmark files: see docs/benchmarks.md")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    failed = []
    for topic in arguments.topics or TOPICS:
        command = [sys.executable, "-m", f"benchmarks.{topic}", *["--full"] * arguments.full]
        if subprocess.run(command, cwd=ROOT, env=os.environ | threads(1)).returncode:
            failed.append(topic)
    if failed:
        print(f"\nFailed: {', '.join(failed)}")
    return bool(failed)


if __name__ == "__main__":
    raise SystemExit(main())
