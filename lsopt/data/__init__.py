"""Instances, and one reader or writer for each format."""
