"""What every page starts with: its heading, its form, and presentation mode."""

from pathlib import Path

import streamlit as st

from sdpviz.options import Option
from sdpviz.ui.form import Form
from sdpviz.ui.navigation import navigation
from sdpviz.ui.session import enter_page

_STYLE = Path(__file__).with_name("shell.css").read_text("utf-8")
_PRESENTING = """
[data-testid="stSidebar"], [data-testid="stExpandSidebarButton"], .st-key-extras { display: none; }
[data-testid="stMain"] [data-testid="stMarkdownContainer"] > :is(p, ul) { font-size: 1.3rem; }
"""
_PRESENT = Option(False, "Large type and no options, for a projector.", bool)


def open_page(name: str, title: str, intro: str = "") -> Form:
    """Call this first, and ``publish`` on the form once its widgets are drawn."""
    if "navigated" not in st.session_state:
        # A server whose first visitor follows a link to a page runs it without app.py.
        navigation()
        st.rerun()
    enter_page(name)
    heading, switch = st.columns([8, 1.2], vertical_alignment="center")
    form = Form(name)
    heading.markdown(f"#### {title} &nbsp; :gray[:small[{intro}]]" if intro else f"#### {title}")
    with switch:
        presenting = form.field("present", _PRESENT, "Present")
    st.session_state["presenting"] = presenting
    st.html(f"<style>{_STYLE}{_PRESENTING if presenting else ''}</style>")
    return form


def is_presenting() -> bool:
    return bool(st.session_state.get("presenting"))
