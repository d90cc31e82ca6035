"""Segmenting photos: colour models, superpixels and the user's guidance, posed as problems."""
