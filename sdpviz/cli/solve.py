"""``sdpviz solve``: one file, one solver, one result."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from sdpviz.cli import common
from sdpviz.cli.export import exporter
from sdpviz.errors import InputError

if TYPE_CHECKING:
    from sdpviz.io.problems import Request

KINDS = ("maxcut", "community", "partition", "bqp", "qubo", "sdp", "rotations", "factorize")
_FLAG_KINDS = {
    "parts": ("partition",),
    "linear": ("bqp", "qubo"),
    "order": ("maxcut", "bqp", "qubo"),
    "model": ("community", "factorize"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_reading_arguments(parser)
    common.add_run_arguments(parser)
    parser.add_argument("--initial", metavar="FILE", help="Start from this saved run's factor.")
    parser.add_argument("--out", metavar="FILE", help="Save the run, with its history.")
    parser.add_argument(
        "--export", metavar="FILE", help="Write a .csv, .graphml, .npy, .g2o, .dat-s or .html."
    )


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--problem", choices=KINDS, help="Default maxcut, or what the file's format says.")
    add("--format", metavar="NAME", help="The file's format. Detected if unset.")
    add("--repeats", choices=("auto", "sum"), default="auto", help="sum adds all repeated edges.")
    add("--parts", type=int, metavar="K", help="partition: the number of parts. Default 2.")
    add("--no-pad", action="store_true", help="partition: add no nodes where K does not divide n.")
    add("--linear", metavar="FILE", help="bqp, qubo: the linear term.")
    add("--order", type=int, choices=(1, 2), help="maxcut, bqp, qubo: the relaxation's order.")
    add("--rounding", metavar="NAME", help="hyperplanes, the default, or eigenspaces.")
    add("--model", metavar="NAME", help="community, factorize: which variant.")


def request_from(arguments: argparse.Namespace, usual: str = "maxcut") -> "Request":
    """From the flags of :func:`add_reading_arguments`. ``usual`` is the default problem."""
    from sdpviz.io.problems import Request
    from sdpviz.io.source import open_source

    kind = arguments.problem or usual
    for flag, kinds in _FLAG_KINDS.items():
        value = getattr(arguments, flag)
        given = value is not None and (flag, value) != ("order", 1)
        if given and kind not in kinds:
            raise InputError(f"--{flag} needs --problem {' or '.join(kinds)}")
    return Request(
        format=arguments.format,
        repeats=arguments.repeats,
        parts=arguments.parts,
        pad=not arguments.no_pad,
        linear=open_source(arguments.linear) if arguments.linear else None,
        order=arguments.order,
        model=arguments.model,
        rounding=arguments.rounding,
    )


def run(arguments: argparse.Namespace) -> int:
    settings, options = common.run_options(arguments)
    for path in filter(None, (arguments.out, arguments.export)):
        common.check_writable(path, input=arguments.file, vector=arguments.linear)

    import sdpviz
    from sdpviz.history import SNAPSHOT_BYTES
    from sdpviz.io.problems import load_problem
    from sdpviz.run import Run

    common.announce_compilation()
    export = exporter(arguments.export) if arguments.export else None
    request = replace(request_from(arguments), rank=settings.rank, solver=arguments.solver)
    problem = load_problem(arguments.file, arguments.problem, request)
    initial = sdpviz.load_run(arguments.initial) if arguments.initial else None
    kept = SNAPSHOT_BYTES if arguments.out or export else 0
    result, status = common.watch(
        Run(problem, arguments.solver, settings, options, initial=initial, snapshot_bytes=kept)
    )
    try:
        if arguments.out:
            sdpviz.save_run(result, arguments.out)
        if export:
            export(result)
    finally:
        common.report(result, arguments.json)
    return status
