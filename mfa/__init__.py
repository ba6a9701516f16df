"""Decide where distribution centers go, and when they pay back."""
