"""Showing users' text as text: Streamlit reads Markdown, colours and emoji codes in messages."""

import re

import streamlit as st


def plain(text: str) -> str:
    """``text`` with a word joiner and an escape at every mark that Streamlit could act on."""
    escaped = re.sub(r"([\\`*_{}\[\]()<>#+\-!|~$&])", r"\\\1", " ".join(text.split()))
    return re.sub(r"(?i)(:(?=[^\s\d])|@|www(?=\.))", "\\1\u2060", escaped)


def show_error(error: Exception | str) -> None:
    st.error(plain(str(error)))
