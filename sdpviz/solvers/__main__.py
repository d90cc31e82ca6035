"""Prints the manual's page of solvers and options, from their declarations."""

from sdpviz.options import Options
from sdpviz.settings import Settings
from sdpviz.solvers import SOLVERS, solver_class

_INTRO = """# Solvers and options

Give options as keywords in Python, with `--set name=value`, or in the app's sidebar.
`auto` picks the problem's default solver. `python -m sdpviz.solvers` prints this page."""


def _table(options: type[Options]) -> str:
    rows = [
        f"| `{name}` | {'auto' if o.default is None else o.default} | {o.allowed} "
        f"| {o.help.replace('|', '∣')} |"
        for name, o in options.declared().items()
    ]
    header = ["| Option | Default | Allowed | Meaning |", "|---|---|---|---|"]
    return "\n".join(header + rows) if rows else "It has no options."


def manual() -> str:
    parts = [_INTRO, "## Settings", "Every run has these.", _table(Settings)]
    for name in SOLVERS:
        solver = solver_class(name)
        limit = f"It stops after {solver.max_iterations:,} steps unless told otherwise."
        parts += [f"## `{name}`: {solver.title}", f"{solver.summary} {limit}", _table(solver)]
    return "\n\n".join(parts)


if __name__ == "__main__":
    print(manual())
