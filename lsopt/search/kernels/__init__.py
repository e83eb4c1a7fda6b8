"""The inner loops that Numba compiles. They hold only scalar code, which compiles quickly."""
