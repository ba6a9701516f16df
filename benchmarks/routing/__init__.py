"""Periodic routing and location-routing against published values. See benchmarks/README.md."""
