"""Factorization: a nonnegative factor fills in a partly observed matrix."""

from sdpviz.ui.factorization import pick_factorization
from sdpviz.ui.solving import solving_page

solving_page(
    "factorization",
    "Factorization",
    "Explain a partly observed matrix by a few nonnegative components.",
    pick_factorization,
)
