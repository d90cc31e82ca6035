import networkx as nx
import numpy as np
import pytest

import sdpviz
from sdpviz.generators import GRAPHS
from sdpviz.samples import sample_graphs


def as_networkx(graph):
    return nx.from_scipy_sparse_array(graph.adjacency)


@pytest.mark.parametrize("kind", GRAPHS)
def test_the_same_options_give_the_same_graph(kind):
    first, second = sdpviz.generate(kind), sdpviz.generate(kind)
    assert first.edges > 0
    assert (first.adjacency != second.adjacency).nnz == 0


@pytest.mark.parametrize(
    ("kind", "options", "expected"),
    [
        ("petersen", {}, nx.petersen_graph()),
        ("cycle", {"nodes": 8}, nx.cycle_graph(8)),
        ("complete", {"nodes": 6}, nx.complete_graph(6)),
        ("erdos-renyi", {"nodes": 6, "degree": 5}, nx.complete_graph(6)),
        ("torus", {"rows": 3, "columns": 5}, nx.grid_2d_graph(3, 5, periodic=True)),
        ("block-model", {"nodes": 7, "p": 0, "q": 1}, nx.complete_bipartite_graph(3, 4)),
    ],
)
def test_named_graphs(kind, options, expected):
    assert nx.is_isomorphic(as_networkx(sdpviz.generate(kind, **options)), expected)


@pytest.mark.parametrize("degree", [0, 3, 17])
def test_regular_graphs_are_regular(degree):
    graph = sdpviz.generate("regular", nodes=20, degree=degree)
    assert set(graph.adjacency.sum(axis=0)) == {degree}


def test_random_graphs_have_the_stated_densities():
    assert sdpviz.generate("erdos-renyi", nodes=20_000).edges == pytest.approx(60_000, rel=0.02)
    graph = sdpviz.generate("block-model", nodes=1000, p=0.1, q=0.02)
    across = graph.cut(np.array(graph.attributes["class"]))
    assert across == pytest.approx(0.02 * 500**2, rel=0.05)
    assert graph.edges - across == pytest.approx(0.1 * 500 * 499, rel=0.05)


def test_impossible_requests_are_refused():
    with pytest.raises(sdpviz.InputError, match="even"):
        sdpviz.generate("regular", nodes=5, degree=3)
    with pytest.raises(sdpviz.InputError, match="memory"):
        sdpviz.generate("erdos-renyi", nodes=5_000_000, degree=1e6)


def test_the_samples_table_lists_every_file_and_each_solves():
    samples = sample_graphs()
    folder = samples["petersen"].path.parent
    assert {s.path.name for s in samples.values()} | {"README.md"} == {
        path.name for path in folder.iterdir()
    }
    for name in samples:
        assert sdpviz.solve(sdpviz.MaxCut(sdpviz.sample_graph(name))).status == "optimal"
