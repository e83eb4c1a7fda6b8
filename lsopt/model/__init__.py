"""The Pyomo model, its extensions, and its compilation to a matrix."""
