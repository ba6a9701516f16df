"""Move placed centers into real towns."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mfa.costing.allocation import cheapest_center, may_serve
from mfa.costing.costs import service_from
from mfa.costing.plan import broken_rule
from mfa.geography.towns import nearest_towns
from mfa.investment.appraisal import Result, priced

_TOWNS_TRIED = 12


def snapped(result: Result) -> Result:
    """Each takes the nearby town that is cheapest for its own branches and keeps to the rules.

    A center with no such town stays where it is.
    """
    study, assignment = result.study, result.plan.assignment
    centers = list(study.centers)
    for index, center in enumerate(study.centers):
        if not center.movable:
            continue
        own, least = assignment == index, np.inf
        for latitude, longitude in nearest_towns(center.vector, _TOWNS_TRIED):
            in_town = replace(center, latitude=latitude, longitude=longitude)
            service = service_from(study, in_town)
            cost = service.total[own].sum()
            if cost < least and may_serve(study, in_town, service.trips.out_km)[own].all():
                centers[index], least = in_town, cost
    study = study.changed(centers=centers)
    reallocated = priced(study, cheapest_center(study, study.open_indices, ruled=True))
    return priced(study, assignment) if broken_rule(study, reallocated.plan) else reallocated
