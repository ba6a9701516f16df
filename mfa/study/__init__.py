"""What the user gave us, validated once and then frozen. A what-if is a changed copy."""

from mfa.study.alternative import Alternative
from mfa.study.branches import ASSUMED_DEMAND, MAX_DEMAND, PERIODS_PER_YEAR, Branches
from mfa.study.center import MAX_AMOUNT, Center, CenterKey, Plant, Site
from mfa.study.ranges import Ranges
from mfa.study.road_distances import RoadDistances, RoadsBetweenBranches, RoadsFromCenter
from mfa.study.routes import Routes, Tour
from mfa.study.solution import Rollout, Solution
from mfa.study.study import MAX_CENTERS, MAX_PAIRS, Scenario, Study

__all__ = [
    "ASSUMED_DEMAND",
    "MAX_AMOUNT",
    "MAX_CENTERS",
    "MAX_DEMAND",
    "MAX_PAIRS",
    "PERIODS_PER_YEAR",
    "Alternative",
    "Branches",
    "Center",
    "CenterKey",
    "Plant",
    "Ranges",
    "RoadDistances",
    "RoadsBetweenBranches",
    "RoadsFromCenter",
    "Rollout",
    "Routes",
    "Scenario",
    "Site",
    "Solution",
    "Study",
    "Tour",
]
