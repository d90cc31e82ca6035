"""Encodings, compression, limits, and files that are not there or not ours."""

import bz2
import gzip
import io
import lzma
import struct
import subprocess
import sys
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest

from sdpviz import InputError, read_graph
from sdpviz.io import graph_bytes
from sdpviz.io.limits import APP_LIMITS, LIBRARY_LIMITS, Limits
from sdpviz.io.source import open_source
from tests.io.graph_files import edges_of, notes_of, read, saved, workbook

TEXT = "source,target,weight\nZoë,Müller,1.5\nMüller,€uro,2\n"
EDGES = {("Müller", "Zoë"): 1.5, ("Müller", "€uro"): 2}
TRILLION = 10**12


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, ending):
    graph = read(TEXT.replace("\n", ending).encode(encoding))
    assert edges_of(graph) == EDGES
    assert ("Line 2 is not UTF-8" in notes_of(graph)) == (encoding == "cp1252")
    with pytest.raises(InputError, match="line 4"):
        read((TEXT + "a,b,c\n").replace("\n", ending).encode(encoding))


def test_one_legacy_byte_among_utf8():
    assert edges_of(read(TEXT.encode().replace("ü".encode(), b"\xfc", 1))) == EDGES


@pytest.mark.parametrize("encoding", ["windows-1251", "utf-16"])
def test_xml_is_decoded_as_it_declares(encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>'
    text += '<graphml><graph><node id="Ян"/></graph></graphml>'
    assert read(text.encode(encoding)).names == ["Ян"]


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_files(compress):
    assert edges_of(read(compress(TEXT.encode()))) == EDGES
    assert read(compress(workbook(Sheet=[["a", "b"]]))).edges == 1
    with pytest.raises(InputError, match=r"graph.txt: .* damaged or truncated"):
        read(compress(TEXT.encode())[:-6])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (bytes(range(256)), "binary data"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
        (b'{"nodes": []}', "JSON"),
        (b"digraph G {\na -> b\n}", "DOT"),
        (b"<!DOCTYPE html>\n<html>404</html>", "web page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "LFS"),
    ],
)
def test_other_kinds_of_file_are_named(content, cause):
    with pytest.raises(InputError, match=f"graph.txt.*{cause}"):
        read(content)


def test_paths_and_options(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_graph(tmp_path / "absent")
    with pytest.raises(InputError, match=r"directory|denied"):
        read_graph(tmp_path)
    with pytest.raises(InputError, match="unknown format"):
        read(TEXT, format="doc")
    with pytest.raises(InputError, match="repeats"):
        read(TEXT, repeats="max")
    (tmp_path / "big").write_text(TEXT)
    with pytest.raises(InputError, match="larger than the limit"):
        open_source(tmp_path / "big", Limits(size=10))


def zipped(name, data):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return file.getvalue()


def compressed_mat(size):
    packed = zlib.compress(struct.pack("<II", 14, size) + bytes(size))
    return b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(packed)) + packed


def refusal(content, limits):
    """The message, and the most memory that was in use on the way to it."""
    with pytest.raises(InputError):
        read(content, limits=limits)  # Imports are not what is measured.
    tracemalloc.start()
    try:
        with pytest.raises(InputError) as caught:
            read(content, limits=limits)
        return str(caught.value), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "content",
    [
        f"{TRILLION} 1\n1 2 1\n",
        f"{TRILLION} 1\n1 2\n",
        f"{TRILLION} {TRILLION}\n",
        f"5 {TRILLION}\n1 2 1\n",
        f"{TRILLION} 9\n2\n1 3\n1 2 4\n1 2 3 5\n",
        f"p edge {TRILLION} 1\ne 1 2\n",
        f"*Vertices {TRILLION}\n",
        f"%%MatrixMarket matrix coordinate real general\n{TRILLION} {TRILLION} 1\n1 2 1\n",
        "%%MatrixMarket matrix array real general\n1000000 1000000\n1\n",
        saved(
            np.lib.format.write_array_header_1_0,
            {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)},
        ),
        saved(np.savez, format="coo", shape=[TRILLION] * 2, data=[1], row=[0], col=[1]),
    ],
    ids=range(11),
)
def test_a_huge_claim_is_refused_before_allocating(content):
    message, peak = refusal(content, LIBRARY_LIMITS)
    assert "the limit is" in message
    assert peak < 1e6


@pytest.mark.parametrize(
    "pack",
    [
        lambda size: gzip.compress(bytes(size)),
        lambda size: zipped("A.npy", bytes(size)),
        lambda size: zipped("xl/workbook.xml", bytes(size)),
        compressed_mat,
    ],
)
def test_an_archive_that_expands_too_far_is_refused_before_allocating(pack):
    message, peak = refusal(pack(12_000_000), Limits(size=10_000_000))
    assert "expands past the limit of 10 MB" in message
    assert peak < 5e6


@pytest.mark.parametrize(
    "format", ["gset", "edgelist", "dimacs", "metis", "gml", "gexf", "npz", "mat"]
)
def test_every_reader_keeps_the_limits(format):
    content = graph_bytes(read("a b\nb c\nc d\nd a\na c\n"), format)
    assert read(content, limits=Limits(nodes=4, edges=5)).edges == 5
    for limits, noun in ((Limits(nodes=3), "nodes"), (Limits(edges=4), "edges")):
        with pytest.raises(InputError, match=f"graph.txt.*too many {noun}"):
            read(content, limits=limits)


def test_the_stated_limits():
    assert read("5000000 1\n1 5000000 1\n").nodes == 5_000_000
    assert LIBRARY_LIMITS.edges >= 50_000_000
    with pytest.raises(InputError, match="too many nodes"):
        read("5000000 1\n1 5000000 1\n", limits=APP_LIMITS)
    with pytest.raises(InputError, match="too many cells"):
        read("1 2\n" * 9, limits=Limits(cells=17))


@pytest.mark.parametrize("root", ["graphml", "gexf"])
@pytest.mark.parametrize("entity", ['"expanded"', 'SYSTEM "other.txt"'])
def test_xml_entities_are_refused(root, entity):
    text = f'<!DOCTYPE x [\n<!ENTITY e {entity}>]><{root}><graph><node id="&e;"/></graph></{root}>'
    with pytest.raises(InputError, match=r"line 2: .*entity"):
        read(text)


def test_a_workbook_expands_no_entities():
    original, file = zipfile.ZipFile(io.BytesIO(workbook(Sheet=[["a", "b"]]))), io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in original.namelist():
            data = original.read(name)
            if b">a<" in data:
                data = b'<!DOCTYPE x [<!ENTITY e "z">]>' + data.replace(b">a<", b">&e;<")
            archive.writestr(name, data)
    with pytest.raises(InputError, match="workbook"):
        read(file.getvalue())


def test_small_text_files_need_no_heavy_imports():
    code = (
        "import sys, sdpviz\nfrom sdpviz.io.source import Source\n"
        "for data in b'2 1\\n1 2 1\\n', b'from,to\\na,b\\n': sdpviz.read_graph(Source('g', data))\n"
        "assert not {'pandas', 'networkx', 'openpyxl'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
