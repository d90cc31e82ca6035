"""``sdpviz solve``: one file, one solver, one result."""

import argparse

from sdpviz.cli import common
from sdpviz.errors import InputError

KINDS = ("maxcut", "community", "partition", "bqp", "qubo", "sdp", "rotations", "factorize")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE")
    add("--problem", choices=KINDS, help="Default maxcut, or what the file's format says.")
    common.add_run_arguments(parser)
    add("--format", metavar="NAME", help="The file's format. Detected if unset.")
    add("--repeats", choices=("auto", "sum"), default="auto", help="sum adds all repeated edges.")
    add("--parts", type=int, metavar="K", help="partition: the number of parts. Default 2.")
    add("--no-pad", action="store_true", help="partition: add no nodes where K does not divide n.")
    add("--linear", metavar="FILE", help="bqp: the linear term.")
    add("--order", type=int, choices=(1, 2), help="maxcut, bqp, qubo: the relaxation's order.")
    add("--model", metavar="NAME", help="community, factorize: which variant.")
    add("--initial", metavar="FILE", help="Start from the factor of this saved run.")
    add("--out", metavar="FILE", help="Save the run, with its history, to this file.")


def run(arguments: argparse.Namespace) -> int:
    settings, options = common.run_options(arguments)
    if arguments.out:
        common.check_writable(arguments.out)

    import sdpviz
    from sdpviz.history import SNAPSHOT_BYTES
    from sdpviz.io.problems import Request, load_problem
    from sdpviz.io.source import open_source
    from sdpviz.run import Run

    common.announce_compilation()
    request = Request(
        format=arguments.format,
        repeats=arguments.repeats,
        parts=arguments.parts,
        pad=not arguments.no_pad,
        linear=open_source(arguments.linear) if arguments.linear else None,
        order=arguments.order,
        rank=settings.rank,
        model=arguments.model,
        solver=arguments.solver,
    )
    problem = load_problem(arguments.file, arguments.problem, request)
    if arguments.parts is not None and problem.kind != "partition":
        raise InputError("--parts needs --problem partition")
    initial = sdpviz.load_run(arguments.initial) if arguments.initial else None
    kept = SNAPSHOT_BYTES if arguments.out else 0
    result, status = common.watch(
        Run(problem, arguments.solver, settings, options, initial=initial, snapshot_bytes=kept)
    )
    try:
        if arguments.out:
            sdpviz.save_run(result, arguments.out)
    finally:
        common.report(result, arguments.json)
    return status
