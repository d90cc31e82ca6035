"""Pictures of graphs, vectors and images, steady from one frame to the next."""

import base64
import io
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from sdpviz.arrays import Array
from sdpviz.graph import Graph
from sdpviz.plots import charts
from sdpviz.plots.layout import given_positions, positions
from sdpviz.plots.panel import PARTS, RED, Panel

MOST_NODES, MOST_EDGES, MOST_VECTORS = 5000, 5000, 1500
_BINS = 40


def spaced(count: int, most: int) -> Array:
    """The same sample of ``range(count)`` every time, in order."""
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


class SteadyParts:
    """Renumbers each frame's parts to agree with the last frame's, so colours never swap."""

    def __init__(self) -> None:
        self._last: Array | None = None

    def __call__(self, parts: Array) -> Array:
        from scipy.optimize import linear_sum_assignment

        parts = np.asarray(parts, np.int64)
        if self._last is not None:
            count = int(max(parts.max(), self._last.max())) + 1
            overlap = np.bincount(parts * count + self._last, minlength=count**2)
            parts = linear_sum_assignment(overlap.reshape(count, count), maximize=True)[1][parts]
        self._last = parts
        return parts


class SteadyAxes:
    """A factor's three main axes, turned by Procrustes' rotation to match the last frame."""

    def __init__(self) -> None:
        self._last: Array | None = None

    def __call__(self, factor: Array) -> Array:
        """One row for each of the factor's, with 2 columns up to rank 2 and else 3."""
        width = 2 if factor.shape[1] <= 2 else 3
        axes = np.linalg.eigh(factor.T @ factor)[1][:, ::-1][:, :width]
        points = np.pad(factor @ axes, ((0, 0), (0, width - axes.shape[1])))
        if self._last is not None:
            last = np.pad(self._last, ((0, 0), (0, 1)))[:, :width]
            left, _, right = np.linalg.svd(points.T @ last)
            points = points @ (left @ right)
        self._last = points
        return points


class VectorPicture:
    """A factor's rows on a circle or in a sphere."""

    def __init__(self, names: Sequence[Hashable]) -> None:
        self._count, self.shown = len(names), spaced(len(names), MOST_VECTORS)
        self._fixed = {"names": [str(names[i]) for i in self.shown]}
        self._axes = SteadyAxes()

    def panel(self, factor: Array, parts: Array, active: Array | None = None) -> Panel:
        rank = factor.shape[1]
        caption = "" if rank <= 3 else f"3 main axes of {rank}"
        help = "One unit vector for each node, coloured by its part. Drag to turn, scroll to zoom."
        rings = np.flatnonzero(np.isin(self.shown, [] if active is None else active))
        return self.of_points(self._axes(factor[self.shown]), parts, help, caption, active=rings)

    def of_points(self, points: Array, parts: Array, help: str, caption: str, **more: Any) -> Panel:
        """``points`` has a row for each of ``shown``."""
        if len(self.shown) < self._count:
            sample = f"{len(self.shown):,} of {self._count:,} nodes"
            caption = ", ".join(filter(None, [sample, caption]))
        data = {"points": points.astype(np.float32), "parts": parts[self.shown], **more}
        return Panel("vectors", "Vectors", help, "vectors", data, self._fixed, caption)


