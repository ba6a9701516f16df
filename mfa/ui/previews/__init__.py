"""Estimates for the map, priced in a process of their own and fetched by the browser as files.

No rerun carries them, so they can delay neither a drop nor another visitor. See docs/zones.md.
"""
