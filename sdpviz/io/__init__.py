"""Reading and writing files."""

from sdpviz.io.graphs import read_graph

__all__ = ["read_graph"]
