"""Synthetic images whose regions are known."""

import numpy as np

COLOURS = [(60, 90, 160), (200, 80, 70), (90, 170, 90), (210, 200, 90)]


def disc(radius, shape=(96, 128), centre=(45, 70)):
    rows, columns = np.indices(shape)
    return np.hypot(rows - centre[0], columns - centre[1]) < radius


def noisy(parts, noise, colours=COLOURS, seed=0):
    clean = np.array(colours)[parts.astype(int)]
    grain = np.random.default_rng(seed).normal(0, noise, clean.shape)
    return (clean + grain).clip(0, 255).astype(np.uint8)


def iou(mask, truth):
    return np.count_nonzero((mask > 0) & truth) / np.count_nonzero((mask > 0) | truth)
