import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag

from sdpviz.linalg.blocks import Blocks, spectrum_ends
from sdpviz.linalg.cliques import chordal_cliques


@pytest.mark.parametrize("rank", [1, 4, 17, 40])
def test_products_agree_with_dense_ones(rank):
    rng, blocks = np.random.default_rng(0), Blocks([3, 1, 6, 5])
    left, right = rng.standard_normal((2, 15, rank))
    mask = block_diag(*(np.ones((n, n)) for n in blocks.sizes))
    outer, gram = np.zeros(blocks.length), blocks.gram(left)
    blocks.outer(left, right, outer)
    expected = mask * (left @ right.T + right @ left.T)
    assert np.allclose(block_diag(*blocks.triangles(outer)), np.tril(expected))
    assert np.allclose(blocks.times(outer, right), expected @ right)
    assert blocks.inner(outer, gram) == pytest.approx(np.sum(expected * (left @ left.T)))


@pytest.mark.parametrize("size", [1, 5, 70])
def test_the_ends_of_a_spectrum(size):
    matrix = np.random.default_rng(size).standard_normal((size, size))
    matrix += matrix.T
    values, vectors, highest = spectrum_ends(np.tril(matrix), 8)
    exact = np.linalg.eigvalsh(matrix)
    assert np.allclose([*values, highest], [*exact[:8], exact[-1]])
    assert np.allclose(matrix @ vectors, vectors * values)
    assert np.allclose(np.linalg.norm(vectors, axis=0), 1)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("merged", "largest"), [(1, 99), (8, 99), (1, 3)])
def test_cliques_cover_the_pattern_and_form_a_tree(seed, merged, largest):
    graph = nx.gnm_random_graph(40, 30 + 15 * seed, seed=seed)
    found = chordal_cliques(nx.to_scipy_sparse_array(graph), merged=merged, largest=largest)
    cliques = [set(clique.tolist()) for clique in found]
    assert set().union(*cliques) == set(graph)
    assert all(any(set(edge) <= clique for clique in cliques) for edge in graph.edges)
    for k in range(1, len(cliques)):
        shared = cliques[k] & set().union(*cliques[:k])
        assert any(shared <= earlier for earlier in cliques[:k])
