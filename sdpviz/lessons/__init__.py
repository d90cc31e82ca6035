"""The guided lessons, as data: their words, their prepared runs and the pictures that they show."""

from sdpviz.lessons import bounds, diving, penalty, rank, saddles, vectors

LESSONS = {
    "vectors": vectors.LESSON,
    "rank": rank.LESSON,
    "saddles": saddles.LESSON,
    "penalty": penalty.LESSON,
    "bounds": bounds.LESSON,
    "diving": diving.LESSON,
}
"""In teaching order, by their names in links."""