class GraphPicture:
    """A graph coloured by parts: as nodes and edges, or as its sorted adjacency matrix."""

    def __init__(self, graph: Graph, *, editable: bool = False) -> None:
        self.graph, self._editable = graph, editable
        sparse = graph.edges <= MOST_EDGES or graph.edges <= 3.5 * graph.nodes
        placed = sparse or given_positions(graph) is not None
        self.is_drawable = graph.nodes <= MOST_NODES and placed

    def panel(self, parts: Array, active: Array | None = None) -> Panel:
        """Whichever of the two pictures says more at this size."""
        return self.network(parts, active) if self.is_drawable else self.adjacency(parts)

    @cached_property
    def _network(self) -> dict[str, Any]:
        graph, edges = self.graph, spaced(self.graph.edges, MOST_EDGES)
        return {
            "positions": _placed(graph) if self._editable else positions(graph),
            "names": [str(name) for name in graph.names],
            "tails": graph.tails[edges],
            "heads": graph.heads[edges],
            "negative": graph.weights[edges] < 0,
            "editable": self._editable,
        }

    def network(self, parts: Array, active: Array | None = None) -> Panel:
        graph = self.graph
        cut = int(np.count_nonzero(parts[graph.tails] != parts[graph.heads]))
        caption = f"{cut:,} of {graph.edges:,} edges cut"
        if graph.edges > MOST_EDGES:
            caption += f"; {MOST_EDGES:,} drawn"
        help = "Nodes by part. Cut edges are red, and negative ones dashed. "
        help += "Scroll to zoom, drag to move, double-click to reset."
        if self._editable:
            caption = "click and drag to edit"
        data: dict[str, Any] = {"parts": parts, "active": [] if active is None else active}
        return Panel("graph", "Graph", help, "graph", data, self._network, caption)

    def adjacency(self, parts: Array, within: Array | None = None, row: int = 0) -> Panel:
        """Nodes are sorted by part, and inside a part by ``within`` or else by their order."""
        graph, size = self.graph, self.graph.nodes
        order = np.lexsort((np.arange(size) if within is None else within, parts))
        # Few enough cells that each holds several edges, or the blocks drown in noise.
        bins = size if size <= 200 else int(np.clip((graph.edges / 20) ** 0.5, 16, 4 * _BINS))
        cell = np.empty(size, np.int64)
        cell[order] = np.arange(size) * bins // size
        sums = np.bincount(cell[graph.tails] * bins + cell[graph.heads], graph.weights, bins**2)
        sums, counts = sums.reshape(bins, bins), np.bincount(cell)
        means = (sums + sums.T) / np.outer(counts, counts)
        top = float(np.quantile(np.abs(means[means != 0]), 0.95)) if means.any() else 1.0
        signed = bool((graph.weights < 0).any())
        clear = "rgba(140,140,140,0.06)"
        scale = [[0, RED], [0.5, clear], [1, "#6B4FBB"]] if signed else [[0, clear], [1, "#6B4FBB"]]
        pitch = size / bins
        heat: charts.Trace = {"type": "heatmap", "z": means.astype(np.float32), "colorscale": scale}
        heat |= {"zmin": -top if signed else 0, "zmax": top, "showscale": False}
        heat |= {"x0": pitch / 2, "dx": pitch, "y0": pitch / 2, "dy": pitch}
        heat["hovertemplate"] = "mean weight %{z:.3g}<extra></extra>"
        ends = np.r_[0, np.cumsum(np.bincount(parts))].tolist()
        blocks = [
            {"type": "rect", "x0": a, "x1": b, "y0": a, "y1": b}
            | {"line": {"color": PARTS[part % len(PARTS)], "width": 3}}
            for part, (a, b) in enumerate(pairwise(ends[:65]))
        ]
        cut = int(np.count_nonzero(parts[graph.tails] != parts[graph.heads]))
        plain: dict[str, Any] = {"showgrid": False, "zeroline": False, "constrain": "domain"}
        return charts.chart(
            "adjacency",
            "Adjacency",
            "The weight matrix with the nodes sorted by part; bolder is heavier. Each square "
            "frames one part, so everything outside the squares is cut.",
            [heat],
            row=row,
            caption=f"{cut:,} of {graph.edges:,} edges cut",
            shapes=blocks,
            xaxis=charts.axis("nodes, sorted by part", range=[0, size], **plain),
            yaxis=charts.axis("", range=[size, 0], scaleanchor="x", **plain),
        )


def _placed(graph: Graph) -> Array:
    """A drawing's nodes stay exactly where they were put."""
    return np.array([graph.attributes["x"], graph.attributes["y"]], np.float32).T


def image_address(pixels: Array, format: str = "PNG") -> str:
    """Grey, RGB or RGBA bytes as a data URL."""
    from PIL import Image

    encoded = io.BytesIO()
    Image.fromarray(pixels).save(encoded, format, compress_level=1, quality=88)
    return f"data:image/{format.lower()};base64,{base64.b64encode(encoded.getvalue()).decode()}"


def image(id: str, title: str, help: str, pixels: Array, **placement: Any) -> Panel:
    return Panel(id, title, help, "image", {"image": image_address(pixels)}, **placement)
