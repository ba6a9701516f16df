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
            "missing or does not load. Install it with 'pip install pyvrp'. On an Intel Mac or "
            "Windows on ARM, for which it has no ready-made build, run the dashboard with Docker."
        )
    return None
