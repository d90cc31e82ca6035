"""From the cells at the ends of edges to a list of nodes."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from sdpviz.arrays import Array
from sdpviz.graph import Numbered, counted
from sdpviz.io.decoding import line_at, shown
from sdpviz.io.spreadsheet import as_text
from sdpviz.io.tables import Table, kernels

_DIGITS = re.compile(r"[+-]?\d{1,30}", re.A)
_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"}


def name_nodes(table: Table, cells: Array) -> tuple[Sequence[str], Array, list[str]]:
    """The names, each cell's place among them, and notes.

    Whole numbers are sorted, and other names come in order of appearance.
    """
    if table.parse(cells[:100])[1].min() > kernels.OTHER:
        values, kinds = table.parse(cells)
        if np.all(kinds == kernels.PLAIN) or _are_whole_floats(table, cells, values, kinds):
            return _numbered(values.astype(np.int64))
    most = 2 * table.source.limits.nodes + 1  # A name may be spelled with and without quotes.
    codes, found = table.distinct(cells, most)
    if len(found) == most:
        table.source.limits.check(nodes=most)
    index: dict[str, int] = {}
    places = np.array([index.setdefault(_tidy(name), len(index)) for name in table.texts(found)])
    names, first_cells = list(index), found[np.unique(places, return_index=True)[1]]
    for cell in found[table.raw[table.starts[found]] == ord('"')]:
        if table.data[table.ends[cell] - 1] != ord('"') and table.text(cell).count('"') == 1:
            raise table.cell_error("a quotation mark is never closed", cell)
    for name in sorted(_ERRORS & index.keys()):
        cause = f"the node {shown(name)} is a spreadsheet's error"
        raise table.cell_error(cause, first_cells[index[name]])
    return names, places.astype(np.int32)[codes], _doubts(table, names, first_cells)


def _are_whole_floats(table: Table, cells: Array, values: Array, kinds: Array) -> bool:
    """Whether node 3 is spelled 3.0 or 3e0, as when a whole table was saved as floats."""
    if not np.all((values == np.floor(values)) & (values >= 0) & (values < 1e15)):
        return False
    others = cells[kinds != kernels.PLAIN]
    spellings = table.texts(table.distinct(others, len(others))[1])
    return all("." in text or "e+" in text.lower() for text in spellings)


def _numbered(ids: Array) -> tuple[Sequence[str], Array, list[str]]:
    low, high = int(ids.min()), int(ids.max())
    if high < 8 * len(ids):
        present = np.zeros(high + 1, bool)
        present[ids] = True
        used, codes = np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[ids]
    else:
        used, codes = np.unique(ids, return_inverse=True)
    if not (gaps := high - low + 1 - len(used)):
        return Numbered(len(used), low), codes, []
    note = f"Between {low} and {high}, {counted(gaps, 'unused id')} did not become nodes."
    return list(map(str, used.tolist())), codes, [note]


def _tidy(name: str) -> str:
    """One spelling for accents, and without the apostrophe that guards a formula-like name."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name).strip("\xa0\u200b\u3000") or name
    return name[1:] if name[0] == "'" and as_text(name[1:]) == name else name


def _doubts(table: Table, names: list[str], cells: Array) -> list[str]:
    """Notes on names that are probably slips."""

    def place(node: int) -> str:
        return f"{shown(names[node])} on line {line_at(table.data, table.starts[cells[node]])}"

    notes = []
    words = np.flatnonzero(table.parse(cells)[1] == kernels.OTHER)
    if 0 < 2 * len(words) < len(names):
        notes.append(f"Most nodes are numbers, but {place(words[0])} is not: it is a node too.")
    alike: dict[str, int] = {}
    for node, name in enumerate(names):
        key = str(int(name)) if _DIGITS.fullmatch(name) else name.strip(" .").lower()
        if (other := alike.setdefault(key, node)) != node:
            notes.append(f"{place(node)} and {place(other)} look alike, but are different nodes.")
            break
    return notes
