import numpy as np
import pytest

import sdpviz
from sdpviz.generators.planted import Planted


@pytest.mark.parametrize("options", [{"rank": 1}, {"rank": 4}, {"rank": 3, "nodes": 30}])
def test_the_solver_finds_the_planted_optimum(options):
    planted = Planted(**options)
    result = sdpviz.solve(sdpviz.MaxCut(planted.generate()), "rtr", tol=1e-10)
    assert result.objective == pytest.approx(planted.optimum, abs=1e-8)
    assert result.bound >= planted.optimum - 1e-12
    gram = planted.factor @ planted.factor.T
    assert np.linalg.matrix_rank(gram) == planted.rank
    assert result.factor @ result.factor.T == pytest.approx(gram, abs=1e-2)


def test_a_rank_below_the_planted_one_falls_short():
    planted = Planted(rank=4, nodes=20)
    result = sdpviz.solve(sdpviz.MaxCut(planted.generate()), "bcm2", rank=3)
    assert result.objective < planted.optimum - 1e-2


def test_too_few_nodes_are_refused():
    with pytest.raises(sdpviz.InputError, match="at least 10 nodes"):
        Planted(rank=4, nodes=9).generate()
