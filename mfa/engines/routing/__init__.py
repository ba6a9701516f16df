"""Location-allocation with periodic vehicle routing: matrices in, a checked schedule out."""

from mfa.engines.routing.availability import unavailable
from mfa.engines.routing.checker import check
from mfa.engines.routing.engine import solve
from mfa.engines.routing.instance import MAX_BRANCHES, MAX_CENTERS, MAX_TOURS, Instance
from mfa.engines.routing.patterns import even_patterns
from mfa.engines.routing.schedule import Schedule, ScheduledTour

__all__ = [
    "MAX_BRANCHES",
    "MAX_CENTERS",
    "MAX_TOURS",
    "Instance",
    "Schedule",
    "ScheduledTour",
    "check",
    "even_patterns",
    "solve",
    "unavailable",
]
