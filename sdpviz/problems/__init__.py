"""What is minimised, in which units, and how it is certified and rounded."""

PROBLEMS = {
    "maxcut": "sdpviz.problems.maxcut:MaxCut",
    "community": "sdpviz.problems.community:Community",
    "partition": "sdpviz.problems.partition:Partition",
    "rotations": "sdpviz.problems.rotations:Rotations",
    "factorize": "sdpviz.problems.factorization:Factorization",
}
"""The class that restores each ``Problem.kind`` from a saved run."""
