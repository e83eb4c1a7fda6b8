"""Annealing on the compiled matrix, so under any rule: built in, or a user's own."""
