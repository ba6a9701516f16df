"""The way by road from a center to the branch that the user has clicked."""

from __future__ import annotations

from typing import Any

import numpy as np

from mfa.basics.arrays import Ints
from mfa.basics.sphere import degrees, great_circle_km
from mfa.costing.distances import RoadLegs, center_legs
from mfa.costing.route_flags import is_surveyed, route_flags
from mfa.study import Study
from mfa.study.units import Units

# The network's way for a short trip can be far longer than the trip, and would only mislead.
_MOST_OVERDRAWN = 1.5


def route_data(study: Study, assignment: Ints, branch: int) -> dict[str, Any]:
    center, source = study.centers[assignment[branch]], RoadLegs(study)
    km = float(center_legs(study, center, np.array([branch]))[0].km[0])
    path = source.survey.path(center, branch)
    if great_circle_km(path[:, :-1], path[:, 1:]).sum() > _MOST_OVERDRAWN * km:
        path = path[:, [0, -1]]
    flags = route_flags(study, assignment)
    if flags.no_route[branch]:
        how = "estimated: no route was found"
    elif not is_surveyed(study, center):
        how = "by your table; the line is a sketch"
    elif source.of_site(center).from_router:
        how = "by the router; the line is a sketch"
    else:
        how = "by road and ferry" if flags.by_ferry[branch] else "by road"
    latitude, longitude = degrees(path)
    return {
        "branch": branch,
        "center": int(assignment[branch]),
        "path": np.column_stack([longitude, latitude]).round(4).tolist(),
        "text": f"{study.branches.names[branch]}\n"
        f"{Units.of(study.assumptions).distance(km)} from {center.name}, {how}",
    }
