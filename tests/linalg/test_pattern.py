import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import nnls

from sdpviz.linalg.pattern import FullPattern, SparsePattern
from sdpviz.manifolds import factor_sets

SIZE, RIDGE = 12, 2.0


@pytest.fixture(params=[("sparse", 1), ("sparse", 4), ("sparse", 15), ("full", 4)])
def case(request):
    """A pattern with an empty and a long row, a factor, each row's Hessian, a pull and a start."""
    kind, rank = request.param
    rng = np.random.default_rng(0)
    mask = rng.random((SIZE, SIZE)) < 0.12
    mask[1] = True
    mask = mask | mask.T
    mask[0] = mask[:, 0] = False
    pattern = SparsePattern(sp.csr_array(mask))
    if kind == "full":
        pattern, mask = FullPattern(), np.ones_like(mask)
    factor, pull, start = rng.standard_normal((3, SIZE, rank))
    factor /= 2
    hessians = np.array([RIDGE * np.eye(rank) + factor[row].T @ factor[row] for row in mask])
    assert pattern.norm(factor, pull) == pytest.approx(np.linalg.norm(mask * (factor @ pull.T)))
    return pattern, factor, hessians, 3 * pull, np.abs(start)


def test_solves_each_rows_system(case):
    pattern, factor, hessians, pull, _ = case
    solution = pattern.solve(factor, RIDGE, pull)
    assert np.allclose(np.einsum("iab,ib->ia", hessians, solution), pull)
    assert np.allclose(pattern.gram_times(factor, solution) + RIDGE * solution, pull)
    assert pattern.gram_bound(factor) + RIDGE >= np.linalg.eigvalsh(hessians).max() - 1e-12


@pytest.mark.parametrize(
    "factor_set", [factor_sets.nonnegative, factor_sets.projected(lambda y: y.clip(0))]
)
def test_the_generalized_projection_is_nonnegative_least_squares(case, factor_set):
    pattern, factor, hessians, pull, start = case
    expected = []
    for hessian, force, point in zip(hessians, pull, start, strict=True):
        root = np.linalg.cholesky(hessian)
        expected.append(nnls(root.T, np.linalg.solve(root, force + hessian @ point))[0])
    found = factor_set(pattern, factor, RIDGE, pull, start)
    assert found.min() == 0
    assert np.linalg.norm(found - expected) < 0.02 * np.linalg.norm(found - start)
