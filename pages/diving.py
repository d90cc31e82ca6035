"""Residue diving: ManiDSDP proves a binary quadratic program's global optimum."""

import streamlit as st

from sdpviz.ui import diving
from sdpviz.ui.shell import open_page
from sdpviz.ui.solving import solving_view

VIEWS = {"one": "One problem", "sizes": "Several sizes", "orders": "Order 1 against 2"}

form = open_page("diving", "Residue diving", "The error drifts down, then drops to nothing.")
with st.sidebar:
    view = form.choice("view", "View", VIEWS, "One run in detail, or several side by side.")
if view == "one":
    solving_view(
        form, diving.pose, defaults=diving.DEFAULTS, pace=diving.PACE, downloads=diving.downloads
    )
else:
    diving.overlay_view(form, diving.pick_sizes if view == "sizes" else diving.pick_orders)
