"""The default search: adaptive fix-and-optimize."""
