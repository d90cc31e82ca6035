"""The formats with a header or a grammar of their own, and the published files."""

import networkx as nx
import numpy as np
import pytest

from sdpviz import InputError, read_graph
from sdpviz.io.formats import FORMATS, detect_format
from sdpviz.io.source import Source
from tests.io.graph_files import edges_of, notes_of, read, saved, source

PATH = {("1", "2"): 1, ("2", "3"): 1}
GRAPHML = '<graphml><key id="w" for="edge" attr.name="weight"/><graph>\n{}</graph></graphml>'


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("gset", "4 2\n1 2 1\n2 3 1\n"),
        ("gset", "4,2,\n1,2,1\n2,3,1\n,,\n"),
        ("gset", "4;2;\n1;2;1,0\n2;3;1\n"),
        ("gset", "4 2\n1\t2\t1\n2\t3\t1\n"),
        ("gset", "A path\n# and a comment\n4 2\n1 2 1\n2 3 1\n"),
        ("gset", "4 2\n1 2\n2 3\n"),
        ("dimacs", "c a path\np edge 4 2\ne 1 2\nc more\ne 2 3\n"),
        ("dimacs", "p col 4 4\nn 1 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n"),
        ("dimacs", "p sp 4 2\na 1 2 1\na 3 2 1\n"),
        ("metis", "4 2\n2\n1 3\n2\n\n"),
        ("metis", "% a path\n4 2 0\n2\n% here too\n1 3\n2"),
        ("metis", "4 2 001\n2 1\n1 1 3 1\n2 1\n\n"),
        ("metis", "4 2 111 2\n1 5 5 2 1\n1 5 5 1 1 3 1\n1 5 5 2 1\n1 5 5\n"),
        ("mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n%\n4 4 2\n2 1\n3 2\n"),
        ("mtx", "%MatrixMarket matrix coordinate pattern general\n4 4 3\n2 1\n1 2\n3 2\n"),
        ("pajek", "*Vertices 4\n*Edges\n1 2\n2 3 c Blue\n"),
        ("pajek", "% c\n*Network x\n*vertices 4\n*Arcs\n1 2 1\n2 1 1\n*Edgeslist\n3 2\n"),
        ("pajek", "*Vertices 4\n*Matrix\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n"),
        (
            "gml",
            'Creator "a [b]"\n# c\ngraph[edge[source 1 target 2]node[id 1]node[id 2]node[id 3]\n'
            "node[id 4]edge[source 3 target 2]]",
        ),
        (
            "graphml",
            GRAPHML.format(
                '<node id="1"/><node id="2"/><node id="3"/><node id="4"/>'
                '<edge source="1" target="2"/><edge source="3" target="2"/>'
            ),
        ),
    ],
)
def test_a_path_and_an_isolated_node(format, text):
    graph = read(text)
    assert (graph.nodes, edges_of(graph)) == (4, PATH)
    assert detect_format(source(text)) == format
    assert graph.notes[0] == f"Format: {FORMATS[format]}."


def test_headers_that_look_like_something_else():
    assert read("5 0\n").nodes == 5
    assert read("1 0\n").nodes == 1
    assert list(read("3 2\n0 1 1\n1 2 1\n").names) == ["0", "1", "2"]
    assert "If it is an edge" in notes_of(read("3 2\n1 2\n1 3\n"))
    assert read("3 2\n1 2\n1 3\n", format="edgelist").edges == 3
    assert detect_format(source("3 3\n2 3\n1 3\n1 2\n")) == "metis"
    assert detect_format(source("3 3\n1 2\n2 3\n1 3\n")) == "gset"
    assert detect_format(source("1 2\n2 3\n3 4\n", "edges.graph")) == "edgelist"
    assert detect_format(source("a b\nb c\n", "edges.net")) == "edgelist"


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("g", "3 3\n1 2 1\n2 3 1\n", 3, "promises 3 edges, but the file ends after 2"),
        ("g", "3 1\n1 2 1\n2 3 1\n", 3, "promises 1 edge, but the file lists 2"),
        ("g", "800 19176\n", 1, "truncated"),
        ("g", "800 19176\n1 2", 1, "truncated"),
        ("g", "3 2\n1 2 1\n2 3", 3, "truncated"),
        ("g", "3 2\n1 2 1\n2 4 1\n", 3, "node 4 is outside"),
        ("g", "3 2\n0 2 1\n2 3 1\n", 2, "node 0 is outside"),
        ("g", "3 2\n1 2 1\n2 x 1\n", 3, "'x' is not a number"),
        ("g", "3 2\na b c\nd e f\n", 2, "'a' is not a number"),
        ("g", "3 2\n1 2.5 1\n2 3 1\n", 2, "whole number"),
        ("g", "3 2\n1 2 NaN\n2 3 1\n", 2, "NaN"),
        ("g", "-3 2\n1 2 1\n2 3 1\n", 1, "."),
        ("g", "3 x\n1 2 1\n2 3 1\n", 1, "."),
        ("g", "p edge 3 3\ne 1 2\ne 2 3\n", 3, "truncated"),
        ("g", "p edge 3 1\nq 1 2\n", 2, "expected an edge"),
        ("g.col", "e 1 2\n", 1, "p edge"),
        ("g.graph", "4 3\n2\n1 3\n", 1, "truncated"),
        ("g.graph", "3 2\n2\n1 3\n1\n", 3, "node 3 does not list node 2"),
        ("g.graph", "2 1 1\n2 5\n1 6\n", 2, "another weight"),
        ("g.graph", "2 1\n\n2\n1\n", 4, "more lines follow"),
        ("g", "*Vertices 2\n*Edges\n1 3\n", 3, "outside"),
        ("g", "*Vertices 2\n*Edges\n1 2 inf\n", 3, "infinite"),
        ("g", "graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", 3, "two nodes"),
        ("g", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", 3, "not among the nodes"),
        ("g", "graph [\nnode [ id 1 ]\nedge [ source 1 target 1 weight NAN ]\n]", 3, "NaN"),
        ("g", "graph [\nnode [ id 1 ]\nnode [ id 2", 3, "truncated"),
        (
            "g",
            GRAPHML.format('<edge source="a" target="a"><data key="w">INF</data></edge>'),
            2,
            "inf",
        ),
        ("g", GRAPHML.format("<hyperedge/>"), 2, "hyperedges"),
        ("g", '<graphml><graph>\n<node id="a"/>', 2, "truncated"),
    ],
)
def test_faults_name_their_line(name, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text, name)
    assert (caught.value.file, caught.value.line) == (name, line)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
