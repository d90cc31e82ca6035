"""Reading a graph."""

import os

import numpy as np

from sdpviz.graph import Graph, Numbered, Repeats, from_edges
from sdpviz.io.source import Source, open_source


def read_graph(
    file: "str | os.PathLike[str] | Source", *, format: str | None = None, repeats: Repeats = "auto"
) -> Graph:
    """Read a Gset file."""
    source = open_source(file)
    try:
        numbers = np.array(source.text().split(), float)
        rows = numbers[2:].reshape(int(numbers[1]), 3)
    except (ValueError, IndexError):
        raise source.error("not a Gset file") from None
    ends = rows[:, :2].astype(np.int32) - 1
    return from_edges(Numbered(int(numbers[0])), *ends.T, rows[:, 2], repeats=repeats)
