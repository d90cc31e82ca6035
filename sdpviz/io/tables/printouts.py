"""Python's way of printing edges and arrays, turned into bare rows."""

import re

_ITEM = rb"(?:[-+.\de]++|'[^'\n]*+'|\"[^\"\n]*+\")"
_BRACKETED = re.compile(rb"\s*+(?:[(\[]\s*+)++(?:" + _ITEM + rb"[\s,]*+)++[)\]]+[ \t]*(?:[,\n]|$)")
_PUNCTUATION = re.compile(rb"'([^'\n]*)'|\"([^\"\n]*)\"|([)\]][, \t]*[(\[])|[()\[\],]")
_DICTIONARY = re.compile(rb"([ \t,;])\{(?:'.{0,2000})?\}[ \t]*$", re.M)
_WEIGHT = re.compile(rb"'weight': (?:np\.\w+\()?'?([^,})']*)")


def without_python_syntax(data: bytes) -> bytes:
    """``data`` itself, unless it is like ``[(1, 2), (2, 3)]`` or ``1 2 {'weight': 3}``."""
    if _BRACKETED.match(data):
        return _PUNCTUATION.sub(_bare, data)
    return _without_dictionaries(data) if b"}" in data else data


def _bare(found: re.Match[bytes]) -> bytes:
    if found[3]:
        return b"\n"
    name = found[1] or found[2]
    return b'"' + name.replace(b'"', b'""') + b'"' if name else b" "


def _without_dictionaries(data: bytes) -> bytes:
    """networkx ends each edge with its attributes, of which only the weight is kept."""
    weighted = b"'weight': " in data

    def weight(found: re.Match[bytes]) -> bytes:
        stated = _WEIGHT.search(found[0])
        return found[1] + (stated[1] if stated else b"1") if weighted else b""

    return _DICTIONARY.sub(weight, data)
