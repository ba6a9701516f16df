"""Solvers: which centers open, where they start, and which branches each one serves."""
