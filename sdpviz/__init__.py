"""Low-rank semidefinite programming, step by step, with certified bounds.

Names load on first use, so that importing the package costs nothing.
"""

from typing import Any

from sdpviz.lazy import resolve

__version__ = "1.0.0"

_EXPORTS = {
    "Bqp": "sdpviz.problems.binary",
    "Community": "sdpviz.problems.community",
    "Factorization": "sdpviz.problems.factorization",
    "Partition": "sdpviz.problems.partition",
    "Qubo": "sdpviz.problems.binary",
    "Rotations": "sdpviz.problems.rotations",
    "DualSdp": "sdpviz.problems.dual_sdp",
    "SecondOrder": "sdpviz.problems.second_order",
    "SmoothProblem": "sdpviz.problems.smooth",
    "read_bqp": "sdpviz.io.binary",
    "read_matrix": "sdpviz.io.matrices",
    "read_qubo": "sdpviz.io.binary",
    "read_sdpa": "sdpviz.io.sdpa",
    "read_image": "sdpviz.io.images",
    "sample_photo": "sdpviz.io.images",
    "segment": "sdpviz.segmentation.api",
    "segmentation_problem": "sdpviz.segmentation.api",
    "read_g2o": "sdpviz.io.g2o",
    "InputError": "sdpviz.errors",
    "MaxCut": "sdpviz.problems.maxcut",
    "Status": "sdpviz.result",
    "generate": "sdpviz.generators",
    "load_run": "sdpviz.io.runs",
    "read_graph": "sdpviz.io",
    "sample_graph": "sdpviz.samples",
    "save_run": "sdpviz.io.runs",
    "solve": "sdpviz.run",
    "start": "sdpviz.run",
    "write_graph": "sdpviz.io",
}
__all__ = list(_EXPORTS)


def __getattr__(name: str) -> Any:
    if name not in _EXPORTS:
        raise AttributeError(f"module 'sdpviz' has no attribute {name!r}")
    return resolve(f"{_EXPORTS[name]}:{name}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
