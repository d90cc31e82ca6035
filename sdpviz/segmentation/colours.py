"""Colour models: k-means, and mixtures of Gaussians. The same pixels always give the same model."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.vq import vq

from sdpviz.arrays import Array

_SAMPLE = 6000
_GRAIN = 0.5
"""Added to every variance, in CIELAB units squared: about the step of an 8-bit channel."""


def squared_distances(points: Array, centres: Array) -> Array:
    points = points.astype(np.float64)
    squares = np.einsum("ij,ij->i", points, points)[:, None] + (centres**2).sum(axis=1)
    return (squares - 2 * points @ centres.T).clip(0)


def sample(points: Array, most: int = _SAMPLE) -> Array:
    if len(points) > most:
        points = points[np.random.default_rng(0).integers(len(points), size=most)]
    return points.astype(np.float64)


def cluster(points: Array, count: int, starts: int = 1) -> Array:
    """The centres of the best of ``starts`` runs of k-means++. Some repeat if colours are few."""
    points, rng = sample(points, _SAMPLE * starts // 2), np.random.default_rng(0)
    best, least = points[:0], np.inf
    for start in range(starts):
        centres = points[rng.integers(len(points), size=count)]
        for known in range(1, count):
            distances = vq(points, centres[:known], check_finite=False)[1]
            if distances.max() > 1e-3:
                # Every other start favours far points more, to find a small and distinct cluster.
                odds = distances ** (8 if start % 2 else 2)
                centres[known] = rng.choice(points, p=odds / odds.sum())
            else:
                centres[known] = centres[0]
        for _ in range(10):
            nearest, distances = vq(points, centres, check_finite=False)
            members = np.eye(count)[nearest]
            sizes = members.sum(axis=0)[:, None]
            centres = np.where(sizes > 0, members.T @ points / sizes.clip(1), centres)
        if (spread := distances @ distances) < least:
            best, least = centres, spread
    return best


def monomials(points: Array) -> Array:
    """1, the coordinates and their products. A Gaussian's logarithm is linear in these."""
    padded = np.column_stack([np.ones(len(points)), points])
    first, second = np.triu_indices(padded.shape[1])
    return padded[:, first] * padded[:, second]


@dataclass(frozen=True, eq=False)
class Mixture:
    """Gaussians with full covariances. Row c holds the coefficients of log(πc·pc)."""

    coefficients: Array

    @classmethod
    def fit(cls, points: Array, components: int, steps: int = 4) -> "Mixture":
        """By expectation-maximisation, from k-means."""
        points = sample(points)
        terms = monomials(points)
        shares = np.eye(components)[vq(points, cluster(points, components))[0]].T
        for _ in range(steps):
            mixture = cls._from_moments(shares @ terms / len(points), points.shape[1])
            logs = mixture.coefficients @ terms.T
            shares = np.exp((logs - logs.max(axis=0)).clip(-50))
            shares /= shares.sum(axis=0)
        return mixture

    @classmethod
    def _from_moments(cls, moments: Array, size: int) -> "Mixture":
        moments = moments[moments[:, 0] > 1e-9]
        first, second = np.triu_indices(size + 1)
        table = np.empty((len(moments), size + 1, size + 1))
        table[:, first, second] = table[:, second, first] = moments / moments[:, :1]
        table[:, 1:, 1:] += _GRAIN * np.eye(size)
        # With z = (1, x), zᵀ·table⁻¹·z is 1 plus the squared Mahalanobis distance of x.
        coefficients = -np.linalg.inv(table)[:, first, second] * np.where(first == second, 0.5, 1)
        coefficients[:, 0] += 0.5 + np.log(moments[:, 0]) - np.linalg.slogdet(table)[1] / 2
        return cls(coefficients - np.eye(len(first))[0] * size / 2 * np.log(2 * np.pi))

    def surprise(self, terms: Array) -> Array:
        """-log p at the points whose :func:`monomials` are ``terms``."""
        logs = (self.coefficients @ terms.T).astype(np.float32)
        top = logs.max(axis=0)
        return -top - np.log(np.exp((logs - top).clip(-50)).sum(axis=0))
