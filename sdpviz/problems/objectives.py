"""Smooth functions f(Z) of a square matrix, with gradients that never need n × n numbers.

A gradient is held by its *coordinates* W: an array on which ∇f depends linearly.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from sdpviz.arrays import Array
from sdpviz.linalg.cost import Cost
from sdpviz.linalg.pattern import FullPattern, Pattern, SparsePattern, sample, with_values


class Objective(ABC):
    pattern: Pattern
    """Ω, the positions at which Z is kept."""
    smoothness: float
    """The Lipschitz constant of ∇f."""

    @abstractmethod
    def value(self, factor: Array) -> float:
        """f at Z = factor·factorᵀ."""

    @abstractmethod
    def gradient(self, x: Array, y: Array, lift: Array, less: Array | float) -> Array:
        """The coordinates of ∇f at Z = XYᵀ + Diag(lift) - (the matrix with coordinates less)."""

    @abstractmethod
    def times(self, w: Array, factor: Array, *, transposed: bool = False) -> Array:
        """The matrix with coordinates ``w``, or its transpose, times ``factor``."""

    @abstractmethod
    def diagonal(self, w: Array) -> Array:
        """The diagonal of the matrix with coordinates ``w``."""

    def norm(self, w: Array) -> float:
        """The Frobenius norm of the matrix with coordinates ``w``."""
        return float(np.linalg.norm(w))

    def slope(self, factor: Array) -> Array:
        """The gradient of f(VVᵀ) in V."""
        w = self.gradient(factor, factor, np.zeros(len(factor)), 0.0)
        return self.times(w, factor) + self.times(w, factor, transposed=True)


class Quadratic(Objective):
    """An objective whose (Z, X) step has a closed form, so that it need not be linearized."""

    @abstractmethod
    def next_gradient(self, y: Array, centre: Array, w: Array, rho: float, tau: float) -> Array:
        """The coordinates of G = ∇f(Z), where X = centre - GY/(ρτ), Z = XYᵀ - (G - G₀)/ρ and
        ``w`` holds G₀."""


class Linear(Objective):
    """⟨C, Z⟩. The gradient is C itself, so its one coordinate is 1.

    Off the diagonal Z then always equals XYᵀ, so Ω only has to hold the diagonal.
    """

    smoothness = 0.0

    def __init__(self, cost: Cost, pattern: Pattern) -> None:
        self.cost, self.pattern, self._diagonal = cost, pattern, cost.diagonal()

    def value(self, factor: Array) -> float:
        return float(np.vdot(factor, self.cost @ factor))

    def gradient(self, x: Array, y: Array, lift: Array, less: Array | float) -> Array:
        return np.ones(1)

    def times(self, w: Array, factor: Array, *, transposed: bool = False) -> Array:
        return w * (self.cost @ factor)

    def diagonal(self, w: Array) -> Array:
        return w * self._diagonal

    def norm(self, w: Array) -> float:
        """An upper bound, as a low-rank term has no cheap norm."""
        return float(abs(w[0]) * np.linalg.norm(self.cost.row_sums))


class Entrywise(Objective):
    """Any smooth function of the entries that ``positions`` stores, in the order of its data."""

    pattern: SparsePattern

    def __init__(
        self,
        positions: sp.csr_array,
        function: Callable[[Array], float],
        derivative: Callable[[Array], Array],
        smoothness: float,
    ) -> None:
        self.pattern, self.smoothness = SparsePattern(positions), smoothness
        self._function, self._derivative = function, derivative

    def value(self, factor: Array) -> float:
        return float(self._function(sample(self.pattern.positions, factor, factor)))

    def gradient(self, x: Array, y: Array, lift: Array, less: Array | float) -> Array:
        z = sample(self.pattern.positions, x, y)
        z -= less
        rows, places = self.pattern.diagonal
        z[places] += lift[rows]
        return self._derivative(z)

    def times(self, w: Array, factor: Array, *, transposed: bool = False) -> Array:
        matrix = with_values(self.pattern.positions, w)
        return (matrix.T if transposed else matrix) @ factor

    def diagonal(self, w: Array) -> Array:
        rows, places = self.pattern.diagonal
        return np.bincount(rows, w[places], self.pattern.positions.shape[0])


class Squares(Entrywise, Quadratic):
    """Σ (Zᵢⱼ - Cᵢⱼ)² over the entries that the symmetric ``observed`` stores."""

    def __init__(self, observed: sp.csr_array) -> None:
        self._targets = targets = observed.data
        super().__init__(
            observed, lambda z: np.linalg.norm(z - targets) ** 2, lambda z: 2 * (z - targets), 2.0
        )

    def next_gradient(self, y: Array, centre: Array, w: Array, rho: float, tau: float) -> Array:
        """G = κ(XYᵀ - T) with T = C - G₀/ρ, which leaves one r × r system for each row of X."""
        kappa = 2 * rho / (rho + 2)
        targets = w / -rho
        targets += self._targets
        ridge = rho * tau / kappa
        x = self.pattern.solve(y, ridge, ridge * centre + self.times(targets, y))
        errors = sample(self.pattern.positions, x, y)
        errors -= targets
        errors *= kappa
        return errors


class Projective(Quadratic):
    """‖B - ZB‖², whose gradient WBᵀ has the coordinates W = 2(ZB - B).

    B is replaced by PΣ from its thin singular value decomposition, which leaves f as it is.
    """

    def __init__(self, data: Array) -> None:
        left, singular, _ = np.linalg.svd(data, full_matrices=False)
        self.data, self.squares = left * singular, singular**2
        self.pattern, self.smoothness = FullPattern(), 2 * float(self.squares[0])

    def value(self, factor: Array) -> float:
        return float(np.linalg.norm(self.data - factor @ (factor.T @ self.data)) ** 2)

    def gradient(self, x: Array, y: Array, lift: Array, less: Array | float) -> Array:
        return 2 * (x @ (y.T @ self.data) + (lift[:, None] - 1) * self.data - less * self.squares)

    def times(self, w: Array, factor: Array, *, transposed: bool = False) -> Array:
        return self.data @ (w.T @ factor) if transposed else w @ (self.data.T @ factor)

    def diagonal(self, w: Array) -> Array:
        return np.einsum("ij,ij->i", w, self.data)

    def norm(self, w: Array) -> float:
        return float(np.linalg.norm(w * np.sqrt(self.squares)))

    def next_gradient(self, y: Array, centre: Array, w: Array, rho: float, tau: float) -> Array:
        """W·(½I + Σ²/ρ + MMᵀ/(ρτ)) = centre·Mᵀ - B + W₀Σ²/ρ with M = BᵀY, solved by Woodbury."""
        m = self.data.T @ y
        diagonal = 0.5 + self.squares / rho
        right = (centre @ m.T - self.data + w * (self.squares / rho)) / diagonal
        scaled = m / diagonal[:, None]
        core = rho * tau * np.eye(y.shape[1]) + m.T @ scaled
        return right - (right @ m) @ np.linalg.solve(core, scaled.T)
