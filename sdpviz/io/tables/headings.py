"""What stands above a table's data: titles, and the names of its columns."""

import re
from collections import Counter
from itertools import pairwise

from sdpviz.io.decoding import shown
from sdpviz.io.tables.delimited import SAMPLE_ROWS
from sdpviz.io.tables.numerals import is_number
from sdpviz.io.tables.table import Table

MOST_TITLE_ROWS = 20
_NOUN = "(?:node|vertex|id|name|label|index|user|station|airport|city)*"
_ENDS = [
    re.compile(f"{_NOUN}(?:{words}){_NOUN}")
    for words in (
        "source|src|from|origin|start|tail|sender|parent|von|quelle|origen",
        "target|tgt|trg|dst|dest|destination|to|end|head|sink|receiver|recipient|child|nach|ziel"
        "|destino|cible",
    )
]
_LETTER_PAIRS = {("u", "v"), ("i", "j"), ("row", "col"), ("row", "column"), ("ego", "alter")}
_WEIGHT = re.compile("(edge)?(weights?|gewicht|poids|peso).*|w|wt|wij")
_WEIGHT_LIKE = re.compile("value|val|cost|strength|count|score|capacity|distance|length|rating")


def word(text: str) -> str:
    """A column's name, in lower-case letters and digits."""
    return re.sub(r"[\W_]", "", text.lower())


def end_columns(header: list[str]) -> tuple[int, int] | None:
    """The columns that are named as an edge's two ends, such as "source" and "target"."""
    words = [word(text) for text in header]
    found = [[c for c, text in enumerate(words) if end.fullmatch(text)] for end in _ENDS]
    # The first source and target, unless a later column has exactly that name.
    exact = [words.index(name) if name in words else None for name in ("source", "target")]
    if not all(found):
        return None
    tail, head = (f[0] if e is None else e for f, e in zip(found, exact, strict=True))
    return tail, head


def paired_columns(header: list[str]) -> tuple[int, int] | None:
    """Neighbours such as "u, v" or "gene1, gene2", which may also be the names of nodes."""
    words = [word(text) for text in header]
    for column, (left, right) in enumerate(pairwise(words)):
        stemmed = left[:-1] == right[:-1] and re.search(r"[^\W\d]", left[:-1])
        numbered = stemmed and left[-1] + right[-1] in ("12", "21", "ab", "ij", "uv")
        if numbered or (left, right) in _LETTER_PAIRS:
            return column, column + 1
    return None


def weight_column(header: list[str], columns: list[int]) -> int | None:
    named = (
        c for name in (_WEIGHT, _WEIGHT_LIKE) for c in columns if name.fullmatch(word(header[c]))
    )
    return next(named, None)


def sample(table: Table, columns: int = 12) -> list[list[str]]:
    return [table.row(row, columns) for row in range(min(len(table), SAMPLE_ROWS))]


def usual_width(table: Table) -> int:
    """The commonest width among the first rows, and the larger of two equally common."""
    widths = Counter(table.widths[:SAMPLE_ROWS].tolist())
    return max(widths, key=lambda width: (width > 1, widths[width], width))


def without_titles(table: Table) -> Table:
    """Drop the rows of text above the header, or above the data where there is no header."""
    rows = sample(table)
    if len(rows) < 2:
        return table
    width = usual_width(table)
    if rows[0] == [str(width)] and width == len(table) - 1 > 2:
        return skipping(table, 1)  # A matrix below its size.
    titles = range(min(len(rows) - 1, MOST_TITLE_ROWS))
    for row in titles:
        # Between spaces, "Flights from Oslo to Rome" has more words than a header would.
        wordy = table.separator == " " and table.widths[row] > width
        if end_columns(rows[row]) and table.widths[row] >= width - 1 and not wordy:
            return skipping(table, row)
        if len(rows[row]) > 1 and all(map(is_number, rows[row][:2])):
            break
    seen = Counter(text for row in rows for text in set(row[:2]) if not is_number(text))

    def is_title(row: int) -> bool:
        cells = rows[row]
        if all(is_number(text) or not text for text in cells):
            return False
        if len(cells) > 1 and is_number(cells[0]) and (len(cells) == 2 or is_number(cells[1])):
            return False
        if any(text and seen[text] > 1 for text in cells[:2]):
            return False  # A node's name: this is data, however damaged.
        if row + 2 < len(rows) and _is_caption(cells, rows[row + 1 :]):
            return True
        if table.widths[row] == width - 1 > 1 and not is_number(rows[row + 1][0]):
            return False  # R writes a matrix's column names without a corner.
        return table.lengths[row] < width or table.widths[row] not in fitting

    # Rows of a matrix with empty cells differ in width, and its header is the widest.
    fitting = {width, int(table.widths[len(rows) // 2 : len(rows)].max())}
    if table.separator != " ":
        fitting |= {w for w in table.widths[: len(rows)].tolist() if w > width}
    count = next((row for row in titles if not is_title(row)), len(titles))
    return skipping(table, count)


def _is_caption(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row that ends in a number, like "Roads, 2024", is foreign to the numbers below."""
    ends = {text for row in below for text in row[:2]}
    if not 2 <= len(cells) <= 3 or not is_number(cells[-1]) or not cells[0] or cells[1] in ends:
        return False
    return not is_number(cells[0]) and all(map(is_number, ends))


def skipping(table: Table, count: int) -> Table:
    """Without its first rows, and with a note that says so."""
    if not count:
        return table
    first, last = table.line(0), table.line(count - 1)
    lines = f"line {first}" if count == 1 else f"lines {first} to {last}"
    return table[count:].noting(f"Skipped {lines} as a title: {shown(' '.join(table.row(0, 12)))}.")
