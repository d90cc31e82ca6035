"""What the writers of text formats share."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sdpviz.graph import Graph

_BLOCK = 2**16


def is_weighted(graph: Graph) -> bool:
    return bool(np.any(graph.weights != 1))


def spelled(weight: float) -> str:
    """The shortest text that reads back as ``weight``."""
    return repr(weight).removesuffix(".0")


def listed_edges(graph: Graph, first: int = 0) -> Iterator[tuple[int, int, str]]:
    """Each edge's ends, numbered from ``first``, and its weight as text."""
    for start in range(0, graph.edges, _BLOCK):
        block = slice(start, start + _BLOCK)
        ends = ((side[block] + first).tolist() for side in (graph.tails, graph.heads))
        yield from zip(*ends, map(spelled, graph.weights[block].tolist()), strict=True)


def plain_attributes(graph: Graph) -> dict[str, tuple[type, list[Any]]]:
    """Each attribute's type (bool, int, float or str) and values, None where a node has none."""
    columns: dict[str, tuple[type, list[Any]]] = {}
    for key, given in graph.attributes.items():
        values = [value.item() if isinstance(value, np.generic) else value for value in given]
        kinds = {type(value) for value in values if value is not None}
        kind = next(
            (k for k in (bool, int) if kinds == {k}), float if kinds <= {int, float} else str
        )
        columns[str(key)] = kind, [None if value is None else kind(value) for value in values]
    return columns
