"""Decomposition by product, for plants too large for one model."""
