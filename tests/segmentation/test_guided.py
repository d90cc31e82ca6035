import numpy as np
import pytest
from PIL import Image
from scipy.stats import multivariate_normal

from sdpviz.segmentation.api import segment
from sdpviz.segmentation.colours import Mixture, monomials
from tests.segmentation.scenes import disc, iou, noisy

LEFT, RIGHT = disc(20, centre=(45, 32)), disc(20, centre=(45, 92))
TWINS = noisy(LEFT | RIGHT, 12)


@pytest.mark.parametrize(
    ("marks", "truth"),
    [
        ({"box": (66, 18, 120, 72)}, RIGHT),
        ({"box": (60, 72, -5, 18)}, LEFT),
        ({"box": (0, 0, 128, 96)}, LEFT | RIGHT),
        ({"box": (5, 18, 120, 72), "background_strokes": [[(15, 45), (50, 45)]]}, RIGHT),
        ({"object_strokes": [[(30, 40), (35, 50)]]}, LEFT),
        ({"object_strokes": [[(92, 45)]], "background_strokes": [[(5, 5), (120, 5)]]}, RIGHT),
        ({"background_strokes": [[(5, 5), (120, 5)]]}, LEFT | RIGHT),
        ({"box": (66, 18, 120, 72), "superpixels": 0}, RIGHT),
        ({"box": (66, 18, 120, 72), "superpixels": 300}, RIGHT),
    ],
)
def test_marks_choose_between_twins(marks, truth):
    mask, result = segment(TWINS, **marks)
    assert iou(mask, truth) > 0.97
    assert result.bound <= result.value


def test_strokes_and_the_box_are_obeyed_against_the_colours():
    mask, _ = segment(TWINS, box=(66, 18, 100, 72), object_strokes=[[(5, 90), (40, 90)]])
    assert mask[90, 5:41].all()
    assert not mask[:, 100:].any()


def test_a_small_box_in_a_large_photo_keeps_its_detail():
    truth = disc(30, (900, 1200), (700, 300))
    mask, result = segment(noisy(truth, 10), box=(260, 660, 340, 740), pixels=30_000)
    assert iou(mask, truth) > 0.995
    assert not any("Worked" in note for note in result.notes)


@pytest.mark.parametrize(("name", "least"), [("banana1", 0.85), ("flower", 0.97), ("llama", 0.94)])
def test_public_photos(data, name, least):
    folder = data / "grabcut"
    box = (folder / "bboxes" / f"{name}.txt").read_text().split()
    truth = np.asarray(Image.open(folder / "seg_GT" / f"{name}.bmp").convert("L")) > 127
    mask, result = segment(folder / "imgs" / f"{name}.jpg", box=box)
    assert iou(mask, truth) > least
    assert result.status == "optimal"


def test_one_component_is_the_gaussian_of_the_points():
    rng = np.random.default_rng(0)
    points = 50 + rng.standard_normal((2000, 3)) @ rng.uniform(-9, 9, (3, 3))
    gaussian = multivariate_normal(points.mean(axis=0), np.cov(points.T, ddof=0) + np.eye(3) / 2)
    surprise = Mixture.fit(points, 1).surprise(monomials(points))
    assert surprise == pytest.approx(-gaussian.logpdf(points), rel=1e-5)
