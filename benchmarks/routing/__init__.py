"""Periodic routing and location-routing against published values. See docs/routing.md."""
