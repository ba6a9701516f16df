"""Benchmarks of choosing centers among candidates. See docs/solver.md."""
