import csv
import io
import shutil
import subprocess
from dataclasses import replace

import networkx as nx
import numpy as np
import openpyxl
import pytest

import sdpviz
from sdpviz.io.exports import factor_npy, history_csv, labelled_graphml, labels_csv
from sdpviz.problems.base import Answer

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1+1", "\t=1+1"]
HARMLESS = ["a;=1+1", 'say "hi", Zoë', "two\nlines", "-5"]


@pytest.fixture(scope="module")
def result():
    graph = nx.cycle_graph(FORMULAS + HARMLESS)
    return sdpviz.solve(sdpviz.MaxCut(graph))


def rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def test_labels_with_formulas_marked_as_text(result):
    found = rows(labels_csv(result))
    assert [row["node"] for row in found] == ["'" + name for name in FORMULAS] + HARMLESS
    assert [row["label"] for row in found] == ["0", "1"] * 5


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_runs_no_formula(result, tmp_path):
    (tmp_path / "labels.csv").write_bytes(labels_csv(result))
    (tmp_path / "naive.csv").write_text("node,label\n=1+1,0\n")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "labels.csv", "naive.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    assert openpyxl.load_workbook(tmp_path / "naive.xlsx").active["A2"].data_type == "f"
    sheet = openpyxl.load_workbook(tmp_path / "labels.xlsx").active
    assert sheet["A2"].value.endswith("=1+1")
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}


def test_a_matrix_label_takes_a_column_for_each_entry(result):
    matrices = replace(result, answer=Answer(0, np.arange(40.0).reshape(10, 2, 2), 0))
    row = rows(labels_csv(matrices))[1]
    assert list(row) == ["node", "label_1_1", "label_1_2", "label_2_1", "label_2_2"]
    assert list(row.values())[1:] == ["4.0", "5.0", "6.0", "7.0"]


def test_no_labels_without_an_answer(result):
    with pytest.raises(sdpviz.InputError, match="no rounded answer"):
        labels_csv(replace(result, answer=None))


def test_history_keeps_every_digit(result):
    found = rows(history_csv(result))
    assert [float(row["objective"]) for row in found] == [s.objective for s in result.history.steps]
    assert float(found[-1]["bound"]) == result.bound and found[-1]["certificate"] == "proved"
    assert float(found[-1]["residue_dual"]) == result.residues["dual"]
    assert (found[0]["omega"], found[1]["omega"]) == ("", "1.6")


def test_graphml_carries_the_parts_and_the_old_attributes():
    graph = nx.karate_club_graph()
    nx.set_node_attributes(graph, "known", "part")
    result = sdpviz.solve(sdpviz.MaxCut(graph))
    read = nx.read_graphml(io.BytesIO(labelled_graphml(result)))
    side = [node for node, part in read.nodes(data="part") if part == 1]
    assert nx.cut_size(read, side, weight="weight") == result.value
    assert read.nodes["0"]["club"] == "Mr. Hi" and read.nodes["0"]["original_part"] == "known"


def test_factor(result):
    np.testing.assert_array_equal(np.load(io.BytesIO(factor_npy(result))), result.factor)
