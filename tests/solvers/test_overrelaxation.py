import networkx as nx
import numpy as np

import sdpviz


def test_omega_stays_low_where_a_high_one_only_rings():
    """An independent set as a QUBO. With brief dips alone it takes over 60,000 sweeps."""
    graph = nx.connected_caveman_graph(20, 8)
    result = sdpviz.solve(sdpviz.Qubo(2 * nx.to_numpy_array(graph) - np.eye(len(graph))))
    assert result.status == "optimal"
    assert result.history.steps[-1].quantities["sweeps"] < 10_000
