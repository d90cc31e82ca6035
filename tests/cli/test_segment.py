import json

import numpy as np
import pytest
from PIL import Image

from sdpviz.cli import main
from tests.segmentation.scenes import disc, iou, noisy


@pytest.fixture(autouse=True)
def photo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(noisy(disc(25), 15)).save("photo.png")


@pytest.mark.parametrize(
    "flags", ["", "--box 38,12,102,78", "--object 60,45,80,45 --background 5,5,120,5"]
)
def test_the_mask_is_white_for_the_object(flags, capsys):
    words = f"segment photo.png --out mask.png --cut-out cut.png --json {flags}"
    assert main(words.split()) == 0
    report, mask = json.loads(capsys.readouterr().out), np.asarray(Image.open("mask.png"))
    assert set(np.unique(mask)) == {0, 255}
    assert iou(mask, disc(25)) > 0.98
    assert np.array_equal(np.asarray(Image.open("cut.png"))[..., 3], mask)
    assert (report["status"], report["size"], report["labels"]) == ("optimal", [128, 96], None)
    assert report["bound"] <= report["value"]


def test_more_parts_are_grey_levels():
    parts = disc(25).astype(int)
    parts[:, :20] = 2
    Image.fromarray(noisy(parts, 5)).save("photo.png")
    assert main(["segment", "photo.png", "--out", "mask.png", "--parts", "3"]) == 0
    assert np.array_equal(np.asarray(Image.open("mask.png")), np.array([0, 255, 128])[parts])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("missing.png --out m.png", "missing.png: no such file"),
        ("photo.png --out m.jpg", "must end in .png"),
        ("photo.png --out photo.png", "overwrite the photo"),
        ("photo.png --out nowhere/m.png", "folder does not exist"),
        ("photo.png --out m.png --box 1,2,x,4", "four numbers"),
        ("photo.png --out m.png --model guided", "needs a box"),
        ("photo.png --out m.png --parts 0", "parts must be"),
    ],
)
def test_refusals(words, message, capsys):
    assert main(["segment", *words.split()]) == 2
    assert message in capsys.readouterr().err
