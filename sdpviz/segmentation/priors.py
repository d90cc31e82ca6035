"""What a box or strokes suggest about the pixels that they leave undecided."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import dijkstra

from sdpviz.arrays import Array
from sdpviz.segmentation.grid import Grid, means

_PRIOR, _CORRECTION = 2.0, 6.0
"""The evidence, for each pixel, in being joined without an edge to a decided one, and to a stroke
that corrects a box."""


class Prior(NamedTuple):
    evidence: Array
    """For each pixel of a node, in favour of the object."""
    promise: Array
    """How much each node looks like the object, from 0 to 1, before any turn."""


class Paths:
    """Geodesic distances: the colour change along the smoothest path between superpixels."""

    def __init__(self, grid: Grid, superpixels: Array, cells: Array) -> None:
        self._superpixels, self._cells = superpixels, cells
        colours = means(superpixels, grid.lab)
        pairs = grid.links(superpixels, len(colours)).tocoo()
        steps = np.linalg.norm(colours[pairs.row] - colours[pairs.col], axis=1)
        # Small steps are shading and noise, which should not add up along a path.
        lengths = (steps - np.quantile(steps, 0.4) if steps.size else steps).clip(0)
        self._graph = sp.csr_array((lengths + 0.01 * steps + 1e-6, pairs.coords), pairs.shape)

    def from_pixels(self, seeds: Array) -> Array:
        """To each node, from the nearest of ``seeds``. Infinite if there are none."""
        if not seeds.any():
            return np.full(self._cells.max() + 1, np.inf)
        found = dijkstra(self._graph, indices=np.unique(self._superpixels[seeds]), min_only=True)
        return means(self._cells, found[self._superpixels][..., None])[:, 0]


def from_strokes(to_background: Array, to_object: Array) -> Prior:
    lean = (to_background - to_object) / (to_background + to_object + 1e-9)
    return Prior(_PRIOR * lean, (1 + lean) / 2)


def from_box(distances: list[Array], surprise: Array, places: Array) -> Prior:
    """An object is unlike the background, cut off from it by edges, and central in its box.

    ``distances`` are from all background, from object strokes and from background strokes.
    ``surprise`` is -log p under the background's colours, and ``places`` span the box, 0 to 1.
    """
    reach = np.quantile(distances[0], 0.75) / 2 + 1e-9
    outside, on_object, off_object = ((1 - found / reach).clip(0) for found in distances)
    correction = on_object * (1 - outside) - off_object * (1 - on_object)
    central = _ranks(-np.linalg.norm(places - 0.5, axis=1))
    promise = _ranks(surprise) + _ranks(distances[0]) + 0.7 * central + correction
    return Prior(_CORRECTION * correction - _PRIOR * outside, _ranks(promise))


def _ranks(values: Array) -> Array:
    """Each value's place in order, from just above 0 to 1."""
    return (1 + np.argsort(np.argsort(values, kind="stable"))) / len(values)
