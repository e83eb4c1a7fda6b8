"""Simulated annealing on the setups of the standard model, costed exactly as a network."""
