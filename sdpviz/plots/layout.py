"""Where to draw a graph's nodes."""

import numpy as np
from scipy.sparse.csgraph import shortest_path

from sdpviz.arrays import Array
from sdpviz.graph import Graph

_PIVOTS, _ROUNDS = 30, 60
_MOST_FOR_FORCES = 1200


def given_positions(graph: Graph) -> Array | None:
    """From the attributes "x" and "y", where every node has both."""
    try:
        positions = np.array([graph.attributes["x"], graph.attributes["y"]], float).T
    except (KeyError, TypeError, ValueError):
        return None
    return positions if np.isfinite(positions).all() and np.ptp(positions, axis=0).any() else None


def positions(graph: Graph) -> Array:
    """In the square from -1 to 1: the graph's own, or pivot scaling relaxed by springs."""
    points = given_positions(graph)
    if points is None:
        points = _pivot_scaling(graph)
        if graph.nodes <= _MOST_FOR_FORCES:
            points = _springs(graph, _centred(points))
    return _centred(points).astype(np.float32)


def _centred(points: Array) -> Array:
    points = points - (points.max(axis=0) + points.min(axis=0)) / 2
    return points / (np.abs(points).max() or 1)


def _pivot_scaling(graph: Graph) -> Array:
    """Brandes and Pich: classical scaling on the distances to a few nodes."""
    rng = np.random.default_rng(0)
    jitter = rng.standard_normal((graph.nodes, 2))
    if graph.nodes < 3:
        return jitter
    pivots = rng.permutation(graph.nodes)[:_PIVOTS]
    hops = shortest_path(abs(graph.adjacency), unweighted=True, indices=pivots).T
    squares = np.minimum(hops, hops[np.isfinite(hops)].max() + 1) ** 2
    squares -= squares.mean(axis=0) + squares.mean(axis=1, keepdims=True) - squares.mean()
    axes = np.linalg.eigh(squares.T @ squares)[1][:, -2:]
    return _centred(squares @ axes) + 0.004 * jitter


def _springs(graph: Graph, points: Array) -> Array:
    """Fruchterman and Reingold's forces, with a pull to the centre that holds loose parts in.

    networkx's version takes seconds from 500 nodes on, and a page waits for this.
    """
    z = (points[:, 0] + 1j * points[:, 1]).astype(np.complex64)
    spacing = 1.6 / graph.nodes**0.5
    for reach in np.linspace(0.12, 0.005, _ROUNDS):
        dx, dy = z.real[:, None] - z.real, z.imag[:, None] - z.imag
        push = np.float32(spacing**2) / (dx * dx + dy * dy + np.float32(1e-6))
        force = (push.sum(axis=1) - 1.0) * z - (push @ z.real + 1j * (push @ z.imag))
        pull = z[graph.heads] - z[graph.tails]
        pull *= np.abs(pull) / spacing
        np.add.at(force, graph.tails, pull)
        np.add.at(force, graph.heads, -pull)
        z += force * np.minimum(1, reach / (np.abs(force) + 1e-12))
    return np.c_[z.real, z.imag]
