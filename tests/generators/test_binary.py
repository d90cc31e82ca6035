import numpy as np
import pytest

import sdpviz


def test_dense_coefficients_are_symmetric_and_standard_normal():
    problem = sdpviz.generate("bqp", q=120)
    quadratic = problem.quadratic.toarray()
    assert np.array_equal(quadratic, quadratic.T)
    assert quadratic.std() == pytest.approx(1, abs=0.03)
    assert problem.linear.std() == pytest.approx(1, abs=0.2)
    assert not np.array_equal(problem.linear, sdpviz.generate("bqp", q=120, seed=1).linear)


def test_sparse_terms_overlap_in_two_variables():
    pattern = np.zeros((11, 11), bool)
    for first in 0, 3, 6:
        pattern[first : first + 5, first : first + 5] = True
    problem = sdpviz.generate("sparse-bqp", q=5, t=3)
    assert np.array_equal(problem.quadratic.toarray() != 0, pattern)
