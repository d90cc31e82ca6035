"""Seeded instances. Each kind is an options dataclass, shared by the app and the command line."""

GRAPHS = {
    "erdos-renyi": "sdpviz.generators.graphs:ErdosRenyi",
    "regular": "sdpviz.generators.graphs:Regular",
    "torus": "sdpviz.generators.graphs:Torus",
    "block-model": "sdpviz.generators.graphs:BlockModel",
    "geometric": "sdpviz.generators.graphs:Geometric",
    "gaussian": "sdpviz.generators.graphs:Gaussian",
    "cycle": "sdpviz.generators.graphs:Cycle",
    "complete": "sdpviz.generators.graphs:Complete",
    "petersen": "sdpviz.generators.graphs:Petersen",
}
GENERATORS = GRAPHS | {
    "poses": "sdpviz.generators.rotations:Poses",
    "nonnegative": "sdpviz.generators.factorization:Nonnegative",
}
"""The kinds that ``sdpviz generate`` can write."""
