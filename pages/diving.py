"""Residue diving: ManiDSDP proves a binary quadratic program's global optimum."""

from sdpviz.ui import diving
from sdpviz.ui.form import Form
from sdpviz.ui.shell import open_page
from sdpviz.ui.showing import Showing, show
from sdpviz.ui.solving import one_run

VIEWS = {"one": "One problem", "sizes": "Several sizes", "orders": "Order 1 against 2"}


def choose(form: Form) -> Showing:
    view = form.choice("view", "View", VIEWS, "One run in detail, or several side by side.")
    if view == "one":
        return one_run(form, diving.pose, diving.DEFAULTS, diving.downloads)
    pick = diving.pick_sizes if view == "sizes" else diving.pick_orders
    return diving.side_by_side(form, pick(form))


intro = "The error drifts down, then drops to nothing."
show(open_page("diving", "Residue diving", intro), choose, pace=1)
