"""Experiments: the papers' claims, measured again."""

from sdpviz.ui.experiments import experiments_page

experiments_page("Experiments", "Redo a paper's experiment, or sweep solvers, options and seeds.")
