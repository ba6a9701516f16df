"""The study file and the store."""
