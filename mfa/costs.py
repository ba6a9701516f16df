"""What it costs to open a center, to run it, and to serve each branch from it."""

from __future__ import annotations

from mfa.arrays import Floats
from mfa.distance import great_circle_km
from mfa.inventory import Ordering, economic_ordering
from mfa.study import Center, Study


def ordering(study: Study) -> Ordering:
    assumed = study.assumptions
    return economic_ordering(study.branches.annual_demand, assumed.order_cost, assumed.holding_cost)


def round_trip_km(study: Study, center: Center) -> Floats:
    """Out to each branch and back: by road where a table covers the site, else estimated."""
    roads = study.roads.from_center(center) if study.roads else None
    if roads:
        return roads.km
    direct = great_circle_km(center.vector, study.branches.vectors)
    return 2 * study.assumptions.detour_factor * direct


def yearly_cost_per_km(study: Study) -> Floats:
    """N·f for each branch. Times the round trip, it is the paper's equation (1)."""
    return ordering(study).deliveries * study.assumptions.fare_per_km


def opening_cost(study: Study, center: Center) -> float:
    if center.opening_cost is not None:
        return center.opening_cost
    return 0.0 if center.today else study.assumptions.opening_cost


def running_cost(study: Study, center: Center) -> float:
    return study.assumptions.running_cost if center.running_cost is None else center.running_cost
