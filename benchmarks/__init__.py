"""Measures Carpool against other solvers, and against itself given more time."""
