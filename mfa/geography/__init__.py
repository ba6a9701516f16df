"""Offline knowledge of the world: towns, countries, land and sea. See data/README.md."""
