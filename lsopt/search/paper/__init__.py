"""Algorithms 1 to 5 of Pedroso and Kubo."""
