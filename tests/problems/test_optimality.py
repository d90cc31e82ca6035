import numpy as np

import sdpviz


def test_a_large_constant_makes_no_answer_look_globally_optimal():
    problem = sdpviz.Bqp(np.random.default_rng(0).standard_normal((30, 30)), constant=1e9)
    result = sdpviz.solve(problem, polish_seconds=0)
    assert result.value - result.bound > 10
    assert "globally optimal" not in result.verdict
