"""What is minimised, in which units, and how it is certified and rounded."""

PROBLEMS = {
    "maxcut": "sdpviz.problems.maxcut:MaxCut",
    "community": "sdpviz.problems.community:Community",
    "partition": "sdpviz.problems.partition:Partition",
    "balanced-sdp": "sdpviz.problems.balanced:BalancedSdp",
    "bqp": "sdpviz.problems.binary:Bqp",
    "qubo": "sdpviz.problems.binary:Qubo",
    "sdp": "sdpviz.problems.diagonal_sdp:DiagonalSdp",
    "dual-sdp": "sdpviz.problems.dual_sdp:DualSdp",
    "second-order": "sdpviz.problems.second_order:SecondOrder",
    "second-order-maxcut": "sdpviz.problems.second_order:SecondOrderMaxCut",
    "block-diagonal": "sdpviz.problems.block_diagonal:BlockDiagonal",
    "rotations": "sdpviz.problems.rotations:Rotations",
    "segment-pairs": "sdpviz.problems.segmentation.pairs:AllPairs",
    "segment-potts": "sdpviz.problems.segmentation.potts:Potts",
    "factorize": "sdpviz.problems.factorization:Factorization",
}
"""The class that restores each ``Problem.kind`` from a saved run."""
