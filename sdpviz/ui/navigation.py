"""The pages, grouped by purpose. A page's address is its script's name."""

import streamlit as st

from sdpviz.samples import APP_FOLDER

GROUPS = {
    "Learn": {
        "home": ("Home", "What this is, with a run already playing."),
        "learn": ("Lessons", "Six short guided lessons with live examples."),
    },
    "Solve": {
        "maxcut": ("Max-Cut", "Split a graph so that the most weight is cut."),
        "communities": ("Communities", "Find two groups hidden in a network."),
        "partition": ("Partition", "Equal parts with few edges between them."),
        "rotations": ("Rotations", "Make noisy relative rotations agree."),
        "segmentation": ("Segmentation", "Cut a photo into regions."),
        "factorization": ("Factorization", "Fill in a matrix from nonnegative factors."),
    },
    "Study": {
        "compare": ("Compare", "Race several solvers from one starting point."),
        "diving": ("Residue diving", "Watch the residues fall to machine precision."),
        "experiments": ("Experiments", "Redo the papers' experiments, or sweep your own."),
    },
}


def page(name: str) -> st.Page:
    title = next(pages[name][0] for pages in GROUPS.values() if name in pages)
    return st.Page(APP_FOLDER / "pages" / f"{name}.py", title=title, default=name == "home")


def navigation() -> st.Page:
    """Draw the menu, and return the page to run."""
    st.set_page_config(layout="wide")
    st.session_state["navigated"] = True
    menu = {group: [page(name) for name in pages] for group, pages in GROUPS.items()}
    return st.navigation(menu, position="top")
