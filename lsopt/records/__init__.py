"""A run's folder: writing it, reading it back, replaying it and summarising many."""
