"""Options with several values each."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from sdpviz.errors import InputError
from sdpviz.options import Option

MOST_RUNS = 200_000


def check_count(runs: int) -> None:
    if runs > MOST_RUNS:
        raise InputError(f"a sweep takes at most {MOST_RUNS:,} runs, not {runs:,}")


def parse_values(assignments: Iterable[str]) -> dict[str, list[str]]:
    """From texts such as "omega=1,1.5". A name that comes twice gathers its values."""
    found: dict[str, list[str]] = {}
    for text in assignments:
        name, equals, values = text.partition("=")
        if not (name.strip() and equals):
            raise InputError(f"expected NAME=VALUE or NAME=VALUE,VALUE,…, not {text[:40]!r}")
        found.setdefault(name.strip().replace("-", "_"), []).extend(
            value.strip() for value in values.split(",")
        )
    return found


def variants(
    declared: Mapping[str, Option], given: Mapping[str, Any]
) -> list[tuple[str, dict[str, Any]]]:
    """Each combination of the given values of the declared options, checked, with a label.

    The label names the options that have more than one value.
    """
    axes = {}
    for name, values in given.items():
        if name in declared:
            listed = (
                values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
            )
            axes[name] = list(dict.fromkeys(declared[name].check(name, v) for v in listed))
    check_count(math.prod(map(len, axes.values())))
    combinations = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    varied = [name for name, values in axes.items() if len(values) > 1]
    return [
        (" ".join(f"{name}={_shown(chosen[name])}" for name in varied), chosen)
        for chosen in combinations
    ]


def _shown(value: Any) -> str:
    return "auto" if value is None else str(value).removesuffix(".0")
