"""Helpers for the tests of readers."""

import io

from openpyxl import Workbook

from sdpviz import read_graph
from sdpviz.io.limits import LIBRARY_LIMITS
from sdpviz.io.source import Source


def source(content, name="graph.txt", limits=LIBRARY_LIMITS):
    return Source(name, content.encode() if isinstance(content, str) else content, limits)


def read(content, name="graph.txt", limits=LIBRARY_LIMITS, **options):
    return read_graph(source(content, name, limits), **options)


def edges_of(graph):
    """Each weight under the sorted names of its ends."""
    listed = zip(graph.tails, graph.heads, graph.weights, strict=True)
    return {tuple(sorted((graph.names[i], graph.names[j]))): weight for i, j, weight in listed}


def notes_of(graph):
    return " ".join(graph.notes)


def saved(save, *arguments, **options):
    """The bytes that ``save(file, …)`` writes."""
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def damaged(content, generator):
    content = bytearray(content)
    for _ in range(generator.randint(1, 4)):
        at, length = generator.randint(0, len(content)), generator.randint(0, 6)
        pieces = [b"", generator.randbytes(length), content[at // 2 : at // 2 + length]]
        pieces += [b"\n", b",", b'"', b"#", b" ", b"\t", b"-1", b"9" * 20, b"nan", b"\xff" * length]
        piece = generator.choice(pieces)
        end = generator.choices([at, at + len(piece), at + length, None], [3, 3, 3, 1])[0]
        content[at:end] = piece
    return bytes(content)
