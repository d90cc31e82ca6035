import json
import re

import networkx as nx
import numpy as np
from scipy.stats import ortho_group

import sdpviz
from sdpviz import plots
from sdpviz.plots.assets import FRONTEND
from sdpviz.plots.panel import PARTS
from sdpviz.plots.pictures import GraphPicture, SteadyAxes, SteadyParts


def test_a_turned_factor_is_drawn_where_it_was():
    factor = np.random.default_rng(0).normal(size=(40, 6))
    axes = SteadyAxes()
    first = axes(factor)
    np.testing.assert_allclose(axes(factor @ ortho_group.rvs(6, random_state=1)), first, atol=1e-9)


def test_renumbered_parts_keep_their_colours():
    steady = SteadyParts()
    steady(np.array([0, 0, 0, 1, 1, 2, 2]))
    assert steady(np.array([2, 2, 0, 0, 0, 1, 1])).tolist() == [0, 0, 1, 1, 1, 2, 2]


def test_a_large_graph_is_drawn_as_blocks():
    graph = sdpviz.generate("block-model", nodes=600, p=0, q=0.2)
    panel = GraphPicture(graph).panel(np.array(graph.attributes["class"]))
    cells = panel.data["data"][0]["z"]
    third = len(cells) // 3
    assert cells[:third, :third].max() == 0
    assert abs(cells[:third, -third:].mean() - 0.2) < 0.02


def test_notebook_figures_hold_the_run():
    run = sdpviz.start(sdpviz.MaxCut(nx.petersen_graph()))
    objectives = [step.objective for step in run]
    figures = plots.figures(run)
    assert set(figures) == {"convergence", "graph", "vectors", "residues", "spectrum"}
    assert list(figures["convergence"].data[0].y[1:]) == objectives
    assert len(plots.figures(run, step=2)["convergence"].data[0].y) == 3
    assert all(json.loads(figure.to_json())["data"] for figure in figures.values())


def test_names_stay_text_in_figures_and_replays():
    name = "</script><b>x"
    result = sdpviz.solve(sdpviz.MaxCut(nx.Graph([(name, "b")])))
    assert name not in plots.replay_html(result, title=name)
    assert name not in plots.figures(result)["graph"].data[-1].text


def test_the_browser_uses_the_same_colours():
    listed = re.search(r"PARTS: \[(.*?)\]", (FRONTEND / "core.js").read_text("utf-8"), re.DOTALL)
    assert tuple(re.findall(r"#\w+", listed[1])) == PARTS
