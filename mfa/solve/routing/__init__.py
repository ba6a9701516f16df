"""Location-allocation with periodic vehicle routing: matrices in, a checked schedule out."""

from mfa.solve.routing.checker import check
from mfa.solve.routing.engine import solve
from mfa.solve.routing.instance import MAX_BRANCHES, MAX_CENTERS, MAX_TOURS, Instance
from mfa.solve.routing.patterns import even_patterns
from mfa.solve.routing.schedule import Schedule, Tour

__all__ = [
    "MAX_BRANCHES",
    "MAX_CENTERS",
    "MAX_TOURS",
    "Instance",
    "Schedule",
    "Tour",
    "check",
    "even_patterns",
    "solve",
]