def test_files_that_networkx_writes(write):
    original = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"Zoë & <{node}>")
    for place, (_, data) in enumerate(original.nodes(data=True)):
        data.update(x=place / 2, y=-1.0 * place)
    graph = read(saved(lambda file: write(original, file)))
    assert list(graph.names) == list(original)
    assert edges_of(graph) == {tuple(sorted(e)): w for *e, w in original.edges(data="weight")}
    assert graph.attributes["x"] == [place / 2 for place in range(34)]
    if write is not nx.write_pajek:
        clubs = [club for _, club in original.nodes(data="club")]
        assert graph.attributes["class"] == graph.attributes["club"] == clubs


def test_labels_name_nodes_only_when_unique():
    text = 'graph [ node [ id 7 label "a" graphics [ x 1 y 2 ] ] node [ id 8 label "{}" ] ]'
    assert list(read(text.format("b")).names) == ["a", "b"]
    repeated = read(text.format("a"))
    assert list(repeated.names) == ["7", "8"]
    assert repeated.attributes["label"] == ["a", "a"]
    assert "x" not in repeated.attributes


def test_graphml_defaults_and_yed_labels():
    node = (
        '<node id="n{0}"><data key="g"><y:ShapeNode><y:Geometry x="{0}" y="5"/>'
        "<y:NodeLabel>L{0}</y:NodeLabel></y:ShapeNode></data></node>"
    )
    graph = read(
        '<graphml xmlns:y="y"><key id="w" for="edge" attr.name="Weight">'
        "<default>2.5</default></key>"
        f'<graph>{node.format(0)}{node.format(1)}<edge source="n0" target="n1"/></graph></graphml>'
    )
    assert edges_of(graph) == {("L0", "L1"): 2.5}
    assert graph.attributes == {"x": [0, 1], "y": [5, 5]}


@pytest.mark.parametrize(
    ("pattern", "counts"),
    [
        ("community/polblogs.*", (1490, 16715)),
        ("community/karate*", (34, 78)),
        ("community/football.gml", (115, 613)),
        ("community/wiki-Vote.txt", (7115, 100762)),
        ("musae/chameleon*", (2277, 31371)),
        ("musae/ENGB*", (7126, 35324)),
        ("musae/PTBR*", (1912, 31299)),
        ("musae/facebook*", (22470, 170823)),
        ("dimacs_clique/huck.col", (74, 301)),
    ],
)
def test_published_counts(data, pattern, counts):
    assert {(graph.nodes, graph.edges) for graph in map(read_graph, data.glob(pattern))} == {counts}


@pytest.mark.parametrize(
    "pattern", ["gset/G*", "biqmac/maxcut/*", "dimacs_torus/t*", "walshaw/*", "dimacs_clique/*.clq"]
)
def test_published_files_match_their_headers_without_their_names(data, pattern):
    paths = list(data.glob(pattern))
    assert paths
    for path in paths:
        nameless = Source("file", path.read_bytes())
        header = next(line for line in nameless.text().split("\n") if not line.startswith("c"))
        graph = read_graph(nameless)
        assert [graph.nodes, graph.edges] == [int(n) for n in header.split() if n.isdigit()]


def test_matrix_market_agrees_with_scipy(data):
    from scipy.io import mmread

    for path in (data / "mtx").iterdir():
        matrix = mmread(path).toarray()
        np.fill_diagonal(matrix, 0)
        expected = np.maximum(matrix, matrix.T) if "GD01" in path.name else (matrix + matrix.T) / 2
        assert np.array_equal(read_graph(path).adjacency.toarray(), expected)


def test_the_three_polblogs_are_one_graph(data):
    gml, metis, pajek = (
        read_graph(data / f"community/polblogs.{e}") for e in ("gml", "graph", "net")
    )
    assert (gml.adjacency != metis.adjacency).nnz == (gml.adjacency != pajek.adjacency).nnz == 0
    assert gml.attributes["class"] == [int(label) for label in pajek.attributes["class"]]


@pytest.mark.parametrize(("folder", "format"), [("sdplib", "sdpa"), ("g2o", "g2o")])
def test_problem_files_are_recognised_and_are_not_graphs(data, folder, format):
    for path in (data / folder).iterdir():
        if path.suffix != ".csv":
            assert detect_format(Source("file", path.read_bytes())) == format
            with pytest.raises(InputError, match="not a graph"):
                read_graph(path)
