"""The rules that a plan must keep, and the solver-free verifier that runs their checks."""
