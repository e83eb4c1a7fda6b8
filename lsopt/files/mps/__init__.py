"""MPS files that hold a lot-sizing model."""
