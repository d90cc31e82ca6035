"""The default model: k regions of any size, each of about one colour."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.cluster.vq import vq

from sdpviz.arrays import Array
from sdpviz.segmentation.colours import cluster, squared_distances

_BLURS = (0.0, 1.5, 4.0)
_OUTLINE = 3.0
"""What two neighbours in different regions cost, when guesses are compared."""
_MOST_EVIDENCE = 6.0
"""No pixel pays more than this, so that a stray one cannot outweigh its neighbours."""


class _Guess(NamedTuple):
    parts: Array
    centres: Array
    whiten: Array
    """Σ^(-1/2), where Σ is the covariance within the regions, made a little rounder."""
    length: float
    """Of the image's description by these regions, in nats for each pixel."""


def region_costs(features: Array, parts: int) -> tuple[Array, Array]:
    """What each pixel pays in each region, (f - μ)ᵀΣ⁻¹(f - μ)/2 above its least, and a guess.

    The regions' means μ come from k-means. Blurring lets a small region outweigh noise but erases
    fine detail, so several blurs are tried, and the one that describes the image best is kept.
    """
    guess = min((_guess(features, parts, blur) for blur in _BLURS), key=lambda found: found.length)
    points = features.reshape(-1, features.shape[2])
    costs = squared_distances(points @ guess.whiten, guess.centres @ guess.whiten) / 2
    costs = np.minimum(costs - costs.min(axis=1, keepdims=True), _MOST_EVIDENCE)
    costs[:, np.bincount(guess.parts.ravel(), minlength=parts) == 0] = _MOST_EVIDENCE
    return costs.reshape(*features.shape[:2], parts), guess.parts


def _guess(features: Array, count: int, blur: float) -> _Guess:
    points = features.reshape(-1, features.shape[2])
    blurred = ndimage.gaussian_filter(features, (blur, blur, 0), truncate=3).reshape(points.shape)
    nearest = vq(blurred, cluster(blurred, count, starts=4), check_finite=False)[0]
    totals = np.column_stack([np.bincount(nearest, column, count) for column in points.T])
    centres = totals / np.bincount(nearest, minlength=count).clip(1)[:, None]
    residuals = points - centres[nearest]
    variances, axes = np.linalg.eigh(residuals.T @ residuals / len(points))
    variances += 0.05 * variances[-1] + 1e-2
    parts = nearest.reshape(features.shape[:2]).astype(np.uint8)
    outline = sum(np.count_nonzero(np.diff(parts, axis=axis)) for axis in (0, 1))
    length = np.log(variances).sum() / 2 + _OUTLINE * outline / parts.size
    return _Guess(parts, centres, axes / np.sqrt(variances), length)
