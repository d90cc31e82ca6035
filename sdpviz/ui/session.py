"""What one browser tab keeps between reruns. It is let go when the tab closes."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

T = TypeVar("T")
Kept = dict[str, tuple[Hashable, Any]]


def _close(value: Any) -> None:
    if close := getattr(value, "close", None):
        close()


def _release(kept: Kept) -> None:
    while kept:
        _close(kept.popitem()[1][1])


@st.cache_resource(scope="session", on_release=_release, show_spinner=False)
def _kept() -> Kept:
    return {}


def remember(slot: str, key: Hashable, build: Callable[[], T]) -> T:
    """``build()``, kept until ``key`` changes. If it raises, the slot keeps what it had.

    A value with a ``close`` method is closed when it is replaced or the tab goes away.
    """
    kept = _kept()
    if slot not in kept or kept[slot][0] != key:
        value = build()
        _close(recall(slot))
        kept[slot] = key, value
    return kept[slot][1]


def recall(slot: str) -> Any:
    return _kept().get(slot, (None, None))[1]


def enter_page(name: str) -> None:
    """Stop and forget what belongs to the page that was open before."""
    if st.session_state.get("page") != name:
        _release(_kept())
        st.session_state["page"], st.session_state["inputs"] = name, {}


def inputs() -> dict[str, Any]:
    """What was drawn with the mouse in this page's pictures, by name, unchecked."""
    return st.session_state["inputs"]
