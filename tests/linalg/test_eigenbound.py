import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

from sdpviz.linalg import cholesky
from sdpviz.linalg.cholesky import plan_elimination
from sdpviz.linalg.cost import Cost
from sdpviz.linalg.eigenbound import lowest_eigenvalue_bound
from sdpviz.linalg.lanczos import probable_lower_bound

PATTERNS = {
    "grid": lambda: nx.grid_2d_graph(18, 20, periodic=True),
    "expander": lambda: nx.gnm_random_graph(400, 1200, seed=1),
    "star": lambda: nx.star_graph(500),
    "hubs": lambda: nx.barabasi_albert_graph(400, 2, seed=1),
    "pieces": lambda: nx.gnm_random_graph(400, 190, seed=2),
    "small": nx.petersen_graph,
}


def signed(name):
    rng = np.random.default_rng(0)
    upper = sp.triu(nx.to_scipy_sparse_array(PATTERNS[name](), dtype=float), format="csr")
    upper.data = rng.normal(size=upper.nnz)
    matrix = Cost(upper + upper.T + sp.diags_array(rng.normal(size=upper.shape[0])))
    return matrix, np.linalg.eigvalsh(matrix.to_dense())[0]


@pytest.mark.parametrize("name", PATTERNS)
def test_factorization_succeeds_exactly_above_the_lowest_eigenvalue(name):
    matrix, lowest = signed(name)
    plan = plan_elimination(matrix)
    assert plan.deficit(matrix, -lowest - 1e-9) is None
    assert -lowest < plan.deficit(matrix, -lowest + 1e-9) < -lowest + 1e-8


@pytest.mark.parametrize("name", PATTERNS)
@pytest.mark.parametrize("factorize", [True, False])
def test_bounds_are_true_and_close(name, factorize):
    matrix, lowest = signed(name)
    plan = plan_elimination(matrix) if factorize else None
    rng = np.random.default_rng(0)
    found = lowest_eigenvalue_bound(matrix, plan, rng)
    assert 1.06 * lowest <= found.value <= lowest
    assert found.proof == ("proved" if factorize else "probabilistic")
    assert lowest_eigenvalue_bound(matrix, plan, rng, goal=0.999 * lowest).value <= lowest
    assert lowest_eigenvalue_bound(matrix, plan, rng, goal=1.001 * lowest).value > 1.002 * lowest


@pytest.mark.parametrize("steps", [1, 5, 30, 300, 3000])
def test_lanczos_bound_sees_one_eigenvalue_hidden_under_a_cluster(steps):
    """An unconverged Ritz value would report about zero here."""
    spectrum = np.r_[-1e-4, np.zeros(50), np.linspace(0, 1, 2000) ** 2]
    for seed in range(5):
        rng = np.random.default_rng(seed)
        bound = probable_lower_bound(lambda x: spectrum * x, len(spectrum), -2, rng, steps=steps)
        assert bound <= -1e-4
    assert steps < 3000 or bound > -1.2e-4


def test_no_plan_passes_the_memory_cap(monkeypatch):
    monkeypatch.setattr(cholesky, "MEMORY_CAP", 8 * 100**2)
    assert plan_elimination(signed("expander")[0]) is None
    assert plan_elimination(signed("star")[0]) is not None
