"""Seeded instances. Each kind is an options dataclass, shared by the app and the command line."""

from typing import Any

from sdpviz.errors import InputError
from sdpviz.lazy import resolve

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
    "planted": "sdpviz.generators.planted:Planted",
}
GENERATORS = GRAPHS | {
    "bqp": "sdpviz.generators.binary:DenseBqp",
    "sparse-bqp": "sdpviz.generators.binary:SparseBqp",
    "poses": "sdpviz.generators.rotations:Poses",
    "nonnegative": "sdpviz.generators.factorization:Nonnegative",
}
"""The kinds that ``sdpviz generate`` can write."""


def generate(kind: str, **options: Any) -> Any:
    """What ``sdpviz generate KIND`` writes, such as ``generate("torus", rows=30, seed=1)``."""
    if kind not in GENERATORS:
        raise InputError(f"unknown kind {kind!r}: choose {', '.join(GENERATORS)}")
    return resolve(GENERATORS[kind]).build(options).generate()
