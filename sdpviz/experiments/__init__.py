"""Sweeps over problems, solvers, options and seeds, and the papers' experiments."""

from sdpviz.experiments.grid import grid
from sdpviz.experiments.instances import Instance, from_files, from_generator
from sdpviz.experiments.sweep import Sweep

__all__ = ["Instance", "Sweep", "from_files", "from_generator", "grid"]
