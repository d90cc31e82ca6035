import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.optimize import minimize

from sdpviz.manifolds.balanced import Balanced


def assert_on_variety(point):
    assert np.linalg.norm(point, axis=1) == pytest.approx(1, abs=1e-13)
    assert point.mean(axis=0) == pytest.approx(0, abs=1e-13)


def tangent_basis(point):
    size, rank = point.shape
    lengths = (np.eye(size)[:, :, None] * point).reshape(size, -1)
    return null_space(np.vstack([lengths, np.tile(np.eye(rank), size)]))


@pytest.mark.parametrize("weighted", [False, True])
def test_split_gives_the_gradient_in_the_weighted_metric(weighted):
    rng, manifold = np.random.default_rng(0), Balanced(9)
    point, vector = manifold.random_point(4, rng), rng.standard_normal((9, 4))
    weights = rng.uniform(0.1, 3, 9) if weighted else np.ones(9)
    basis = tangent_basis(point)
    metric = basis.T @ (basis / np.repeat(weights, 4)[:, None])
    along, tangent = manifold.split(point, vector, weights if weighted else None)
    assert tangent.ravel() == pytest.approx(
        basis @ np.linalg.solve(metric, basis.T @ vector.ravel())
    )
    shift = vector - tangent / weights[:, None] - along[:, None] * point
    assert np.ptp(shift, axis=0) == pytest.approx(0, abs=1e-12)


def test_nearest_point_is_seen_from_the_geometric_median():
    rows = np.random.default_rng(1).standard_normal((20, 3)) + np.array([5, 0, -2])
    median = minimize(lambda b: np.linalg.norm(rows - b, axis=1).sum(), rows.mean(axis=0)).x
    point = Balanced(20).nearest(rows)
    assert_on_variety(point)
    lengths = np.linalg.norm(rows - median, axis=1, keepdims=True)
    assert point == pytest.approx((rows - median) / lengths, abs=1e-5)


def test_retraction_agrees_with_the_tangent_to_first_order():
    rng, manifold = np.random.default_rng(2), Balanced(15)
    point = manifold.random_point(3, rng)
    tangent = manifold.project(point, rng.standard_normal((15, 3)))
    coarse, fine = (
        np.linalg.norm(manifold.retract(point, t * tangent) - point - t * tangent)
        for t in (1e-2, 1e-3)
    )
    assert coarse / fine == pytest.approx(100, rel=0.05)


def test_median_on_a_row_gives_no_point():
    obtuse = np.array([[0.0, 0.1], [1, 0], [-1, 0]])
    assert Balanced(3).from_median(obtuse) is None
    assert_on_variety(Balanced(3).nearest(obtuse))


@pytest.mark.parametrize("size", [2, 3, 4, 7])
def test_degenerate_rows_still_reach_the_variety(size):
    line = np.outer(np.arange(size), [1.0, 2.0])
    for rows in (np.zeros((size, 2)), np.ones((size, 3)), line, 1e140 * line):
        assert_on_variety(Balanced(size).nearest(rows))


def test_rank_one_splits_at_the_median():
    assert Balanced(4).nearest(np.array([[3.0], [9], [1], [7]])).ravel().tolist() == [-1, 1, -1, 1]
