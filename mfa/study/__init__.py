"""What the user gave us, validated once and then frozen. A what-if is a changed copy."""

from mfa.study.branches import ASSUMED_DEMAND, MAX_DEMAND, PERIODS_PER_YEAR, Branches
from mfa.study.center import Center, CenterKey
from mfa.study.road_distances import RoadDistances, RoadsFromCenter
from mfa.study.study import MAX_CENTERS, Scenario, Solution, Study

__all__ = [
    "ASSUMED_DEMAND",
    "MAX_CENTERS",
    "MAX_DEMAND",
    "PERIODS_PER_YEAR",
    "Branches",
    "Center",
    "CenterKey",
    "RoadDistances",
    "RoadsFromCenter",
    "Scenario",
    "Solution",
    "Study",
]
