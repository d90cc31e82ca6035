"""Users' values as text: in messages, where Streamlit reads Markdown, and in programs."""

import re


def plain(text: str) -> str:
    """``text`` with a word joiner and an escape at every mark that Streamlit could act on."""
    escaped = re.sub(r"([\\`*_{}\[\]()<>#+\-!|~$&])", r"\\\1", " ".join(text.split()))
    return re.sub(r"(?i)(:(?=[^\s\d])|@|www(?=\.))", "\\1\u2060", escaped)


def call(function: str, *arguments: str, **options: object) -> str:
    """A Python call. ``arguments`` are expressions already, and ``options`` are values."""
    keywords = (f"{name}={value!r}" for name, value in options.items())
    return f"{function}({', '.join([*arguments, *keywords])})"
