"""Rotations: frames turn into agreement with noisy relative measurements."""

from sdpviz.ui.pose_sources import pick_poses, pose_defaults, pose_downloads
from sdpviz.ui.solving import solving_page

solving_page(
    "rotations",
    "Rotations",
    "Turn every frame so that the measured relative rotations fit best.",
    pick_poses,
    defaults=pose_defaults,
    downloads=pose_downloads,
)
