"""The choices that turn a photo into a problem. Importing this loads no image library."""

from dataclasses import dataclass
from typing import Any

from sdpviz.options import Options, option

MODELS = ("regions", "guided", "maxcut", "community")
RUN_DEFAULTS: dict[str, Any] = {"tol": 5e-3, "max_iterations": 1000, "max_seconds": 30.0}
"""A mask stops changing long before the gap reaches the 1e-6 that suits a graph."""


@dataclass(frozen=True)
class Model(Options):
    model: str | None = option(
        None, "If unset: guided with a box or strokes, else regions.", kind=str, choices=MODELS
    )
    parts: int = option(2, "How many regions, in the regions model.", low=2, high=12)
    position: float = option(
        0.0,
        "Weight of position against colour: at 1, crossing the image is like black to white. "
        "The guided model has no use for it.",
        low=0,
        high=100,
    )
    smoothness: float | None = option(
        None,
        "Price of an outline where there is no edge. If unset: 3 for regions, up to 30 for guided, "
        "and 0 for the others.",
        kind=float,
        low=0,
        high=1000,
    )
    superpixels: int | None = option(
        None,
        "About this many superpixels as nodes, or 0 for single pixels. If unset: single pixels, "
        "but only along the outlines for guided and for three or more regions.",
        kind=int,
        low=0,
        high=1_000_000,
    )
    pixels: int = option(
        320_000,
        "Working size: a larger image is scaled down to this many pixels.",
        low=100,
        high=80_000_000,
    )
