"""Which branches are reached by ferry, and which by no known route."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Ints
from mfa.costing.distances import RoadLegs
from mfa.study import Center, Study


class RouteFlags(NamedTuple):
    by_ferry: Flags
    no_route: Flags


def is_surveyed(study: Study, center: Center) -> bool:
    """Whether its legs to the branches are by road, and not the user's own or straight lines."""
    return study.assumptions.by_road and not (study.roads and study.roads.from_center(center))


def has_minutes(study: Study, center: Center) -> bool:
    """Whether its driving times were measured, and so do not follow from the speed."""
    if roads := study.roads and study.roads.from_center(center):
        return roads.minutes is not None
    return study.assumptions.by_road and RoadLegs(study).of_site(center).from_router


def surveyed_centers(study: Study) -> list[Center]:
    return [c for c in study.centers if (c.open or c.today) and is_surveyed(study, c)]


def route_flags(study: Study, assignment: Ints) -> RouteFlags:
    """For each branch, from the center that serves it."""
    flags = RouteFlags(*np.zeros((2, len(assignment)), dtype=bool))
    for index in np.unique(assignment).tolist():
        if is_surveyed(study, study.centers[index]):
            legs = RoadLegs(study).of_site(study.centers[index])
            own = np.flatnonzero(assignment == index)
            flags.by_ferry[own] = np.isin(own, legs.by_ferry)
            flags.no_route[own] = np.isin(own, legs.no_route)
    return flags
