"""Benchmarks of choosing centers among candidates. See benchmarks/README.md."""
