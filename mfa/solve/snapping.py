"""Move placed centers into real towns."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mfa.costing.plan import broken_rule, may_serve
from mfa.costing.promise import keeps_promise
from mfa.geography.towns import nearest_towns
from mfa.investment.allocation import cheapest_center
from mfa.investment.appraisal import Result, priced
from mfa.investment.objective import Objective
from mfa.solve.islands import is_cut_off

_TOWNS_TRIED = 12


def snapped(result: Result) -> Result:
    """Each takes the nearby town that is cheapest for its own branches and keeps to the rules.

    A center with no such town stays where it is.
    """
    study, assignment = result.study, result.plan.assignment
    centers, objective = list(study.centers), Objective.of(study)
    out_km = result.plan.service.trips.out_km
    for index, center in enumerate(study.centers):
        if not center.movable:
            continue
        own, least = assignment == index, np.inf
        for latitude, longitude in nearest_towns(center.vector, _TOWNS_TRIED):
            in_town = replace(center, latitude=latitude, longitude=longitude)
            if is_cut_off(study, in_town.vector):
                continue
            costs, km = objective.serving(in_town)
            then_km = np.where(own, km, out_km)
            allowed = may_serve(study, in_town, km)[own].all() and keeps_promise(study, then_km)
            if (cost := costs[own].sum()) < least and allowed:
                centers[index], least, out_km = in_town, cost, then_km
    study = study.changed(centers=centers)
    reallocated = priced(study, cheapest_center(study, study.open_indices, ruled=True))
    as_before = priced(study, assignment)
    if broken_rule(study, reallocated.plan):
        return as_before
    return min(reallocated, as_before, key=lambda each: each.present_cost)
