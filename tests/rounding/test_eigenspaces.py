import numpy as np
import pytest

import sdpviz
from sdpviz.generators.graphs import ErdosRenyi
from sdpviz.linalg.cost import Cost
from sdpviz.rounding.eigenspaces import best_over_eigenspaces
from sdpviz.rounding.hyperplanes import energies


def test_the_leading_eigenvector_is_found_under_noise_that_hides_it_from_hyperplanes():
    rng = np.random.default_rng(0)
    signs = rng.choice([-1.0, 1.0], 400)
    factor = np.column_stack([0.6 * rng.standard_normal((400, 20)), signs])
    factor = factor @ np.linalg.qr(rng.standard_normal((21, 21)))[0]
    cost = Cost(-np.outer(signs, signs))
    cuts = best_over_eigenspaces(cost, factor, rng).astype(float)
    assert abs(cuts[:, 0] @ signs) == 400
    assert np.all(np.diff(energies(cost, cuts)) >= 0)
    assert np.abs(signs @ np.sign(factor @ rng.standard_normal((21, 210)))).max() < 380


@pytest.mark.parametrize("rank", [1, None])
def test_a_problem_can_round_this_way(rank):
    problem = sdpviz.MaxCut(ErdosRenyi(nodes=80).generate())
    twin = problem.with_rounding("eigenspaces")
    usual, result = (sdpviz.solve(p, "admm-matrix", rank=rank) for p in (problem, twin))
    assert problem.rounding == "hyperplanes"
    assert result.objective == usual.objective
    assert 0.878 * result.objective <= result.plain_value <= result.value
    assert result.value == problem.graph.cut(result.answer.assignment)


def test_an_unknown_rounding_is_refused():
    with pytest.raises(sdpviz.InputError, match="hyperplanes, eigenspaces"):
        sdpviz.MaxCut(np.ones((2, 2))).with_rounding("nearest")
