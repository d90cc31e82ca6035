"""CSV that a spreadsheet opens without running any of it."""

import codecs
import re
from collections.abc import Iterable
from typing import Any

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')
"""Semicolons and tabs too, which separate cells in some locales."""


def as_text(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take it for a formula."""
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_line(cells: Iterable[Any]) -> str:
    """None is an empty cell, and floats keep every digit."""
    return ",".join(map(_cell, cells)) + "\n"


def csv_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs where there is more than ASCII."""
    data = "".join(map(csv_line, rows)).encode(errors="backslashreplace")
    return data if data.isascii() else codecs.BOM_UTF8 + data


def _cell(value: Any) -> str:
    if isinstance(value, int | float):
        return str(value)
    text = "" if value is None else as_text(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
