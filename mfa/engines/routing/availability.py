"""Whether this computer has PyVRP, which is not built for every processor."""

from __future__ import annotations

from importlib import import_module


def unavailable() -> str | None:
    """Why tours cannot be planned on this computer, and what to do. None if they can."""
    try:
        import_module("pyvrp")
    except ImportError:
        return (
            "Tours cannot be planned on this computer, because the routing library PyVRP is "
            "missing or does not load. It has no ready-made build for Intel Macs or for Windows "
            "on ARM: there, run the dashboard with Docker. Elsewhere, install it with "
            "'pip install pyvrp'."
        )
    return None
