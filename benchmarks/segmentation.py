"""Segmentation: quality against OpenCV's grabCut, and how time and memory grow with the pixels."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from PIL import Image

import sdpviz
from benchmarks.common import DATA, in_process, print_table, timed
from sdpviz.arrays import Array
from sdpviz.io.images import read_image, sample_photo
from sdpviz.segmentation.api import segment, segmentation_problem
from tests.segmentation.scenes import COLOURS, disc, iou, noisy

MODELS = ("regions", "maxcut", "community")


def grab_cut(pixels: Array, box: Sequence[int]) -> Array:
    """Five rounds from the box, as OpenCV's tutorial runs it."""
    import cv2

    cv2.setRNGSeed(0)
    left, top, right, bottom = box
    labels, rectangle = (
        np.zeros(pixels.shape[:2], np.uint8),
        (left, top, right - left, bottom - top),
    )
    cv2.grabCut(pixels[..., ::-1].copy(), labels, rectangle, None, None, 5, cv2.GC_INIT_WITH_RECT)
    return np.isin(labels, (cv2.GC_FGD, cv2.GC_PR_FGD))


def guided_rows() -> Iterator[Sequence[Any]]:
    folder, rows = DATA / "grabcut", []
    for path in sorted((folder / "imgs").iterdir()):
        pixels = np.asarray(read_image(path).opaque())
        box = [int(word) for word in (folder / "bboxes" / f"{path.stem}.txt").read_text().split()]
        truth = np.asarray(Image.open(folder / "seg_GT" / f"{path.stem}.bmp").convert("L")) > 127
        our_seconds, ours = timed(partial(segment, pixels, box=box), 1)
        their_seconds, theirs = timed(partial(grab_cut, pixels, box), 1)
        rows.append([iou(ours.mask, truth), iou(theirs, truth), our_seconds, their_seconds])
        yield path.stem, *rows[-1]
    yield "mean", *np.mean(rows, axis=0).tolist()


def noise_rows() -> Iterator[Sequence[Any]]:
    truth = disc(30)
    cases = {"blue and red": (COLOURS, 40), "grey, 90 and 160": ([90, 160], 40)}
    for name, (colours, noise) in cases.items():
        images = [noisy(truth, noise, colours, seed) for seed in range(5)]
        scores = ([iou(segment(i, model=model).mask, truth) for i in images] for model in MODELS)
        yield name, noise, *map(min, scores)


def memory_rows() -> Iterator[Sequence[Any]]:
    for model in MODELS:
        report = in_process(
            "import time\n"
            "from sdpviz.io.images import sample_photo\n"
            "from sdpviz.segmentation.api import segment\n"
            "began = time.perf_counter()\n"
            f"result = segment(sample_photo('astronaut.png'), model={model!r}).result\n"
            "report = result.to_dict(labels=False) | {'seconds': time.perf_counter() - began}"
        )
        keys = ("nodes", "status", "certificate", "gap", "seconds", "megabytes")
        yield model, *(report[key] for key in keys)


def step_seconds(model: str, pixels: int) -> float:
    """Of one sweep and its scoring. The small ω keeps the run from ending."""
    problem = segmentation_problem(sample_photo("astronaut.png"), model=model, pixels=pixels)
    run = sdpviz.start(problem, "mixing", sweeps=1, omega=0.1, tol=1e-12)
    run.step()
    return timed(run.step, 15)[0]


def scaling_rows() -> Iterator[Sequence[Any]]:
    for model in MODELS:
        small, large = (step_seconds(model, pixels) for pixels in (162**2, 512**2))
        yield model, 1000 * small, 1000 * large, large / small


def main() -> None:
    segment(noisy(disc(30), 10), box=(30, 10, 110, 80))  # Loads the kernels.
    header = ["photo", "IoU", "grabCut's IoU", "seconds", "grabCut's seconds"]
    print_table("Guided by a box", header, guided_rows())
    header = ["colours", "noise σ", *MODELS]
    print_table("A noisy disc: the lowest IoU of five seeds", header, noise_rows())
    header = ["model", "nodes", "status", "certificate", "gap", "seconds", "peak MB"]
    print_table("A 512×512 photo, pixel by pixel", header, memory_rows())
    header = ["model", "ms at 162×162", "ms at 512×512", "ratio"]
    print_table("A step with ten times the pixels", header, scaling_rows())


if __name__ == "__main__":
    main()
