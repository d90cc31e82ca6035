"""Segmentation as unit-diagonal problems. :mod:`sdpviz.segmentation` poses them from photos."""
