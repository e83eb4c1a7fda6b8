"""AMPL data files: text -> tokens -> statements -> entries -> Instance, and back."""
